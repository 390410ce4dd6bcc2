//! Decides what each closed shell is: a part, a void, or nothing.

use std::f64::consts::PI;

use crate::geometry::{Bounds, BoxTree, Partition, Vector, solid_angle, spelled, tet_volume};
use crate::intake::error::SolidError;
use crate::intake::soup::Soup;
use crate::mesh::Edges;
use crate::warning::{Topic, Warning};

/// A shell is a sheet if its caps have more than this share of the area that it had. That of a hemisphere is a half,
/// and that of a half pipe or a bent plate is over 0.63.
const MOST_CAP: f64 = 0.6;
/// How many points of a shell are asked whether it lies in others.
const SAMPLES: usize = 25;

struct Shell {
    triangles: Vec<usize>,
    volume: f64,
    /// Of the triangles from the file, and of the caps.
    area: f64,
    cap_area: f64,
    bounds: Bounds,
}

impl Shell {
    fn all_of(soup: &Soup) -> Vec<Self> {
        let mut joined = Partition::new(soup.triangles.len());
        Edges::of(&soup.triangles).links().for_each(|([a, b], _)| _ = joined.join(a, b));
        let (shell_of, firsts) = joined.into_classes();
        let mut members = vec![Vec::new(); firsts.len()];
        shell_of.iter().enumerate().for_each(|(triangle, &shell)| members[shell as usize].push(triangle));
        members.into_iter().map(|triangles| Self::new(triangles, soup)).collect()
    }

    fn new(triangles: Vec<usize>, soup: &Soup) -> Self {
        let corners = || triangles.iter().map(|&triangle| soup.corners_of(triangle));
        let bounds = Bounds::of(corners().flatten());
        let area = |is_cap: bool| {
            let chosen = triangles.iter().filter(|&&triangle| soup.origins[triangle].is_none() == is_cap);
            chosen.map(|&triangle| soup.area(triangle).norm()).sum()
        };
        let volume = corners().map(|[a, b, c]| tet_volume([bounds.low, a, b, c])).sum();
        Self { volume, area: area(false), cap_area: area(true), bounds, triangles }
    }

    fn place(&self, soup: &Soup) -> Vector {
        soup.corners_of(self.triangles[0])[0]
    }

    /// Whether it is thinner than `width` on average.
    fn is_film(&self, width: f64) -> bool {
        2.0 * self.volume.abs() <= width * (self.area + self.cap_area)
    }

    /// How often it winds round a point.
    fn winding(&self, point: Vector, soup: &Soup) -> f64 {
        self.triangles.iter().map(|&it| solid_angle(point, &soup.corners_of(it))).sum::<f64>() / (4.0 * PI)
    }

    /// Points just inside it, since its surface may lie on that of another.
    fn samples(&self, soup: &Soup) -> impl Iterator<Item = Vector> {
        let depth = 0.1 * self.volume / (self.area + self.cap_area);
        let chosen = self.triangles.iter().step_by(self.triangles.len().div_ceil(SAMPLES));
        chosen.filter_map(move |&triangle| {
            let centre = soup.corners_of(triangle).iter().sum::<Vector>() / 3.0;
            Some(centre - depth * soup.area(triangle).try_normalize(0.0)?)
        })
    }
}

/// Finds the shells that lie round another.
struct Nesting<'a> {
    shells: &'a [Shell],
    tree: BoxTree,
    soup: &'a Soup,
}

impl<'a> Nesting<'a> {
    fn new(shells: &'a [Shell], soup: &'a Soup) -> Self {
        Self { shells, tree: BoxTree::new(shells.iter().map(|shell| shell.bounds)), soup }
    }

    /// Whether all of a shell lies in the solid of those before it, each of which counts by its `weight`.
    fn is_inside(&self, shell: usize, weights: &[f64]) -> bool {
        self.shells[shell].samples(self.soup).all(|point| {
            let around = self.tree.overlapping(Bounds::of([point])).map(|it| it as usize).filter(|&it| it < shell);
            around.map(|other| weights[other] * self.shells[other].winding(point, self.soup)).sum::<f64>() > 0.5
        })
    }
}

fn largest_first(soup: &Soup) -> Vec<Shell> {
    let mut shells = Shell::all_of(soup);
    shells.sort_by(|a, b| b.volume.abs().total_cmp(&a.volume.abs()));
    shells
}

fn members(shells: &[&Shell], soup: &Soup) -> Vec<bool> {
    let mut is_member = vec![false; soup.triangles.len()];
    shells.iter().flat_map(|shell| &shell.triangles).for_each(|&triangle| is_member[triangle] = true);
    is_member
}

fn remove(shells: &[&Shell], soup: &mut Soup) {
    let is_gone = members(shells, soup);
    soup.retain(|_, triangle| !is_gone[triangle]);
}

/// Drops the shells that bound nothing: those no thicker than `width`, and those that are mostly cap. Fails if they
/// are the greater part of the surface, for then what is left is not what the file is of.
pub fn drop_sheets(soup: &mut Soup, width: f64) -> Result<Option<Warning>, SolidError> {
    let mut shells = Shell::all_of(soup);
    shells.sort_by(|a, b| b.area.total_cmp(&a.area));
    let is_sheet = |shell: &&Shell| shell.is_film(width) || shell.cap_area > MOST_CAP * shell.area;
    let sheets: Vec<&Shell> = shells.iter().filter(is_sheet).collect();
    let Some(largest) = sheets.first() else { return Ok(None) };
    let area: f64 = sheets.iter().map(|sheet| sheet.area).sum();
    let total: f64 = shells.iter().map(|shell| shell.area).sum();
    if sheets.len() == shells.len() || area > total / 2.0 {
        let at = largest.place(soup).into();
        return Err(if largest.cap_area > 0.0 { SolidError::Sheet { at } } else { SolidError::Empty });
    }
    let places: Vec<Vector> = sheets.iter().map(|sheet| sheet.place(soup)).collect();
    remove(&sheets, soup);
    let message = format!(
        "sheets that bound nothing are left out: {}, with an area of {} ({}), the largest at {}",
        sheets.len(),
        area as f32,
        soup.share_of_area(area),
        spelled(places[0]),
    );
    Ok(Some(Warning::loss(Topic::Repair, message).at(places)))
}

/// Drops the shells that are no thicker than `width`.
pub fn drop_films(soup: &mut Soup, width: f64) {
    let shells = Shell::all_of(soup);
    remove(&Vec::from_iter(shells.iter().filter(|shell| shell.is_film(width))), soup);
}

/// A shell that faces in is a void if it lies in the solid, and else a part that is inside out. If the largest one
/// faces in, the whole file is taken for mirrored.
pub fn turn_outwards(soup: &mut Soup) -> Option<Warning> {
    let shells = largest_first(soup);
    let nesting = Nesting::new(&shells, soup);
    let mirror = shells[0].volume.signum();
    let mut signs = Vec::new();
    for (i, shell) in shells.iter().enumerate() {
        let is_void = mirror * shell.volume < 0.0 && nesting.is_inside(i, &signs);
        signs.push(if is_void { mirror } else { shell.volume.signum() });
    }
    let with = |sign: f64| Vec::from_iter(shells.iter().zip(&signs).filter(|it| *it.1 == sign).map(|it| it.0));
    let places: Vec<Vector> = with(-mirror).iter().map(|shell| shell.place(soup)).collect();
    let is_reversed = members(&with(-1.0), soup);
    soup.reverse(|triangle| is_reversed[triangle]);
    let message =
        format!("parts that are inside out are turned: {}, the largest at {}", places.len(), spelled(*places.first()?));
    Some(Warning::remark(Topic::Repair, message).at(places))
}

/// Of shells that do not cross, drops the parts that lie in others, and the voids that are left in the solid.
pub fn drop_hidden(soup: &mut Soup) -> Option<Warning> {
    let shells = largest_first(soup);
    let nesting = Nesting::new(&shells, soup);
    let mut weights = Vec::new();
    let mut hidden = Vec::new();
    for (i, shell) in shells.iter().enumerate() {
        let is_in = |part: &&Shell| part.volume > 0.0 && shell.samples(soup).all(|it| part.winding(it, soup) > 0.5);
        let is_hidden = if shell.volume > 0.0 { nesting.is_inside(i, &weights) } else { hidden.iter().any(is_in) };
        weights.push(if is_hidden { 0.0 } else { 1.0 });
        hidden.extend(is_hidden.then_some(shell));
    }
    let places: Vec<Vector> = hidden.iter().map(|shell| shell.place(soup)).collect();
    remove(&hidden, soup);
    let message = format!(
        "parts that lie within others are united with those: {}, the largest at {}",
        places.len(),
        spelled(*places.first()?)
    );
    Some(Warning::loss(Topic::Repair, message).at(places))
}
