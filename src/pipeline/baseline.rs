//! The rounding baseline, and a row of the paper's Table 3.

use serde::Serialize;

use super::{Density, Mesher, QuantizeError, QuantizeOptions};
use crate::check::{Topology, topology};
use crate::complex::{Complex, Kind, TraceError};
use crate::mesh::Parametrization;
use crate::round::{CubeCoverError, Rounded, Rounder};
use crate::sanitize::{SanitizeError, SanitizeOptions, SeamlessMap, sanitize};

/// The search for the coarsest mesh tries scales that each are this share of the next.
const SCALE_STEP: f64 = 0.95;

/// A larger scale can round to fewer hexes, so the search goes on this far past its first valid mesh.
const EXTRA_STEPS: usize = 6;

/// Rounding is pushed to a count over this many scales on either side of the one that has that volume.
const PUSH_STEPS: i32 = 12;

/// The search gives up at this many hexes.
const MOST_SEARCHED: u64 = 5_000_000;

/// Why rounding gave no mesh.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum RoundError {
    #[error(transparent)]
    Fit(#[from] CubeCoverError),
    #[error("rounding at scale {scale} inverts or flattens {count} of {tets} tets, the first being tet {first}")]
    Inverted { scale: f64, count: usize, tets: usize, first: usize },
    #[error("the rounded map is not valid: {0}")]
    Invalid(SanitizeError),
    #[error("rounding at scale {scale} inverts no tet, but its grid is not a hex mesh with the input's topology")]
    WrongTopology { scale: f64 },
    #[error("rounding gives no valid mesh of up to {limit} hexes")]
    NeverValid { limit: u64 },
    #[error(transparent)]
    Trace(#[from] TraceError),
    #[error(transparent)]
    Quantize(#[from] QuantizeError),
}

impl RoundError {
    /// Whether this says that the rounded map is no good, and not that something else went wrong.
    fn blames_rounding(&self) -> bool {
        use SanitizeError::{FlatTet, Fold, InvertedTet, LostInNoise, NotAligned};
        matches!(
            self,
            Self::Inverted { .. }
                | Self::WrongTopology { .. }
                | Self::NeverValid { .. }
                | Self::Invalid(
                    InvertedTet { .. } | FlatTet { .. } | Fold { .. } | LostInNoise { .. } | NotAligned { .. }
                )
                | Self::Trace(TraceError::NotABox { .. })
                | Self::Quantize(QuantizeError::NeverConforming)
        )
    }
}

/// `None` if rounding failed. Any other error stays one.
fn if_valid(result: Result<GridMap, RoundError>) -> Result<Option<GridMap>, RoundError> {
    match result {
        Err(error) if error.blames_rounding() => Ok(None),
        result => result.map(Some),
    }
}

/// A map whose shifts and planes are whole. Meshing it at scale 1 extracts its integer grid.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GridMap {
    /// The map, on the input's tets.
    pub map: SeamlessMap,
    /// The same map as a file holds it.
    pub parametrization: Parametrization,
    /// The factor by which the input was scaled before it was rounded.
    pub scale: f64,
    /// The number of hexes in its grid.
    pub hexes: u64,
}

/// Rounding against the motorcycle complex on one input.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The hexes in the coarsest mesh from the complex, with no arc shorter than 1.
    pub mc_hexes: u64,
    /// The hexes in the coarsest valid mesh from rounding, if there is one.
    pub round_hexes: Option<u64>,
    /// The scale at which rounding gives that mesh.
    pub round_scale: Option<f64>,
    /// The scale at which rounding is as coarse as the complex: that of its coarsest valid mesh if it has no
    /// more than `mc_hexes`, or else that at which the signed volume of its map is nearest to them.
    pub pushed_scale: f64,
    /// The signed volume of that map.
    pub pushed_hexes: u64,
    /// The share of tets that it inverts or flattens.
    pub inverted_percent: f64,
    /// Whether that map, untangled if need be, gives a mesh with the input's topology.
    pub recovered: bool,
    /// Whether the integers of that map leave a singular or feature curve no length, so that nothing can recover it.
    pub collapsed: bool,
    /// The number of independent variables that are rounded.
    pub integer_variables: usize,
}

/// Quantizes a map as CubeCover does: by iterative rounding, with no regard to inverted tets.
pub struct Baseline<'a> {
    map: &'a SeamlessMap,
    options: QuantizeOptions,
    rounder: Rounder,
}

impl<'a> Baseline<'a> {
    /// Factors the least-squares problem, once for all scales.
    ///
    /// # Errors
    /// If tets that have collapsed in space leave the map undetermined.
    pub fn new(map: &'a SeamlessMap, options: QuantizeOptions) -> Result<Self, RoundError> {
        Ok(Self { map, options, rounder: Rounder::new(map)? })
    }

    /// Rounds the map. Scale 0 searches for the coarsest valid result, and a number of hexes stands for
    /// the scale at which the map has that volume.
    ///
    /// # Errors
    /// If rounding inverts or flattens tets, or if the grid is not a mesh with the input's topology.
    pub fn round(&self, density: Density) -> Result<GridMap, RoundError> {
        let scale = match density {
            Density::Scale(0.0) => return self.coarsest(),
            Density::Scale(scale) if scale.is_finite() && scale > 0.0 => scale,
            Density::Scale(scale) => return Err(QuantizeError::Scale(scale).into()),
            Density::Hexes(hexes) => self.scale_for(hexes),
        };
        let (hexes, limit) = (scale.powi(3) * self.map.parametric_volume(), self.options.max_hexes);
        if hexes > limit as f64 {
            return Err(QuantizeError::TooManyHexes { scale, hexes, limit }.into());
        }
        self.validate(self.rounder.round(scale))
    }

    /// The row of Table 3.
    ///
    /// # Errors
    /// If the complex gives no mesh, or if a later stage fails on a valid rounded map. That rounding gives none is a result.
    pub fn compare(&self) -> Result<Comparison, RoundError> {
        let complex = Complex::trace(self.map, Kind::Reduced)?;
        let mesher = Mesher::new(&complex, QuantizeOptions { zero_arcs: false, ..self.options });
        let mc_hexes = mesher.quantize(Density::Scale(0.0))?.hexes;
        let coarsest = if_valid(self.coarsest())?;
        let pushed = match &coarsest {
            Some(grid) if grid.hexes <= mc_hexes => self.rounder.round(grid.scale),
            _ => self.pushed_to(mc_hexes),
        };
        let inverted_percent = 100.0 * pushed.inverted_tets().len() as f64 / self.map.tet_count() as f64;
        let (pushed_scale, pushed_hexes, collapsed) = (pushed.scale, pushed.hex_count(), pushed.has_collapsed());
        let recovered = if_valid(self.validate(pushed.untangled()))?.is_some();
        Ok(Comparison {
            mc_hexes,
            round_hexes: coarsest.as_ref().map(|grid| grid.hexes),
            round_scale: coarsest.as_ref().map(|grid| grid.scale),
            pushed_scale,
            pushed_hexes,
            inverted_percent,
            recovered,
            collapsed,
            integer_variables: self.rounder.integer_count(),
        })
    }

    /// The rounded map at this scale, valid or not, for another extractor to try. See [`Comparison::pushed_scale`].
    pub fn rounded_map(&self, scale: f64) -> Parametrization {
        self.rounder.round(scale).into_parametrization()
    }

    /// The rounded map whose own count is nearest to `hexes`; of equals, that with the fewest inverted tets.
    fn pushed_to(&self, hexes: u64) -> Rounded<'_> {
        let scales = (-PUSH_STEPS..=PUSH_STEPS).map(|step| self.scale_for(hexes) * SCALE_STEP.powi(step));
        let counted = scales.map(|scale| self.rounder.round(scale)).filter(|rounded| rounded.hex_count() > 0);
        let nearest =
            counted.min_by_key(|rounded| (rounded.hex_count().abs_diff(hexes), rounded.inverted_tets().len()));
        nearest.unwrap_or_else(|| self.rounder.round(self.scale_for(hexes)))
    }

    fn scale_for(&self, hexes: u64) -> f64 {
        (hexes as f64 / self.map.parametric_volume()).cbrt()
    }

    /// The paper shrinks the scale until rounding fails. Coming from below also finds the valid
    /// scales beyond that failure.
    fn coarsest(&self) -> Result<GridMap, RoundError> {
        let limit = self.options.max_hexes.min(MOST_SEARCHED);
        let mut scales = std::iter::successors(Some(self.scale_for(1)), |scale| Some(scale / SCALE_STEP))
            .take_while(|&scale| scale <= self.scale_for(limit));
        let first = scales.find_map(|scale| if_valid(self.validate(self.rounder.round(scale))).transpose());
        let mut best = first.ok_or(RoundError::NeverValid { limit })??;
        for rounded in scales.take(EXTRA_STEPS).map(|scale| self.rounder.round(scale)) {
            if rounded.hex_count() < best.hexes {
                best = if_valid(self.validate(rounded))?.unwrap_or(best);
            }
        }
        Ok(best)
    }

    fn validate(&self, rounded: Rounded) -> Result<GridMap, RoundError> {
        let (scale, hexes) = (rounded.scale, rounded.hex_count());
        if let inverted @ &[first, ..] = rounded.inverted_tets().as_slice() {
            return Err(RoundError::Inverted { scale, count: inverted.len(), tets: self.map.tet_count(), first });
        }
        let parametrization = rounded.into_parametrization();
        let map = sanitize(parametrization.clone(), SanitizeOptions::default()).map_err(RoundError::Invalid)?;
        let complex = Complex::trace(&map, Kind::Reduced)?;
        let mesh = Mesher::new(&complex, self.options).mesh(Density::Scale(1.0))?.into_mesh();
        // Where the grid would make a hex repeat a vertex, the quantizer adds hexes that rounding did not give.
        let is_the_grid = mesh.hexes.len() as u64 == hexes;
        if is_the_grid && topology(&mesh).is_ok_and(|found| found == Topology::of_map(self.map)) {
            Ok(GridMap { map, parametrization, scale, hexes })
        } else {
            Err(RoundError::WrongTopology { scale })
        }
    }
}
