//! Finds vertices to draw to the places of a solid that a mesh stays too far from, such as the tip of a bump.

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::anchored::AnchoredMesh;
use crate::geometry::{Bounds, BoxTree, TriangleTree, Vector};
use crate::shape::Shape;

/// Each vertex with the place that it is to go to. The farthest places choose first, among the vertices on patches
/// and curves, and no two of them are nearer to each other than to their vertices.
///
/// If the mesh `is_layout`, a place does not count that more steps would reach.
pub(super) fn far_places(shape: &Shape, anchored: &AnchoredMesh, is_layout: bool) -> BTreeMap<u32, Vector> {
    let point = |vertex: u32| anchored.point(vertex);
    let skin = TriangleTree::of_quads(&anchored.mesh.points, anchored.quads.iter().map(|&(quad, _)| quad));
    let distances =
        shape.samples().par_iter().filter_map(|it| Some((skin.distance_beyond(it.point, shape.tolerance)?, it.point)));
    let mut far: Vec<_> = distances.collect();
    if is_layout && !far.is_empty() {
        let places = BoxTree::new(far.iter().map(|&(distance, place)| Bounds::of([place]).grown(distance)));
        let mut near = Vec::from_iter(anchored.quads.iter().map(|&(quad, _)| quad));
        near.retain(|quad| places.overlapping(Bounds::of(quad.map(point))).next().is_some());
        let (points, quads) = anchored.split_quads(shape, &near);
        let finer = TriangleTree::of_quads(&points, quads);
        far.retain(|&(_, place)| finer.distance_beyond(place, shape.tolerance).is_some());
    }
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
