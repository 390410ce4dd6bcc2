//! The search for the scale that gives a wanted number of hexes.
//!
//! It compares drafts, and spends a proof on the winner alone. No trial learns from another, so the
//! result is the one that its scale gives by itself.

use super::{Draft, Quantization, QuantizeError, Quantizer, Request};

/// The search ends this near to the wanted count, as a share of it.
const NEAR_ENOUGH: f64 = 0.02;
/// The count jumps with the scale; the search ends when it has pinned a jump down this closely.
const NARROW_ENOUGH: f64 = 0.002;
const MOST_TRIALS: usize = 16;
/// The trials together may hold this many arcs, so a large complex gets fewer, but no fewer than `LEAST_TRIALS`.
const ARC_BUDGET: usize = 100_000;
const LEAST_TRIALS: usize = 6;

impl Quantizer<'_> {
    /// The quantization whose count is nearest to `hexes`, or the coarsest if even that has more.
    ///
    /// # Errors
    /// If the mesh would be larger than the options allow.
    pub fn near_count(&self, hexes: u64, request: &Request) -> Result<Quantization, QuantizeError> {
        let wanted = hexes.max(1) as f64;
        let miss = |trial: &Quantization| (trial.hexes as f64 / wanted - 1.0).abs();
        let ideal = (wanted / self.volume()).cbrt();
        let mut best = Draft::new(self, ideal, request)?;
        let (mut scale, mut count) = (ideal, best.result.hexes);
        let (mut below, mut above): (Option<f64>, Option<f64>) = (None, None);

        let trials = (ARC_BUDGET / self.complex.structure.arcs.len()).clamp(LEAST_TRIALS, MOST_TRIALS);
        for trial in 1..trials {
            *(if count < hexes { &mut below } else { &mut above }) = Some(scale);
            // Thin blocks keep their steps as the scale falls, so each guess goes further past the cube law.
            let guess = scale * (wanted / count as f64).powf(trial as f64 / 3.0);
            scale = match (below, above) {
                _ if miss(&best.result) <= NEAR_ENOUGH => break,
                (Some(low), Some(high)) if high - low <= NARROW_ENOUGH * high => break,
                (Some(low), Some(high)) => low.midpoint(high),
                (None, _) if guess < ideal / 8.0 => 0.0,
                _ => guess.min(1.5 * scale),
            };
            if request.is_overdue() {
                return Ok(Quantization { timed_out: true, ..best.finish()? });
            }
            let draft = match Draft::new(self, scale, request) {
                Err(QuantizeError::TooManyHexes { .. }) => break,
                draft => draft?,
            };
            count = draft.result.hexes;
            if scale == 0.0 && count >= hexes {
                // Eq. 10 does not minimize the count, so another scale may yet beat the coarsest mesh.
                let coarsest = draft.finish()?;
                let rival = (best.result.hexes < coarsest.hexes).then(|| best.finish()).transpose()?;
                return Ok(rival.filter(|rival| miss(rival) < miss(&coarsest)).unwrap_or(coarsest));
            }
            if miss(&draft.result) < miss(&best.result) {
                best = draft;
            }
        }
        best.finish()
    }
}
