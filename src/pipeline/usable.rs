//! The search for the coarsest mesh of a wanted quality.

use super::{Meshed, Mesher, Quantization, QuantizeError};
use crate::check::quality;
use crate::quantize::Request;

/// Each scale on the way up is this many times the last.
const SCALE_STEP: f64 = 1.12;
/// On the way up, a mesh is only made if it has this many times the hexes of the last.
const LEAST_GROWTH: f64 = 1.2;
/// The way up ends at this many hexes, or at a multiple of the coarsest mesh if that is more.
const MOST_HEXES: u64 = 100_000;
const MOST_GROWTH: u64 = 8;
/// How often the gap between the last failure and the first success is halved.
const HALVINGS: usize = 3;

/// An optimized mesh, and how good it is.
struct Trial<'a> {
    meshed: Meshed<'a>,
    rating: f64,
}

impl<'a> Mesher<'a> {
    /// The coarsest optimized mesh found whose least scaled Jacobian is at least `wanted`, with no hex folded.
    ///
    /// If none is found, or none within the time limit, this is the mesh that came nearest. Either way,
    /// [`Self::mesh_optimized`] gives the same result at its scale.
    ///
    /// # Errors
    /// If even the coarsest mesh is larger than the options allow.
    pub fn coarsest_with_quality(&self, wanted: f64) -> Result<Meshed<'a>, QuantizeError> {
        self.coarsest_rated(wanted, |meshed| {
            meshed.optimize();
            quality(meshed.mesh()).score()
        })
    }

    /// The same search with a measure of your own: `rate` optimizes a mesh, and says how good it is.
    ///
    /// # Errors
    /// If even the coarsest mesh is larger than the options allow.
    pub fn coarsest_rated(
        &self,
        wanted: f64,
        rate: impl FnMut(&mut Meshed<'a>) -> f64,
    ) -> Result<Meshed<'a>, QuantizeError> {
        let mut search = Search { mesher: self, request: Request::new(&self.options), rate, wanted, timed_out: false };
        let (best, failure) = search.climb()?;
        let mut meshed = if best.rating >= wanted {
            search.narrow(best.meshed, failure)?
        } else {
            self.lengthen(best.meshed, search.request, |meshed| _ = (search.rate)(meshed))?
        };
        meshed.quantization.timed_out |= search.timed_out;
        Ok(meshed)
    }
}

struct Search<'s, 'a, Rate> {
    mesher: &'s Mesher<'a>,
    request: Request,
    rate: Rate,
    wanted: f64,
    timed_out: bool,
}

impl<'a, Rate: FnMut(&mut Meshed<'a>) -> f64> Search<'_, 'a, Rate> {
    /// Raises the scale until a mesh is good enough. Returns the best, and the last failure's scale and hexes.
    fn climb(&mut self) -> Result<(Trial<'a>, (f64, u64)), QuantizeError> {
        let mut best = self.trial(self.quantize(0.0)?)?;
        let mut failure = (0.0, best.meshed.quantization.hexes);
        let limit = MOST_HEXES.max(MOST_GROWTH * failure.1);
        let start = 0.5 * (failure.1 as f64 / self.mesher.quantizer.volume()).cbrt();
        for scale in std::iter::successors(Some(start), |scale| Some(scale * SCALE_STEP)).map(short) {
            if best.rating >= self.wanted || self.is_overdue() {
                break;
            }
            let quantization = match self.quantize(scale) {
                Ok(quantization) if quantization.hexes <= limit => quantization,
                Ok(_) | Err(QuantizeError::TooManyHexes { .. }) => break,
                Err(error) => return Err(error),
            };
            let hexes = quantization.hexes;
            if hexes as f64 >= LEAST_GROWTH * failure.1 as f64 {
                let trial = self.trial(quantization)?;
                failure = if trial.rating < self.wanted { (scale, hexes) } else { failure };
                best = if trial.rating > best.rating { trial } else { best };
            }
        }
        Ok((best, failure))
    }

    /// Looks for a coarser mesh between a failure and `good`.
    fn narrow(
        &mut self,
        mut good: Meshed<'a>,
        (mut failed_scale, failed_hexes): (f64, u64),
    ) -> Result<Meshed<'a>, QuantizeError> {
        let mut good_scale = good.quantization.scale;
        for _ in 0..HALVINGS {
            if good.quantization.hexes <= failed_hexes + 1 || self.is_overdue() {
                break;
            }
            let scale = short(failed_scale.midpoint(good_scale));
            let quantization = self.quantize(scale)?;
            if quantization.hexes >= good.quantization.hexes {
                good_scale = scale;
            } else if let Some(trial) = Some(self.trial(quantization)?).filter(|trial| trial.rating >= self.wanted) {
                (good, good_scale) = (trial.meshed, scale);
            } else {
                failed_scale = scale;
            }
        }
        Ok(good)
    }

    fn is_overdue(&mut self) -> bool {
        self.timed_out |= self.request.is_overdue();
        self.timed_out
    }

    fn quantize(&self, scale: f64) -> Result<Quantization, QuantizeError> {
        self.mesher.quantizer.at_scale(scale, &self.request)
    }

    fn trial(&mut self, quantization: Quantization) -> Result<Trial<'a>, QuantizeError> {
        let mut meshed = self.mesher.extract(quantization, &self.request)?;
        Ok(Trial { rating: (self.rate)(&mut meshed), meshed })
    }
}

/// Rounds to four digits, so that a user can type the scale that was found.
fn short(scale: f64) -> f64 {
    format!("{scale:.3e}").parse().expect("a printed number can be read")
}
