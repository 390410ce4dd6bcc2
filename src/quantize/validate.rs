//! What every quantization must satisfy.

use super::{Quantization, Quantizer};
use crate::complex::ArcId;
use crate::geometry::require;

impl Quantizer<'_> {
    /// Checks Eq. 9 and 10 and the minimums, and counts the hexes anew. A failure is a bug.
    pub(super) fn validate(&self, quantization: &Quantization) -> Result<(), String> {
        let Quantization { steps, scale, .. } = quantization;
        let structure = &self.complex.structure;
        require!(steps.len() == structure.arcs.len(), "there are steps for {} arcs", steps.len());
        require!(quantization.zero_arcs || !steps.contains(&0), "an arc has no steps");
        for (id, wall) in structure.walls.entries() {
            let [a, b, c, d] = wall.sides.each_ref().map(|side| side.iter().map(|&arc| steps[arc]).sum::<u32>());
            require!([a, b] == [c, d], "the sides of {id:?} have {a}, {b}, {c} and {d} steps");
        }
        for minimum in &quantization.minimums {
            let sum: u32 = minimum.arcs.iter().map(|&arc| steps[ArcId::from(arc)]).sum();
            require!(sum >= minimum.steps, "{minimum:?} has only {sum}");
        }
        let sizes = structure.blocks.iter().map(|block| block.resized(|arc| steps[arc].into())[block.whole()].size());
        let hexes: i64 = sizes.map(|[u, v, w]| u * v * w).sum();
        require!(hexes as u64 == quantization.hexes, "the blocks hold {hexes} hexes");

        let targets = self.lengths.iter().map(|length| scale * length);
        let objective: f64 = targets.zip(steps.iter()).map(|(target, &n)| (f64::from(n) - target).powi(2)).sum();
        require!((objective - quantization.objective).abs() <= 1e-9 * (1.0 + objective), "Eq. 10 gives {objective}");
        require!(quantization.optimal == (quantization.gap == 0.0), "the gap is {}", quantization.gap);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::complex::{Complex, Kind};
    use crate::quantize::{QuantizeOptions, Request};
    use crate::sanitize::{SanitizeOptions, sanitize};
    use crate::shapes::Solid;

    #[test]
    fn one_step_too_many_on_any_arc_is_noticed() {
        let map = sanitize(Solid::Notch.parametrization(1000, 0), SanitizeOptions::default()).unwrap();
        let complex = Complex::trace(&map, Kind::Reduced).unwrap();
        let quantizer = Quantizer::new(&complex, QuantizeOptions::default());
        let valid = quantizer.at_scale(0.3, &Request::new(&QuantizeOptions::default())).unwrap();
        assert_eq!(quantizer.validate(&valid), Ok(()));
        for arc in valid.steps.ids() {
            let mut broken = valid.clone();
            broken.steps[arc] += 1;
            assert!(quantizer.validate(&broken).unwrap_err().contains("sides"));
        }
    }
}
