//! Finds where small hexes lie against a face of a larger one.

use crate::geometry::{Vector, closest_on_triangle};
use crate::mesh::Side;

/// More quads round one point than any refinement makes. It bounds the work.
const MAX_QUADS: usize = 64;

/// Among boundary quads that meet at a point: a corner of one that lies on another, which faces it and has no corner
/// there. Returns that vertex, and the hex of the other quad.
pub(super) fn hanging_node(points: &[[f64; 3]], quads: &[(Side, [u32; 4])]) -> Option<(u32, u32)> {
    let at = |vertex: u32| Vector::from(points[vertex as usize]);
    let normal = |[a, b, c, d]: [Vector; 4]| (c - a).cross(&(d - b));
    let hangs_on = |small: [u32; 4], large: [u32; 4]| {
        let (corners, [a, b, c, d]) = (small.map(at), large.map(at));
        let sides = (0..4).map(|i| (corners[i] - corners[(i + 1) % 4]).norm());
        // On a curved face, new nodes may have been moved onto the true surface.
        let slack = 0.1 * sides.fold(f64::INFINITY, f64::min);
        let triangles = [[a, b, c], [a, c, d], [a, b, d], [b, c, d]];
        let is_on = |point: Vector| triangles.iter().any(|it| (closest_on_triangle(point, it) - point).norm() < slack);
        let is_facing = normal(corners).normalize().dot(&normal([a, b, c, d]).normalize()) < -0.9;
        let is_hanging =
            |&vertex: &u32| is_on(at(vertex)) && [a, b, c, d].iter().all(|it| (it - at(vertex)).norm() > slack);
        (is_facing && is_on(corners.iter().sum::<Vector>() / 4.0)).then(|| small.into_iter().find(is_hanging))?
    };
    let quads = &quads[..quads.len().min(MAX_QUADS)];
    let mut pairs = quads.iter().flat_map(|small| quads.iter().map(move |large| (small.1, large)));
    pairs.find_map(|(small, &(side, large))| Some((hangs_on(small, large)?, side.cell)))
}
