//! Cells that give the blocks of a complex their shape.

use std::array::from_fn;

use rayon::prelude::*;

use crate::complex::Complex;
use crate::extract::InverseMap;
use crate::geometry::Region;
use crate::mesh::{HEX_CORNERS, HexMesh};

/// Blocks are sampled about as finely as a mesh with this many hexes would.
const RESOLUTION: f64 = 40_000.0;
const MOST_STEPS: f64 = 200.0;

/// An even grid in each block. The grids of neighbours do not match, and share no vertices.
pub(super) fn sample_blocks(complex: &Complex) -> HexMesh {
    let spacing = (complex.volume() / RESOLUTION).cbrt() / complex.map.unit;
    let (mut mesh, mut samples) = (HexMesh::default(), Vec::new());
    for (block, cuboid) in complex.structure.blocks.entries() {
        let (low, size) = (cuboid.region().low, cuboid.region().size());
        let steps = size.map(|extent| (extent as f64 / spacing).ceil().min(MOST_STEPS) as i64);
        let first = samples.len() as i64;
        for point in (Region { low: [0; 3], high: steps }).grown(1).inner_points() {
            samples.push((block, from_fn(|a| low[a] as f64 + size[a] as f64 * point[a] as f64 / steps[a] as f64)));
            if (0..3).all(|axis| point[axis] < steps[axis]) {
                mesh.hexes.push(HEX_CORNERS.map(|corner| {
                    let [x, y, z] = from_fn(|axis| point[axis] + corner[axis]);
                    (first + x + (steps[0] + 1) * (y + (steps[1] + 1) * z)) as u32
                }));
                mesh.blocks.push(block.index() as u32);
            }
        }
    }
    let inverse = InverseMap::new(complex);
    mesh.points = samples.into_par_iter().map(|(block, point)| inverse.position(block, point)).collect();
    mesh
}
