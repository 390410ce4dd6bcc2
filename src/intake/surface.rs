//! The solid that a triangle mesh bounds.

use rustc_hash::{FxHashMap, FxHashSet};

use super::crossing::{Slack, crossing};
use super::error::{SolidError, check_points};
use super::repair::repair;
use super::solid::{MaterialId, Sides, Solid};
use super::soup::{Soup, distinct};
use super::weld::{GAPS, Welded};
use crate::geometry::{Bounds, spelled};
use crate::mesh::{Edges, Face, Labels, TriangleMesh, enclosed_volume, orient, sorted};
use crate::warning::{Topic, Warning};

/// A few units in the last place of a single-precision coordinate.
const ROUNDING: f64 = 2.5e-7;

/// Welds, mends and orients a surface. Returns the solid, and warnings about what was changed.
pub(crate) fn from_triangles(mesh: &TriangleMesh, labels: &Labels) -> Result<(Solid, Vec<Warning>), SolidError> {
    check_points(&mesh.points, mesh.triangles.as_flattened())?;
    let bounds = Bounds::of(mesh.triangles.iter().flatten().map(|&vertex| mesh.points[vertex as usize]));
    let (diagonal, farthest) = (bounds.diagonal(), bounds.low.amax().max(bounds.high.amax()));
    let depth = GAPS[0] * diagonal;
    let slack = Slack { rounding: (ROUNDING * farthest.max(diagonal)).min(depth), depth };

    let Welded { mut soup, edges, is_manifold, mut warnings } = Welded::best(mesh, slack, diagonal);
    if soup.triangles.is_empty() {
        return Err(SolidError::Empty);
    }
    if is_manifold && crossing(&soup.corners(), &soup.points, &edges, slack).is_none() {
        warnings.extend(turn_outwards(&mut soup, &edges)?);
    } else {
        warnings.extend(repair(&mut soup, slack)?);
    }
    let volume = enclosed_volume(&soup.points, soup.triangles.iter().map(|&[a, b, c]| [a, b, c, c]));
    if !volume.is_normal() || volume <= slack.rounding * diagonal * diagonal * 1e-3 {
        return Err(SolidError::Empty);
    }
    let labels = carried(labels, mesh, &soup, &mut warnings);
    Ok((compacted(soup, labels), warnings))
}

/// Closed shells that do not cross tell their inside, however the file has turned them.
fn turn_outwards(soup: &mut Soup, edges: &Edges) -> Result<Option<Warning>, SolidError> {
    let orientation = orient(&soup.corners(), edges).map_err(|at| SolidError::OneSided { at: at.into() })?;
    soup.reverse(|triangle| orientation.reversed[triangle]);
    let voids = &orientation.doubtful_voids;
    Ok(voids.first().map(|&first| {
        let (count, at) = (voids.len(), spelled(first));
        let message = format!("closed surfaces that lie within a part are taken for voids: {count}, the first at {at}");
        Warning::remark(Topic::Repair, message).at(voids.iter().copied())
    }))
}

/// The labels of the input, on what its triangles have become.
fn carried(labels: &Labels, mesh: &TriangleMesh, soup: &Soup, warnings: &mut Vec<Warning>) -> Labels {
    let key = |origin: u32| Face::Triangle(mesh.triangles[origin as usize]).sorted();
    let mut parts = FxHashMap::<Face, Vec<Face>>::default();
    if !labels.surfaces.is_empty() {
        let triangles = soup.triangles.iter().zip(&soup.origins).filter_map(|(&it, &origin)| Some((it, origin?)));
        triangles.for_each(|(triangle, origin)| parts.entry(key(origin)).or_default().push(Face::Triangle(triangle)));
        for &[copy, first] in soup.copies.iter().rev() {
            parts.insert(key(copy), parts.get(&key(first)).cloned().unwrap_or_default());
        }
    }
    let mut carried = Labels { curves: labels.curves.clone(), vertices: labels.vertices.clone(), ..Labels::default() };
    carried.map_vertices(|vertex| soup.image.get(vertex as usize).copied());
    warnings.extend(keep_marks_on(&mut carried, soup));
    carried.volumes = labels.volumes.iter().map(|group| group.with(vec![0])).collect();
    for group in &labels.surfaces {
        let mut faces: Vec<Face> =
            group.members.iter().filter_map(|it| parts.get(&it.sorted())).flatten().copied().collect();
        faces.sort_unstable();
        faces.dedup();
        if faces.is_empty() {
            let message = format!("the surface {:.80?} is lost: none of it is on the solid's boundary", group.title());
            warnings.push(Warning::loss(Topic::Label, message));
        } else {
            carried.surfaces.push(group.with(faces));
        }
    }
    carried
}

/// Drops the marked edges and vertices that are no longer on the surface, and warns if there are any.
fn keep_marks_on(labels: &mut Labels, soup: &Soup) -> Option<Warning> {
    let count = |labels: &Labels| {
        let edges: usize = labels.curves.iter().map(|group| group.members.len()).sum();
        edges + labels.vertices.iter().map(|group| group.members.len()).sum::<usize>()
    };
    let given = Some(count(labels)).filter(|&given| given > 0)?;
    let edges: FxHashSet<[u32; 2]> = Edges::of(&soup.triangles).all().map(|halves| halves[0].ends).collect();
    let vertices: FxHashSet<u32> = edges.iter().flatten().copied().collect();
    labels.curves.iter_mut().for_each(|group| group.members.retain(|&edge| edges.contains(&sorted(edge))));
    labels.map_vertices(|vertex| vertices.get(&vertex).copied());
    let lost = given - count(labels);
    let message =
        format!("{lost} of the {given} marked edges and vertices are lost: they are not on the solid's boundary");
    (lost > 0).then(|| Warning::loss(Topic::Label, message))
}

/// Without the points that no triangle uses.
fn compacted(Soup { points, mut triangles, .. }: Soup, mut labels: Labels) -> Solid {
    let used = distinct(triangles.iter().flatten().copied(), points.len());
    let mut image = vec![None; points.len()];
    used.iter().zip(0..).for_each(|(&old, new)| image[old as usize] = Some(new));
    triangles.iter_mut().flatten().for_each(|vertex| *vertex = image[*vertex as usize].unwrap_or_default());
    labels.map_vertices(|vertex| image[vertex as usize]);
    let sides = vec![Sides { behind: MaterialId::from(0), ahead: None }; triangles.len()];
    Solid {
        points: used.iter().map(|&old| points[old as usize]).collect(),
        triangles,
        sides,
        labels,
        ..Solid::default()
    }
}
