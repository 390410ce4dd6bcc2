//! Joins points that are a rounding error apart.

use rustc_hash::FxHashMap;

use super::hanging::hanging_node;
use crate::geometry::{Bounds, BoxTree, Partition, Vector};
use crate::mesh::{Face, Faces, Side};

/// For each point, the first that is within the radii of both. That one may be itself, and stands for no other.
pub(crate) fn coincident(points: &[(Vector, f64)]) -> Vec<u32> {
    let tree = BoxTree::new(points.iter().map(|&(point, _)| Bounds::of([point])));
    let mut firsts: Vec<u32> = (0..points.len() as u32).collect();
    for (&(point, radius), first) in points.iter().zip(0..) {
        if firsts[first as usize] != first {
            continue;
        }
        for other in tree.overlapping(Bounds::of([point]).grown(radius)).filter(|&other| other > first) {
            let (at, reach) = points[other as usize];
            if firsts[other as usize] == other && (at - point).norm() <= radius.min(reach) {
                firsts[other as usize] = first;
            }
        }
    }
    firsts
}

/// How far a copy of a point may be off: what six digits lose, but much less than the shortest edge there.
pub(crate) fn weld_radius(point: Vector, diagonal: f64, shortest_edge: f64) -> f64 {
    (2e-6 * point.norm().max(diagonal)).min(0.01 * shortest_edge)
}

/// What welding does to a mesh.
pub(crate) struct Weld {
    /// For each point, the one that takes its place.
    pub image: Vec<u32>,
    /// A point at which two parts touch with quads that do not match, and so stay apart.
    pub mismatch: Option<u32>,
}

/// Joins parts, which are sets of cells connected through faces, wherever two of them have a face in the same place.
/// Such faces within one part are a crack, and stay. `None` if there is only one part.
pub(crate) fn weld_parts<const N: usize, const F: usize>(
    points: &[[f64; 3]],
    cells: &[[u32; N]],
    faces: &Faces<F>,
) -> Option<Weld> {
    let mut parts = Partition::new(cells.len());
    faces.inner().for_each(|[a, b]| _ = parts.join(a.cell, b.cell));
    let parts = parts.into_least();
    if parts.iter().all(|&part| part == 0) {
        return None;
    }
    let outer: Vec<(Side, Face)> = faces.boundary().map(|side| (side, Face::of(cells, side))).collect();
    let place_of = places(points, outer.iter().map(|(_, face)| face));

    let (mut joined, mut waiting) = (Partition::new(points.len()), FxHashMap::<Face, (u32, Face)>::default());
    for &(side, face) in &outer {
        let (mut key, part) = (face, parts[side.cell as usize]);
        key.vertices_mut().iter_mut().for_each(|vertex| *vertex = place_of[*vertex as usize]);
        let &mut (other_part, other) = waiting.entry(key.sorted()).or_insert((part, face));
        for &vertex in face.vertices().iter().filter(|_| other_part != part) {
            let twins = other.vertices().iter().filter(|&&twin| place_of[twin as usize] == place_of[vertex as usize]);
            twins.for_each(|&twin| _ = joined.join(vertex, twin));
        }
    }
    let mut quads_at = FxHashMap::<u32, Vec<(Side, [u32; 4])>>::default();
    for &(side, face) in &outer {
        if let Face::Quad(quad) = face {
            quad.iter().for_each(|&vertex| quads_at.entry(place_of[vertex as usize]).or_default().push((side, quad)));
        }
    }
    let is_contact =
        |quads: &&Vec<(Side, _)>| quads.iter().any(|it| parts[it.0.cell as usize] != parts[quads[0].0.cell as usize]);
    let mismatch = quads_at.values().filter(is_contact).filter_map(|quads| Some(hanging_node(points, quads)?.0)).min();
    Some(Weld { image: joined.into_least(), mismatch })
}

/// For each point, the first vertex of these faces that is in the same place.
fn places<'a>(points: &[[f64; 3]], faces: impl Iterator<Item = &'a Face>) -> Vec<u32> {
    let at = |vertex: u32| Vector::from(points[vertex as usize]);
    let mut shortest = vec![f64::INFINITY; points.len()];
    for corners in faces.map(Face::vertices) {
        for (&a, &b) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            [a, b].iter().for_each(|&end| shortest[end as usize] = shortest[end as usize].min((at(a) - at(b)).norm()));
        }
    }
    let used: Vec<u32> = (0..points.len() as u32).filter(|&vertex| shortest[vertex as usize].is_finite()).collect();
    let diagonal = Bounds::of(used.iter().map(|&vertex| at(vertex))).diagonal();
    let reaches: Vec<_> = used.iter().map(|&v| (at(v), weld_radius(at(v), diagonal, shortest[v as usize]))).collect();
    let mut places: Vec<u32> = (0..points.len() as u32).collect();
    used.iter().zip(coincident(&reaches)).for_each(|(&vertex, first)| places[vertex as usize] = used[first as usize]);
    places
}
