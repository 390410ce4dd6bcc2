//! The lengths that a map's arcs have in space.

use std::array::from_fn;

use super::inverse::InverseMap;
use crate::complex::Complex;
use crate::geometry::Vector;

/// An arc is measured as this many straight pieces, which is true to a percent for a full circle.
const PIECES: usize = 16;

/// How long each arc is in space, in mean parameter units. With these in Eq. 10, edges come out about equally long
/// however the map stretches.
pub(crate) fn lengths_in_space(complex: &Complex) -> Vec<f64> {
    let (inverse, unit) = (InverseMap::new(complex), mean_unit(complex));
    let mut lengths = vec![None; complex.structure.arcs.len()];
    for (block, cuboid) in complex.structure.blocks.entries() {
        for (arc, cell) in cuboid.arcs() {
            let (low, size) = (cell.region.low, cell.region.size());
            let place = |step: usize| from_fn(|a| low[a] as f64 + size[a] as f64 * step as f64 / PIECES as f64);
            lengths[arc.index()].get_or_insert_with(|| {
                let points: [Vector; PIECES + 1] = from_fn(|step| inverse.position(block, place(step)).into());
                points.windows(2).map(|ends| (ends[1] - ends[0]).norm()).sum::<f64>() / unit
            });
        }
    }
    lengths.into_iter().flatten().collect()
}

/// The length in space of one parameter unit, on average.
pub(crate) fn mean_unit(complex: &Complex) -> f64 {
    (complex.map.shape.volume / complex.map.parametric_volume()).cbrt()
}
