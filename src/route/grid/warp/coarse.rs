//! A start for the warp from a coarser lattice.
//!
//! Left to itself, a lattice turns a slope into as many stair steps as it has cubes there. A coarser one makes few,
//! and the fine lattice keeps those.

use std::collections::BTreeMap;

use super::cube::{Cube, Sample};
use super::lattice::{Lattice, number_nodes};
use crate::geometry::{Point, Vector};
use crate::mesh::HEX_CORNERS;

/// The cubes along each edge of a coarse one.
pub(super) const FACTOR: i64 = 3;

pub(super) struct Coarse {
    pub cubes: Vec<Cube>,
    pub positions: Vec<f64>,
    cells: Vec<Point>,
}

impl Coarse {
    pub fn new(fine: &Lattice) -> Self {
        let (mut cubes, scale) = (BTreeMap::<Point, Cube>::new(), 1.0 / FACTOR as f64);
        for cube in &fine.cubes {
            let (cell, offset) = within(fine, cube);
            let coarse = cubes.entry(cell).or_default();
            coarse.fullness += cube.fullness * scale.powi(3);
            for sample in &cube.samples {
                coarse.add(Sample {
                    place: (offset + sample.place) * scale,
                    weight: sample.weight * scale * scale,
                    ..*sample
                });
            }
        }
        let (cells, mut cubes): (Vec<_>, Vec<_>) = cubes.into_iter().unzip();
        let positions = number_nodes(&mut cubes, &cells);
        // A cube's energy looks at every other corner. Its fine cubes need the rest upright too.
        cubes.iter_mut().for_each(|cube| cube.fullness /= 2.0);
        let turned = |cube: &Cube| Cube {
            nodes: [1, 2, 3, 0, 5, 6, 7, 4].map(|it| cube.nodes[it]),
            samples: Vec::new(),
            ..*cube
        };
        cubes.extend(cubes.iter().map(turned).collect::<Vec<_>>());
        Self { cubes, positions, cells }
    }

    /// Where this lattice takes the nodes of the fine one.
    pub fn refined(&self, fine: &Lattice) -> Vec<f64> {
        let mut positions = fine.nodes.clone();
        for cube in &fine.cubes {
            let (cell, offset) = within(fine, cube);
            let coarse = &self.cubes[self.cells.partition_point(|&other| other < cell)];
            for (node, corner) in cube.nodes.into_iter().zip(HEX_CORNERS) {
                let place = (offset + Vector::from(corner.map(|x| x as f64))) / FACTOR as f64;
                positions.as_chunks_mut().0[node as usize] =
                    (coarse.at(&self.positions, place).0 * FACTOR as f64).into();
            }
        }
        positions
    }
}

/// The coarse cell that a fine cube is in, and its offset there.
fn within(fine: &Lattice, cube: &Cube) -> (Point, Vector) {
    let corner: [f64; 3] = fine.nodes.as_chunks().0[cube.nodes[0] as usize];
    (corner.map(|x| x as i64 / FACTOR), corner.map(|x| (x as i64 % FACTOR) as f64).into())
}
