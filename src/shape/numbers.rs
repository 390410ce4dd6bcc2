//! The patches that a user sees: the faces between sharp edges.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Shape;
use crate::geometry::Partition;
use crate::mesh::{edges_of, sharp_edges, sorted};

/// A new number for each boundary patch of `shape`, which also end at singular curves on smooth faces.
///
/// `borders` are the edges that are sharp or marked. Without them, those are the features of `shape` and the edges at
/// which it turns by more than `angle` radians.
pub(crate) fn join_patches(shape: &Shape, borders: Option<&[[u32; 2]]>, angle: f64) -> Vec<u32> {
    let patches = Vec::from_iter(shape.patches.iter().take_while(|patch| patch.on_boundary()));
    let curves = || shape.curves.iter().filter(|curve| curve.on_boundary);
    let links = |vertices: &[u32]| Vec::from_iter(vertices.windows(2).map(|ends| sorted([ends[0], ends[1]])));
    let borders: FxHashSet<[u32; 2]> = match borders {
        Some(borders) => borders.iter().map(|&edge| sorted(edge)).collect(),
        None => {
            let triangles = Vec::from_iter(patches.iter().flat_map(|patch| patch.triangles.iter().copied()));
            let marked = curves().filter(|curve| curve.is_feature).flat_map(|curve| links(&curve.vertices));
            marked.chain(sharp_edges(&shape.points, &triangles, angle)).collect()
        }
    };
    // The first edge of each smooth curve, and the patch that was seen on one side of it.
    let is_smooth = |edges: &Vec<_>| 2 * edges.iter().filter(|&edge| borders.contains(edge)).count() < edges.len();
    let smooth = curves().map(|curve| links(&curve.vertices)).filter(is_smooth);
    let mut smooth_borders: FxHashMap<[u32; 2], Option<u32>> = smooth.map(|edges| (edges[0], None)).collect();
    let mut joined = Partition::new(patches.len());
    for (patch, number) in patches.iter().zip(0..) {
        for edge in patch.triangles.iter().flat_map(edges_of) {
            if let Some(other) = smooth_borders.get_mut(&sorted(edge)).and_then(|seen| seen.replace(number)) {
                joined.join(number, other);
            }
        }
    }
    joined.into_classes().0
}
