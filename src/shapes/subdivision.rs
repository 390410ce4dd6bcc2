//! A blocking with a regular grid in each block.

use rustc_hash::FxHashMap;

use super::blocking::{Blocking, Sheets};
use crate::geometry::Vector;
use crate::mesh::{HEX_CORNERS, boundary_quads};

pub(super) struct Subdivision {
    pub points: Vec<Vector>,
    pub hexes: Vec<[u32; 8]>,
    /// For each hex, its block and its position there.
    pub places: Vec<(usize, [i64; 3])>,
    pub sheets: Sheets,
    /// The number of hexes across each sheet.
    pub steps: Vec<i64>,
    /// The number of hexes along a unit of length.
    density: f64,
}

impl Subdivision {
    /// Cuts `blocking` into about `hexes` hexes of even size, and at least one for each block.
    pub fn new(blocking: &Blocking, hexes: usize) -> Self {
        let sheets = blocking.sheets();
        let (density, steps) = choose_steps(&sheets, hexes);
        let mut grid = Self { points: Vec::new(), hexes: Vec::new(), places: Vec::new(), sheets, steps, density };
        let mut shared = FxHashMap::default();
        for (block, corners) in blocking.blocks.iter().enumerate() {
            let size = grid.sheets.of_block[block].map(|sheet| grid.steps[sheet]);
            let vertices = Vec::from_iter(positions(size.map(|n| n + 1)).map(|position| {
                let mix = mix(corners, size, position);
                let mut add = || {
                    let total: i64 = mix.iter().map(|&(_, weight)| weight).sum();
                    let sum: Vector = mix.iter().map(|&(c, weight)| blocking.points[c as usize] * weight as f64).sum();
                    grid.points.push(sum / total as f64);
                    grid.points.len() as u32 - 1
                };
                if mix[0].1 > 0 { add() } else { *shared.entry(mix).or_insert_with(add) }
            }));
            for [i, j, k] in positions(size) {
                let at = |[u, v, w]: [i64; 3]| ((i + u) * (size[1] + 1) + j + v) * (size[2] + 1) + k + w;
                grid.hexes.push(HEX_CORNERS.map(|corner| vertices[at(corner) as usize]));
                grid.places.push((block, [i, j, k]));
            }
        }
        grid
    }

    /// Rounds off what is smaller than `radius`, by diffusion within the surface and within the volume.
    pub fn smooth(&mut self, radius: f64) {
        let quads = boundary_quads(&self.hexes);
        // A pass spreads a point with a variance of half a hex squared.
        for _ in 0..(2.0 * (radius * self.density).powi(2)).round() as usize {
            let (surface, volume) = (self.sums_of_centres(&quads), self.sums_of_centres(&self.hexes));
            for (point, (surface, volume)) in self.points.iter_mut().zip(surface.into_iter().zip(volume)) {
                let (sum, count) = if surface.1 > 0.0 { surface } else { volume };
                *point = sum / count;
            }
        }
    }

    /// For each vertex, the sum of the centres of its cells, and their number.
    fn sums_of_centres<const N: usize>(&self, cells: &[[u32; N]]) -> Vec<(Vector, f64)> {
        let mut sums = vec![(Vector::zeros(), 0.0); self.points.len()];
        for cell in cells {
            let centre = cell.iter().map(|&vertex| self.points[vertex as usize]).sum::<Vector>() / N as f64;
            for &vertex in cell {
                sums[vertex as usize].0 += centre;
                sums[vertex as usize].1 += 1.0;
            }
        }
        sums
    }
}

/// The density, and the steps across each sheet, whose number of hexes is nearest to `hexes`.
fn choose_steps(sheets: &Sheets, hexes: usize) -> (f64, Vec<i64>) {
    let volume = |width: &dyn Fn(usize) -> f64| -> f64 {
        sheets.of_block.iter().map(|block| block.map(width).iter().product::<f64>()).sum()
    };
    let ideal = (hexes as f64 / volume(&|sheet| sheets.widths[sheet])).cbrt();
    let candidates = (-20..=20).map(|nudge| {
        let density = ideal * 1.01f64.powi(nudge);
        let steps: Vec<_> = sheets.widths.iter().map(|width| ((width * density).round() as i64).max(1)).collect();
        let miss = (volume(&|sheet| steps[sheet] as f64) - hexes as f64).abs() as u64;
        ((miss, nudge.abs()), density, steps)
    });
    let (_, density, steps) = candidates.min_by_key(|candidate| candidate.0).expect("the range is not empty");
    (density, steps)
}

fn positions([x, y, z]: [i64; 3]) -> impl Iterator<Item = [i64; 3]> {
    (0..x).flat_map(move |i| (0..y).flat_map(move |j| (0..z).map(move |k| [i, j, k])))
}

/// A grid point as weights of its block's corners, sorted. Every block that holds the point gives the same.
fn mix(corners: &[u32; 8], size: [i64; 3], position: [i64; 3]) -> [(u32, i64); 8] {
    let weights = [0, 1, 2].map(|axis| match [size[axis] - position[axis], position[axis]] {
        ends @ ([0, _] | [_, 0]) => ends.map(i64::signum),
        between => between,
    });
    let mut mix = std::array::from_fn(|k| {
        let weight = (0..3).map(|axis| weights[axis][HEX_CORNERS[k][axis] as usize]).product();
        if weight == 0 { (0, 0) } else { (corners[k], weight) }
    });
    mix.sort_unstable();
    mix
}
