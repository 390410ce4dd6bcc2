//! Moves the map onto the integer lattice, where all constraints hold exactly.

use nalgebra::Vector3;
use rayon::prelude::*;

use super::align::{self, Required};
use super::chart::{Chart, extent, least_height};
use super::{Atlas, RUN, SanitizeError, System};
use crate::geometry::{LATTICE_BITS, Point, minus, normal};

/// Coordinates stay below `2^COORDINATE_BITS`, so that sums of many cannot overflow.
const COORDINATE_BITS: u32 = 47;

/// Facets and edges count as aligned up to this multiple of the noise. Where keeping all of them so
/// would collapse a tet, the next is tried, and in the end none are kept.
const TOLERANCES: [Option<f64>; 3] = [Some(4.0), Some(1.0 / 16.0), None];

/// An exactly seamless map.
pub(super) struct Snapped {
    /// For each sector.
    pub positions: Vec<Point>,
    /// The length of a lattice step.
    pub unit: f64,
    /// In the input's units.
    pub volume: f64,
}

pub(super) fn snap(atlas: &Atlas, charts: &[Chart], required: &Required) -> Result<Snapped, SanitizeError> {
    let positions = atlas.place(charts);
    let measure = |chart: &Chart| [extent(chart, [0, 1, 2, 3]).max(), magnitude(&chart[0])];
    let [size, reach] = charts.par_iter().map(measure).reduce(|| [0.0; 2], |a, b| [a[0].max(b[0]), a[1].max(b[1])]);
    let placed_reach = magnitude(positions.as_flattened());
    // One bit is spare, for the corrections.
    let step = (size / f64::from(LATTICE_BITS - 1).exp2()).max(placed_reach / f64::from(COORDINATE_BITS).exp2());
    let unit = step.log2().ceil().exp2();
    let noise = required.noise.max(f64::EPSILON * (reach + size));

    let mut collapsed = 0;
    for tolerance in TOLERANCES {
        let incidental = tolerance.into_iter().flat_map(|factor| align::incidental(charts, factor * noise));
        let system = System::new(atlas, &required.ties, incidental);
        let mut values = system.estimate(atlas, &positions).iter().map(|value| (value / unit).round() as i64).collect();
        system.basis.enforce(&mut values);
        let sectors = system.variables.par_chunks_exact(3);
        let positions: Vec<_> = sectors.map(|v| [0, 1, 2].map(|axis| values[v[axis] as usize])).collect();
        match total_volume(&atlas.sectors, &positions) {
            Ok(volume) => return Ok(Snapped { positions, unit, volume: volume / 6.0 * unit.powi(3) }),
            Err(tet) => collapsed = tet,
        }
    }
    Err(SanitizeError::LostInNoise { tet: collapsed, height: least_height(&charts[collapsed]), noise })
}

fn magnitude(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| value.abs().max(most))
}

/// Six times the volume in lattice units, or the first tet that is not positive.
fn total_volume(tets: &[[u32; 4]], positions: &[Point]) -> Result<f64, usize> {
    let sum_run = |(run, tets): (usize, &[[u32; 4]])| {
        let volumes = tets.iter().map(|sectors| positive_volume(sectors.map(|sector| positions[sector as usize])));
        volumes.enumerate().map(|(offset, volume)| volume.ok_or(run * RUN + offset)).sum()
    };
    let runs: Vec<Result<f64, usize>> = tets.par_chunks(RUN).enumerate().map(sum_run).collect();
    runs.into_iter().sum()
}

/// Six times the volume of a tet, if it is exactly positive and the tet fits the lattice.
#[inline]
pub(super) fn positive_volume([origin, a, b, c]: [Point; 4]) -> Option<f64> {
    let [a, b, c] = [minus(a, origin), minus(b, origin), minus(c, origin)];
    let reach = [a, b, c].as_flattened().iter().fold(0, |most, x| most | x.unsigned_abs());
    if reach >> LATTICE_BITS != 0 {
        return None;
    }
    let real = |[x, y, z]: Point| Vector3::new(x as f64, y as f64, z as f64);
    let estimate = real(a).cross(&real(b)).dot(&real(c));
    // The six products are below reach³ each, so the estimate is off by less than this.
    let is_clear = estimate > 32.0 * f64::EPSILON * (reach as i64 as f64).powi(3);
    let exact = || normal([[0; 3], a, b]).into_iter().zip(c).map(|(n, x)| n * i128::from(x)).sum::<i128>();
    (is_clear || exact() > 0).then_some(estimate)
}
