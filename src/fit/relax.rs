//! Spreads vertices that lie on top of each other, as those of a new layer and of a zigzag along a curve do.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::anchored::AnchoredMesh;
use crate::geometry::Vector;
use crate::mesh::{HEX_EDGES, Stars, sorted};
use crate::shape::Anchor;
use crate::shape::Shape;

/// Vertices move within this many rings of a hex whose scaled Jacobian is below this.
const RINGS: usize = 2;
const POOR: f64 = 0.3;
const SWEEPS: usize = 8;

/// Moves each vertex near a poor hex towards the middle of its neighbours on its own curve or patch.
pub(super) fn relax(shape: &Shape, anchored: &mut AnchoredMesh) {
    let mesh = &anchored.mesh;
    let mut is_loose = vec![false; mesh.points.len()];
    let mut is_poor: Vec<bool> = mesh.scaled_jacobians().into_iter().map(|score| score < POOR).collect();
    for _ in 0..RINGS {
        let poor = mesh.hexes.iter().zip(&is_poor).filter(|it| *it.1).flat_map(|it| it.0);
        poor.for_each(|&vertex| is_loose[vertex as usize] = true);
        is_poor = mesh.hexes.iter().map(|hex| hex.iter().any(|&vertex| is_loose[vertex as usize])).collect();
    }
    let hexes = mesh.hexes.iter().zip(&is_poor).filter(|it| *it.1).map(|it| it.0);
    let mut edges: Vec<_> =
        hexes.flat_map(|hex| HEX_EDGES.map(|ends| sorted(ends.map(|corner| hex[corner])))).collect();
    edges.par_sort_unstable();
    edges.dedup();
    let (stars, skin) = (Stars::new(mesh.points.len(), &edges), anchored.skin());

    let on_curves = FxHashSet::from_iter(anchored.edges.iter().map(|&(edge, _)| sorted(edge)));
    let neighbours = |vertex: u32| -> Option<(usize, Vec<u32>)> {
        let ends = stars.around(vertex).iter().map(|&edge| edges[edge as usize]);
        let is_along = |ends: &[u32; 2]| match anchored.anchors[vertex as usize] {
            Anchor::Corner(_) => false,
            Anchor::Curve(_) => on_curves.contains(ends),
            Anchor::Patch(_) => skin.edge(*ends).is_some(),
            Anchor::Free => true,
        };
        let others: Vec<_> = ends.filter(is_along).map(|[a, b]| a ^ b ^ vertex).collect();
        (is_loose[vertex as usize] && others.len() > 1).then_some((vertex as usize, others))
    };
    let moving: Vec<_> = (0..mesh.points.len() as u32).into_par_iter().filter_map(neighbours).collect();
    for _ in 0..SWEEPS {
        let point = |vertex: usize| Vector::from(anchored.mesh.points[vertex]);
        let moved = moving.par_iter().map(|(vertex, others)| {
            let middle = others.iter().map(|&other| point(other as usize)).sum::<Vector>() / others.len() as f64;
            shape.project(anchored.anchors[*vertex], point(*vertex).lerp(&middle, 0.8))
        });
        let moved: Vec<Vector> = moved.collect();
        moving.iter().zip(moved).for_each(|((vertex, _), point)| anchored.mesh.points[*vertex] = point.into());
    }
}
