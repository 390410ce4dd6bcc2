//! Bends a solid towards a polycube, whose faces are all square to the axes.
//!
//! No tet mesh is needed. The surface is set in a lattice of cubes, and the lattice's nodes move so as to turn its
//! normals and its curves towards the axes, in ever harder rounds, without inverting a cube.

mod coarse;
mod energy;
mod lattice;
mod pose;
mod slice;

use coarse::{Coarse, FACTOR};
use energy::{Alignment, Cube};
pub(super) use lattice::{Lattice, Warp};

use crate::geometry::minimize;

/// The weight and the softness of each round.
const ROUNDS: [(f64, f64); 5] = [(1.0, 0.4), (2.0, 0.2), (4.0, 0.1), (8.0, 0.05), (16.0, 0.03)];
const STEPS: usize = 100;

/// How far a solid is warped. No one way suits all solids.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bend {
    /// After one round and after two. These crush no small face, but leave many stair steps.
    Slight,
    Mild,
    Full,
    /// In full, from a coarse start. This leaves the fewest stair steps, and distorts most.
    Broad,
}

impl Lattice {
    /// The lattice as it is.
    pub fn unwarped(&self) -> Warp {
        Warp(self.nodes.clone())
    }

    /// Whether the solid's faces are all square to the axes already.
    pub fn is_polycube(&self) -> bool {
        self.cubes.iter().flat_map(|cube| &cube.samples).all(|sample| sample.direction.amax() > 1.0 - 1e-6)
    }

    /// The warp for each [`Bend`], in order.
    pub fn warps(&self) -> Vec<Warp> {
        let direct = || {
            let slight = self.aligned(self.unwarped(), &ROUNDS[..1]);
            let mild = self.aligned(slight.clone(), &ROUNDS[1..2]);
            [slight, mild.clone(), self.aligned(mild, &ROUNDS[2..])]
        };
        let (direct, broad) = rayon::join(direct, || Some(self.aligned(self.coarse_start()?, &ROUNDS[2..])));
        let broad = broad.unwrap_or_else(|| direct[Bend::Full as usize].clone());
        direct.into_iter().chain([broad]).collect()
    }

    fn aligned(&self, Warp(mut positions): Warp, rounds: &[(f64, f64)]) -> Warp {
        for &(weight, softness) in rounds {
            align(&self.cubes, Alignment { weight: weight * self.thickness, softness }, &mut positions);
        }
        Warp(positions)
    }

    /// `None` if it inverts a cube.
    fn coarse_start(&self) -> Option<Warp> {
        let mut coarse = Coarse::new(self);
        for (weight, softness) in ROUNDS {
            let weight = weight * self.thickness / FACTOR as f64;
            align(&coarse.cubes, Alignment { weight, softness }, &mut coarse.positions);
        }
        let positions = coarse.refined(self);
        let (any, mut gradient) = (Alignment { weight: 1.0, softness: 1.0 }, positions.clone());
        let is_upright = self.cubes.iter().all(|cube| cube.energy(any, &positions, &mut gradient).is_finite());
        is_upright.then_some(Warp(positions))
    }
}

fn align(cubes: &[Cube], alignment: Alignment, positions: &mut [f64]) {
    let mut stiffness = vec![0.0; positions.len() / 3];
    for cube in cubes {
        let sampled: f64 = cube.samples.iter().map(|sample| sample.weight).sum();
        let own = 0.4 * cube.fullness + 0.03 * sampled * alignment.weight / alignment.softness;
        cube.nodes.iter().for_each(|&node| stiffness[node as usize] += own);
    }
    let compliance: Vec<f64> = stiffness.iter().flat_map(|stiffness| [1.0 / stiffness; 3]).collect();
    let solve = |vector: &mut [f64]| vector.iter_mut().zip(&compliance).for_each(|(x, factor)| *x *= factor);
    minimize(positions, STEPS, solve, |positions, gradient| {
        cubes.iter().map(|cube| cube.energy(alignment, positions, gradient)).sum()
    });
}
