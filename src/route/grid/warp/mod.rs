//! Bends a solid towards a polycube, whose faces are all square to the axes.
//!
//! No tet mesh is needed. The surface is set in a lattice of cubes, and the lattice's nodes move so as to turn its
//! normals and its curves towards the axes, in ever harder rounds, without inverting a cube.

mod coarse;
mod cube;
mod energy;
mod lattice;
mod pose;
mod slice;

use coarse::{Coarse, FACTOR};
use cube::Cube;
use energy::{Alignment, Energy};
pub(super) use lattice::{Lattice, Warp};

use crate::geometry::{minimize, multiply};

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
        let energy = Energy::new(&self.cubes);
        let aligned =
            |Warp(positions): &Warp, rounds| Warp(align(&self.cubes, &energy, rounds, self.thickness, positions));
        let direct = || {
            let slight = aligned(&self.unwarped(), &ROUNDS[..1]);
            let mild = aligned(&slight, &ROUNDS[1..2]);
            let full = aligned(&mild, &ROUNDS[2..]);
            [slight, mild, full]
        };
        let (direct, broad) = rayon::join(direct, || Some(aligned(&self.coarse_start(&energy)?, &ROUNDS[2..])));
        let broad = broad.unwrap_or_else(|| direct[Bend::Full as usize].clone());
        direct.into_iter().chain([broad]).collect()
    }

    /// `None` if it inverts a cube.
    fn coarse_start(&self, fine: &Energy) -> Option<Warp> {
        let mut coarse = Coarse::new(self);
        let thickness = self.thickness / FACTOR as f64;
        coarse.positions = align(&coarse.cubes, &Energy::new(&coarse.cubes), &ROUNDS, thickness, &coarse.positions);
        let positions = coarse.refined(self);
        let any = Alignment { weight: 1.0, softness: 1.0 };
        let value = fine.at(any, &single(&positions), &mut vec![0.0; positions.len()]);
        value.is_finite().then_some(Warp(positions))
    }
}

/// The positions after some `rounds`, whose weights are for a solid of unit `thickness`.
fn align(cubes: &[Cube], energy: &Energy, rounds: &[(f64, f64)], thickness: f64, start: &[f64]) -> Vec<f64> {
    let mut positions = single(start);
    for &(weight, softness) in rounds {
        let weight = weight * thickness;
        let mut stiffness = vec![0.0; positions.len() / 3];
        for cube in cubes {
            let sampled: f64 = cube.samples.iter().map(|sample| sample.weight).sum();
            let own = 0.4 * cube.fullness + 0.03 * sampled * weight / softness;
            cube.nodes.iter().for_each(|&node| stiffness[node as usize] += own);
        }
        let compliance = Vec::from_iter(stiffness.iter().flat_map(|stiffness| [stiffness.recip() as f32; 3]));
        let alignment = Alignment { weight: weight as f32, softness: softness as f32 };
        let solve = |vector: &mut [f32]| multiply(vector, &compliance);
        minimize(&mut positions, STEPS, solve, |positions, gradient| energy.at(alignment, positions, gradient));
    }
    positions.into_iter().map(f64::from).collect()
}

fn single(positions: &[f64]) -> Vec<f32> {
    positions.iter().map(|&x| x as f32).collect()
}
