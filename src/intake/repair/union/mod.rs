//! The boundary of the space that closed shells wind round.
//!
//! Each vertex moves outwards by a hair, and a little at random, onto an integer lattice. Faces that touched now
//! overlap, and no two triangles lie in one plane. So any two that meet do so in a segment, along which both are
//! [cut](cuts), in exact arithmetic. The cuts part the surface into patches, and the winding number is the same all over
//! the front of each. Those with none in front of them stay (Zhou et al. 2016). At last the vertices move back.

mod cuts;
mod exact;
mod plane;

use std::cmp::Ordering;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use self::cuts::{Lattice, Site};
use self::exact::{Exact, turn};
use crate::geometry::{
    Bounds, LATTICE_BITS, Partition, Point, Vector, closest_on_segment, closest_on_triangle, normal, spelled,
};
use crate::intake::error::SolidError;
use crate::intake::soup::Soup;
use crate::mesh::Edges;
use crate::warning::{Topic, Warning};

/// The random part of a move, as a share of the offset. It must not undo that along any face of a corner.
const JITTER: f64 = 0.1;
/// A random move leaves two triangles in special position about once in a thousand surfaces.
const TRIES: u64 = 4;
/// The most pairs of cuts within triangles that are tried for crossings. They take some seconds.
const MOST_PAIRS: usize = 200_000_000;

/// `offset` is how far the vertices move for a while. It is the width of the slivers that are left.
pub fn unite(soup: &mut Soup, offset: f64) -> Result<Warning, SolidError> {
    let area_before = soup.total_area();
    let united = (0..TRIES).find_map(|seed| Union::new(soup, offset, seed));
    let Union { points, triangles, parents, crossings } = united.ok_or(SolidError::Tangled)?;
    soup.origins = parents.iter().map(|&parent| soup.origins[parent as usize]).collect();
    soup.points = points;
    soup.triangles = triangles;

    let hidden = (area_before - soup.total_area()).max(0.0);
    let place = crossings.first().map_or(String::new(), |&first| format!(", as at {}", spelled(first)));
    let message = format!(
        "the surface crosses or touches itself{place}; what it encloses is united, and an area of {} ({}) that lies \
         inside is dropped",
        hidden as f32,
        soup.share_of_area(hidden),
    );
    Ok(Warning::loss(Topic::Repair, message).at(crossings.into_iter().take(1)))
}

struct Union {
    /// Those of the soup, and then the new ones.
    points: Vec<[f64; 3]>,
    triangles: Vec<[u32; 3]>,
    /// The triangle of the soup that each is a piece of.
    parents: Vec<u32>,
    /// The new points that are on it.
    crossings: Vec<Vector>,
}

impl Union {
    fn new(soup: &Soup, offset: f64, seed: u64) -> Option<Self> {
        let frame = Frame::new(soup, offset);
        let lattice = Lattice::new(frame.moved(soup, offset, seed), &soup.triangles);
        let pieces = lattice.pieces(MOST_PAIRS)?;

        let mut sites: Vec<Site> = (0..soup.points.len() as u32).map(Site::Vertex).collect();
        let mut numbers = FxHashMap::default();
        let mut number = |site: Site| match site {
            Site::Vertex(vertex) => vertex,
            _ => *numbers.entry(site).or_insert_with(|| {
                sites.push(site);
                sites.len() as u32 - 1
            }),
        };
        let triangles: Vec<[u32; 3]> = pieces.iter().map(|(piece, _)| piece.map(&mut number)).collect();

        // Four pieces meet at a cut.
        let mut patches = Partition::new(pieces.len());
        Edges::of(&triangles).links().for_each(|([a, b], _)| _ = patches.join(a, b));
        let (patch_of, firsts) = patches.into_classes();
        let windings = firsts.par_iter().map(|&first| winding_in_front(&lattice, pieces[first as usize]));
        let windings: Vec<i32> = windings.collect::<Option<_>>()?;
        let kept = (0..pieces.len()).filter(|&piece| windings[patch_of[piece] as usize] == 0);
        let (triangles, parents): (Vec<_>, Vec<_>) = kept.map(|piece| (triangles[piece], pieces[piece].1)).unzip();

        let moved_back = |&site: &Site| Some(frame.place(site, &lattice.exact(site)?, soup, offset).into());
        let points: Vec<[f64; 3]> = sites.par_iter().map(moved_back).collect::<Option<_>>()?;
        let new = triangles.iter().flatten().filter(|&&vertex| vertex as usize >= soup.points.len());
        let crossings = new.take(1).map(|&vertex| points[vertex as usize].into()).collect();
        Some(Self { points, triangles, parents, crossings })
    }
}

/// Counts the triangles above the middle of a piece: one up for each that faces up, and one down for the others.
fn winding_in_front(lattice: &Lattice<'_>, (piece, parent): ([Site; 3], u32)) -> Option<i32> {
    let [a, b, c] = piece.map(|site| lattice.exact(site));
    let middle = Exact::centre([&a?, &b?, &c?]);
    let top = Vector::new(middle.near.x, middle.near.y, (1_u64 << LATTICE_BITS) as f64);
    let facing = |triangle: u32| normal(lattice.corners(triangle))[2].cmp(&0);
    let mut winding = 0;
    for other in lattice.tree.overlapping(Bounds::of([middle.near, top]).grown(1.0)).filter(|&it| it != parent) {
        let [a, b, c] = lattice.corners(other).map(Exact::of_vertex);
        let turns = [[&a, &b], [&b, &c], [&c, &a]].map(|[from, to]| turn([from, to, &middle], 2));
        if turns.contains(&Ordering::Less) && turns.contains(&Ordering::Greater) {
            continue;
        }
        let side = middle.side_of(lattice.corners(other));
        if turns.contains(&Ordering::Equal) || side.is_eq() {
            return None;
        }
        if side != facing(other) {
            winding += facing(other) as i32;
        }
    }
    // Above a piece that faces down is its back, round which the shells wind once more.
    match facing(parent) {
        Ordering::Greater => Some(winding),
        Ordering::Less => Some(winding - 1),
        Ordering::Equal => None,
    }
}

/// Between space and the lattice.
struct Frame {
    origin: Vector,
    step: f64,
}

impl Frame {
    fn new(soup: &Soup, offset: f64) -> Self {
        let bounds = Bounds::of(soup.corners().into_iter().flatten()).grown(2.0 * offset);
        Self { origin: bounds.low, step: bounds.diagonal() / (1_u64 << LATTICE_BITS) as f64 }
    }

    /// The vertices, moved along their normals. Those are weighted by angles, so that they do not hang on the triangles.
    fn moved(&self, soup: &Soup, offset: f64, seed: u64) -> Vec<Point> {
        let mut normals = vec![Vector::zeros(); soup.points.len()];
        for (triangle, &[a, b, c]) in soup.triangles.iter().enumerate() {
            let normal = soup.area(triangle).try_normalize(0.0).unwrap_or_default();
            for [vertex, next, last] in [[a, b, c], [b, c, a], [c, a, b]] {
                let angle = (soup.at(next) - soup.at(vertex)).angle(&(soup.at(last) - soup.at(vertex)));
                normals[vertex as usize] += angle * normal;
            }
        }
        let mut random = fastrand::Rng::with_seed(seed);
        let moved = |(&point, normal): (&[f64; 3], &Vector)| {
            let jitter = Vector::from_fn(|_, _| JITTER * (2.0 * random.f64() - 1.0));
            let shift = offset * (normal.try_normalize(0.0).unwrap_or_default() + jitter);
            ((Vector::from(point) - self.origin + shift) / self.step).map(|x| x.round() as i64).into()
        };
        soup.points.iter().zip(&normals).map(moved).collect()
    }

    /// Where a site is on the surface that has not moved. That is well defined unless its triangles graze each other.
    fn place(&self, site: Site, exact: &Exact, soup: &Soup, offset: f64) -> Vector {
        let moved = self.origin + self.step * exact.near;
        let level = |triangle: u32, point: Vector| {
            soup.area(triangle as usize).dot(&(point - soup.corners_of(triangle as usize)[0]))
        };
        let is_near = |point: &Vector| (point - moved).norm() < 3.0 * offset;
        match site {
            Site::Vertex(vertex) => soup.at(vertex),
            Site::Piercing(edge, triangle) => {
                let ends @ [from, to] = edge.map(|end| soup.at(end));
                let share = level(triangle, from) / (level(triangle, from) - level(triangle, to));
                let pierced = Some(from.lerp(&to, share.clamp(0.0, 1.0))).filter(is_near);
                pierced.unwrap_or_else(|| closest_on_segment(moved, ends))
            }
            Site::Triple(triangles) => {
                let rows = triangles.map(|triangle| soup.area(triangle as usize).transpose());
                let levels = Vector::from(triangles.map(|triangle| level(triangle, moved)));
                let met = nalgebra::Matrix3::from_rows(&rows).lu().solve(&levels).map(|shift| moved - shift);
                let on_first = || closest_on_triangle(moved, &soup.corners_of(triangles[0] as usize));
                met.filter(is_near).unwrap_or_else(on_first)
            }
        }
    }
}
