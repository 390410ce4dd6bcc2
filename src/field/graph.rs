//! The edges of a tet mesh, as lists of neighbours.

use std::ops::Range;

use super::domain::Domain;
use super::fit::stiffness;
use crate::mesh::Stars;
use crate::sanitize::TetId;

/// No edge weighs less than this share of the mean at its vertex, so that averaging never overshoots.
const LEAST_WEIGHT: f32 = 0.05;

/// Each edge has a *slot* at either end.
pub(super) struct Graph {
    pub stars: Stars,
    starts: Vec<usize>,
    /// For each slot, the other end. They ascend at each vertex.
    pub neighbours: Vec<u32>,
    /// For each slot, the weight of the Laplacian. They sum to 1 at each vertex.
    pub weights: Vec<f32>,
}

impl Graph {
    pub fn new(domain: &Domain) -> Self {
        let tets = &domain.topology.tets;
        let stars = Stars::new(domain.points.len(), tets);
        let (mut starts, mut neighbours) = (vec![0], Vec::new());
        for vertex in 0..domain.points.len() as u32 {
            let around = stars.around(vertex).iter().flat_map(|&tet| tets[TetId::from(tet as usize)]);
            let mut around: Vec<u32> = around.filter(|&other| other != vertex).collect();
            around.sort_unstable();
            around.dedup();
            neighbours.extend(around);
            starts.push(neighbours.len());
        }
        let mut graph = Self { stars, starts, weights: Vec::new(), neighbours };
        let mut sums = vec![0.0; graph.neighbours.len()];
        for (tet, vertices) in tets.entries() {
            let stiffness = stiffness(&domain.corners(tet));
            for (a, b) in (0..16).map(|k| (k / 4, k % 4)).filter(|(a, b)| a != b) {
                sums[graph.slot(vertices[a], vertices[b])] -= stiffness[(a, b)];
            }
        }
        for vertex in 0..domain.points.len() as u32 {
            let sums = &sums[graph.slots(vertex)];
            let mean = sums.iter().map(|sum| sum.abs()).sum::<f64>() / sums.len() as f64;
            let weights = || sums.iter().map(|sum| ((sum / mean) as f32).max(LEAST_WEIGHT));
            let total: f32 = weights().sum();
            graph.weights.extend(weights().map(|weight| weight / total));
        }
        graph
    }

    #[inline]
    pub fn slots(&self, vertex: u32) -> Range<usize> {
        self.starts[vertex as usize]..self.starts[vertex as usize + 1]
    }

    /// That of an edge at its end `from`.
    #[inline]
    pub fn slot(&self, from: u32, to: u32) -> usize {
        let slots = self.slots(from);
        slots.start + self.neighbours[slots].partition_point(|&other| other < to)
    }
}
