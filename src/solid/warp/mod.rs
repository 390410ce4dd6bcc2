//! Bends a solid towards a polycube, whose faces are all square to the axes.
//!
//! No tet mesh is needed. The surface is set in a lattice of cubes, and the lattice's nodes move so as to turn its
//! normals and its curves towards the axes, in ever harder rounds, without inverting a cube.

mod energy;
mod lattice;
mod pose;
mod slice;

use energy::Alignment;
pub(super) use lattice::{Lattice, Warp};
use rayon::prelude::*;

use crate::geometry::{add_scaled, minimize};

/// The weight and the softness of each round.
const ROUNDS: [(f64, f64); 5] = [(1.0, 0.4), (2.0, 0.2), (4.0, 0.1), (8.0, 0.05), (16.0, 0.03)];
const STEPS: usize = 100;
/// The cubes are summed in this many runs, whatever the number of threads.
const RUNS: usize = 2;

impl Lattice {
    /// The lattice as it is.
    pub fn unwarped(&self) -> Warp {
        Warp(self.nodes.clone())
    }

    /// The warp before the first round and after each. A solid that is a polycube already needs no round.
    pub fn warps(&self) -> Vec<Warp> {
        let samples = || self.cubes.iter().flat_map(|cube| &cube.samples);
        if samples().all(|sample| sample.direction.amax() > 1.0 - 1e-6) {
            return vec![self.unwarped()];
        }
        let mut positions = self.nodes.clone();
        let round = |(weight, softness): (f64, f64)| {
            self.align(Alignment { weight: weight * self.thickness, softness }, &mut positions);
            Warp(positions.clone())
        };
        [self.unwarped()].into_iter().chain(ROUNDS.map(round)).collect()
    }

    fn align(&self, alignment: Alignment, positions: &mut [f64]) {
        let mut stiffness = vec![0.0; positions.len() / 3];
        for cube in &self.cubes {
            let sampled: f64 = cube.samples.iter().map(|sample| sample.weight).sum();
            let own = 0.4 * cube.fullness + 0.03 * sampled * alignment.weight / alignment.softness;
            cube.nodes.iter().for_each(|&node| stiffness[node as usize] += own);
        }
        let compliance: Vec<f64> = stiffness.iter().flat_map(|stiffness| [1.0 / stiffness; 3]).collect();
        let solve = |vector: &mut [f64]| vector.iter_mut().zip(&compliance).for_each(|(x, factor)| *x *= factor);
        let mut partial = vec![vec![0.0; positions.len()]; RUNS];
        minimize(positions, STEPS, solve, |positions, gradient| {
            let runs = self.cubes.par_chunks(self.cubes.len().div_ceil(RUNS)).zip(&mut partial);
            let values = runs.map(|(cubes, gradient)| {
                gradient.fill(0.0);
                cubes.iter().map(|cube| cube.energy(alignment, positions, gradient)).sum::<f64>()
            });
            let value = values.collect::<Vec<_>>().into_iter().sum();
            partial.iter().for_each(|partial| add_scaled(gradient, partial, 1.0));
            value
        });
    }
}
