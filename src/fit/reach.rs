//! Finds vertices to draw to the places of a solid that a mesh stays too far from, such as the tip of a bump.

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::anchored::AnchoredMesh;
use crate::geometry::{Bounds, BoxTree, TriangleTree, Vector};
use crate::shape::Shape;

/// Each vertex with the place that it is to go to. The farthest places choose first, among the vertices on patches
/// and curves, and no two of them are nearer to each other than to their vertices.
pub(super) fn far_places(shape: &Shape, anchored: &AnchoredMesh) -> BTreeMap<u32, Vector> {
    let point = |vertex: u32| anchored.point(vertex);
    let quads = anchored.quads.iter().map(|(quad, _)| quad.map(point));
    let skin = TriangleTree::new(quads.flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]));
    let distances =
        shape.samples().par_iter().filter_map(|it| Some((skin.distance_beyond(it.point, shape.tolerance)?, it.point)));
    let mut far: Vec<_> = distances.collect();
    far.sort_by(|a, b| b.0.total_cmp(&a.0));

    let can_slide = |vertex: &u32| matches!(anchored.anchors[*vertex as usize].dimension(), 1 | 2);
    let vertices: Vec<u32> = (0..anchored.anchors.len() as u32).filter(can_slide).collect();
    let (tree, mut goals) =
        (BoxTree::new(vertices.iter().map(|&it| Bounds::of([point(it)]))), BTreeMap::<u32, Vector>::new());
    for (distance, place) in far {
        // A vertex that can get nowhere near is no use, however near it is.
        let cost = |item: u32| {
            let vertex = vertices[item as usize];
            let left = (shape.project(anchored.anchors[vertex as usize], place) - place).norm();
            (point(vertex) - place).norm_squared() + 9.0 * left * left
        };
        if goals.values().all(|goal| (goal - place).norm() > 2.0 * distance)
            && let Some((item, _)) = tree.nearest(place, cost)
        {
            goals.entry(vertices[item as usize]).or_insert(place);
        }
    }
    goals
}
