//! The paper's experiments: the count against the scale, and rounding against the complex.

use std::sync::Arc;

use serde::Serialize;

use super::blocks::{Blocks, Rounding};
use super::error::Error;
use super::log::Log;
use super::options::Density;
use super::progress::Progress;

use crate::complex::Kind;
use crate::extract::mean_unit;
use crate::mesh::Parametrization;
use crate::pipeline::{self, Baseline, Comparison, Quantization};
use crate::warning::{Warning, WarningKind};

/// The mesh at one scale of a sweep.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SweepRow {
    /// `s` in Eq. 10.
    pub scale: f64,
    /// The number of hexes.
    pub hexes: u64,
    /// The cube of the scale times the parametric volume.
    pub ideal: f64,
    /// The value of Eq. 10.
    pub objective: f64,
    /// Whether that value is proved to be the least.
    pub optimal: bool,
}

impl Blocks {
    /// The volume in parameter units: about the number of hexes at scale 1.
    pub fn parametric_volume(&self) -> f64 {
        self.graded.as_ref().map_or(self.complex().map.parametric_volume(), |graded| graded.spacing.volume())
    }

    /// Counts the hexes at each scale, in parallel, without making them.
    ///
    /// # Errors
    /// If a scale is negative, or gives more hexes than the options allow.
    pub fn sweep(&self, scales: &[f64], progress: &Progress) -> Result<Vec<SweepRow>, Error> {
        scales.iter().try_for_each(|&scale| Density::Scale(scale).check())?;
        let mut log = self.log.continued(progress);
        let sweep = |log: &mut Log| {
            self.dial
                .with_mesher(Density::Default, self.spacing(Density::Default, log)?, self.rules, |it, _| {
                    it.sweep(scales)
                })
                .map_err(Error::failed)
        };
        let quantizations = log.stage("quantize", sweep)?;
        quantizations.iter().for_each(|quantization| warn_if_cut_short(quantization, &mut log));
        let row = |Quantization { scale, hexes, objective, optimal, .. }| {
            let ideal = f64::powi(scale, 3) * self.parametric_volume();
            SweepRow { scale, hexes, ideal, objective, optimal }
        };
        Ok(quantizations.into_iter().map(row).collect())
    }

    /// Rounds the parametrization iteratively, as CubeCover does, and decomposes the result. The default mesh of
    /// those blocks is the grid that rounding gave.
    ///
    /// # Errors
    /// If rounding inverts tets or changes the topology, or if `density` is a quality.
    pub fn round(&self, density: Density, progress: &Progress) -> Result<Self, Error> {
        density.check()?;
        if let Density::Quality(_) = density {
            return Err(Error::options("--min-quality searches on a complex, so it needs --method mc or base"));
        }
        let mut log = self.log.continued(progress);
        let density = match density {
            Density::Size(size) => pipeline::Density::Scale(mean_unit(self.complex()) / size),
            density => self.scale_or_count(density),
        };
        let round = || Baseline::new(self.complex().map, self.rules)?.round(density);
        let grid = log.stage("round", |_| round().map_err(Error::failed))?;
        let mut blocks = Self::trace(
            Arc::new(grid.map),
            self.origin.clone(),
            self.plan.clone(),
            Kind::Reduced.into(),
            self.rules,
            &mut log,
        )?;
        let rounding = Rounding { scale: grid.scale, parametrization: grid.parametrization };
        blocks.rounding = Some(Arc::new(rounding));
        Ok(blocks)
    }

    /// The coarsest meshes from the motorcycle complex and from rounding: a row of the paper's Table 3.
    ///
    /// # Errors
    /// If the complex gives no mesh. That rounding gives none is a result.
    pub fn compare(&self, progress: &Progress) -> Result<Comparison, Error> {
        let compare = || Baseline::new(self.complex().map, self.rules)?.compare();
        self.log.continued(progress).stage("compare", |_| compare().map_err(Error::failed))
    }

    /// The map that rounding gives at `scale`, inverted or not, for another extractor to try.
    ///
    /// # Errors
    /// If tets that have collapsed in space leave the map undetermined.
    pub fn rounded_map(&self, scale: f64) -> Result<Parametrization, Error> {
        Density::Scale(scale).check()?;
        let baseline = Baseline::new(self.complex().map, self.rules).map_err(|it| self.log.named(Error::failed(it)))?;
        Ok(baseline.rounded_map(scale))
    }
}

pub(super) fn warn_if_cut_short(quantization: &Quantization, log: &mut Log) {
    if quantization.timed_out {
        let (scale, gap) = (quantization.scale, 100.0 * quantization.gap);
        let message = format!("the time limit cut the solver short at scale {scale}; the gap is {gap:.3}%");
        log.warn(Warning::note(WarningKind::Solver, message));
    }
}
