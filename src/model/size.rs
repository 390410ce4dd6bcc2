//! Densities that are given as a length in space.

use std::array::from_fn;

use super::options::Density;
use crate::complex::Complex;
use crate::extract::InverseMap;
use crate::geometry::Vector;
use crate::mesh::enclosed_volume;
use crate::pipeline;

/// An arc is measured as this many straight pieces.
const PIECES: usize = 16;

/// `density` as the stages take it. A size becomes the scale at which the mean hex has the volume of such a cube.
pub(super) fn scale_or_count(density: Density, complex: &Complex) -> pipeline::Density {
    match density {
        Density::Default | Density::Quality(_) => pipeline::Density::Scale(1.0),
        Density::Scale(scale) => pipeline::Density::Scale(scale),
        Density::Hexes(count) => pipeline::Density::Hexes(count),
        Density::Size(size) => pipeline::Density::Scale(mean_unit(complex) / size),
    }
}

/// How long each arc is in space, in mean parameter units. With these in Eq. 10, edges come out about equally long
/// however the map stretches.
pub(super) fn lengths_in_space(complex: &Complex) -> Vec<f64> {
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
fn mean_unit(complex: &Complex) -> f64 {
    let shape = &complex.map.shape;
    let triangles = shape.patches.iter().filter(|patch| patch.on_boundary).flat_map(|patch| &patch.triangles);
    let volume = enclosed_volume(&shape.points, triangles.map(|&[a, b, c]| [a, b, c, c])).abs();
    (volume / complex.map.parametric_volume()).cbrt()
}
