//! The mesh while it is optimized.

use rayon::prelude::*;

use super::guides::{Guides, Vertex};
use crate::geometry::Vector;
use crate::mesh::{Anchor, HEX_EDGES, HexMesh, Shape, Stars};

pub(super) struct State<'a> {
    pub hexes: &'a [[u32; 8]],
    pub stars: Stars,
    pub guides: Guides,
    pub vertices: Vec<Vertex>,
    /// The edge length of a cube with the volume that each hex should have.
    pub sizes: Vec<f64>,
    /// The scaled Jacobian of each hex.
    pub scores: Vec<f32>,
    /// How often parts were improved so far, which seeds the next division into parts.
    pub round: u64,
}

impl<'a> State<'a> {
    pub fn new(mesh: &'a HexMesh, anchors: &[Anchor], shape: &Shape) -> Self {
        let ((guides, vertices), stars) =
            rayon::join(|| Guides::new(shape, &mesh.points, anchors), || Stars::new(mesh.points.len(), &mesh.hexes));
        let scores = mesh.scaled_jacobians().into_iter().map(|score| score as f32).collect();
        let mut state = Self { hexes: &mesh.hexes, stars, guides, vertices, sizes: Vec::new(), scores, round: 0 };
        state.sizes = state.even_sizes();
        state
    }

    /// Spreads the volume of each hex over its neighbourhood, so that slivers grow.
    fn even_sizes(&self) -> Vec<f64> {
        let hexes = 0..self.hexes.len() as u32;
        let volume = |hex| {
            let edges = self.edges(hex);
            let [u, v, w] = [0, 4, 8].map(|first| edges[first..first + 4].iter().sum::<Vector>() / 4.0);
            u.cross(&v).dot(&w).abs()
        };
        let mut volumes: Vec<f64> = hexes.into_par_iter().map(volume).collect();
        for _ in 0..2 {
            let vertices = (0..self.vertices.len() as u32).into_par_iter();
            let at_vertices: Vec<_> = vertices.map(|vertex| mean(&volumes, self.stars.around(vertex))).collect();
            volumes = self.hexes.par_iter().map(|hex| mean(&at_vertices, hex)).collect();
        }
        let floor = 1e-9 * volumes.iter().sum::<f64>() / volumes.len() as f64;
        volumes.into_par_iter().map(|volume| volume.max(floor).cbrt()).collect()
    }

    pub fn edges(&self, hex: u32) -> [Vector; 12] {
        let points = self.hexes[hex as usize].map(|vertex| self.vertices[vertex as usize].point);
        HEX_EDGES.map(|[from, to]| points[to] - points[from])
    }

    pub fn least_score(&self) -> f32 {
        least(&self.scores)
    }

    pub fn least_of(&self, hexes: &[u32]) -> f32 {
        hexes.iter().map(|&hex| self.scores[hex as usize]).fold(1.0, f32::min)
    }
}

pub(super) fn least(scores: &[f32]) -> f32 {
    scores.iter().copied().fold(1.0, f32::min)
}

fn mean(values: &[f64], indices: &[u32]) -> f64 {
    indices.iter().map(|&index| values[index as usize]).sum::<f64>() / indices.len() as f64
}
