//! How the edges of a coarse mesh bend with the curved surfaces near them.
//!
//! The arc of a hole with four edges bulges by three tenths of its radius, which is more than a thin ring of hexes
//! round it can take. So each edge gets a *bow*, the shift of its middle. Those on the shape have theirs from it, and
//! pass them on across the hexes: nearly whole through a thin one, and hardly through a thick one.

use nalgebra::Matrix3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::AnchoredMesh;
use crate::geometry::Vector;
use crate::mesh::{HEX_EDGES, sorted};

/// How firmly an edge stays straight. A quarter of a bow then passes through a cube, and three quarters through a hex
/// that is a fifth as thick.
const STRAIGHTNESS: f64 = 2.0;
/// A bow passes through one hex in a sweep.
const SWEEPS: usize = 12;
/// A bow of less than this share of its edge changes no angle by more than half a degree.
const SLIGHT: f64 = 0.002;
/// The parallel edges of a hex that share a face, along each axis.
const PAIRS: [[[usize; 2]; 4]; 3] =
    [[[0, 1], [2, 3], [0, 2], [1, 3]], [[4, 5], [6, 7], [4, 6], [5, 7]], [[8, 9], [9, 10], [10, 11], [11, 8]]];

/// The way from the middle of an edge to the shape, and the projection onto the directions in which that binds it.
pub(super) type Hold = (Vector, Matrix3<f64>);

/// The part of each sorted edge's bow that its `hold` leaves open, unless that is slight.
pub(super) fn bows(mesh: &AnchoredMesh, hold: impl Fn([u32; 2]) -> Hold + Sync) -> FxHashMap<[u32; 2], Vector> {
    let mut numbers = FxHashMap::<[u32; 2], usize>::default();
    let mut edges = Vec::new();
    let mut own = Vec::new();
    let mut links = Vec::new();
    for hex in &mesh.mesh.hexes {
        let ends = HEX_EDGES.map(|ends| sorted(ends.map(|corner| hex[corner])));
        let numbers = ends.map(|edge| *numbers.entry(edge).or_insert_with(|| (edges.push(edge), edges.len() - 1).1));
        own.resize(edges.len(), 0.0);
        let points = ends.map(|edge| edge.map(|vertex| mesh.point(vertex)));
        for (number, [a, b]) in numbers.into_iter().zip(points) {
            own[number] += STRAIGHTNESS / (b - a).norm_squared();
        }
        for pair in PAIRS.into_iter().flatten() {
            let [a, b] = pair.map(|edge| (points[edge][0] + points[edge][1]) / 2.0);
            let weight = (b - a).norm_squared().recip();
            pair.into_iter().for_each(|edge| own[numbers[edge]] += weight);
            links.push((pair.map(|edge| numbers[edge]), weight));
        }
    }

    let holds: Vec<Hold> = edges.par_iter().map(|&edge| hold(edge)).collect();
    let mut open = vec![Vector::zeros(); edges.len()];
    for _ in 0..SWEEPS {
        let mut sums = vec![Vector::zeros(); edges.len()];
        for &([a, b], weight) in &links {
            sums[a] += weight * (holds[b].0 + open[b]);
            sums[b] += weight * (holds[a].0 + open[a]);
        }
        let free_part = |(edge, sum): (usize, Vector)| (sum - holds[edge].1 * sum) / own[edge];
        open = sums.into_iter().enumerate().map(free_part).collect();
    }
    let counts = |&([a, b], bow): &([u32; 2], Vector)| bow.norm() > SLIGHT * (mesh.point(b) - mesh.point(a)).norm();
    edges.into_iter().zip(open).filter(counts).collect()
}
