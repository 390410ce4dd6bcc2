//! Quantizes, extracts and validates.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::Meshed;
use crate::check::{Topology, topology};
use crate::complex::Complex;
use crate::extract::{Extraction, InverseMap, Spacing};
use crate::geometry::lazily;
use crate::layers::Sheets;
use crate::quantize::{Quantization, QuantizeError, QuantizeOptions, Quantizer, Request};

/// How fine a mesh is to be.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Density {
    /// Hexes per unit of parameter length: `s` in Eq. 10. 0 asks for the coarsest mesh.
    Scale(f64),
    /// As near to this many hexes as a scale gives.
    Hexes(u64),
}

/// Makes meshes of any density from one complex, also from several threads at once.
pub struct Mesher<'a> {
    pub(super) complex: &'a Complex<'a>,
    pub(super) options: QuantizeOptions,
    pub(super) quantizer: Quantizer<'a>,
    inverse: OnceLock<InverseMap<'a>>,
    spacing: Option<Arc<Spacing>>,
}

impl<'a> Mesher<'a> {
    /// Prepares the integer program of `complex`.
    pub fn new(complex: &'a Complex<'a>, options: QuantizeOptions) -> Self {
        Self { complex, options, quantizer: Quantizer::new(complex, options), inverse: OnceLock::new(), spacing: None }
    }

    /// The same with other `lengths` in Eq. 10 than the arcs have in the map, such as those in space.
    pub(crate) fn with_lengths(complex: &'a Complex<'a>, options: QuantizeOptions, lengths: Vec<f64>) -> Self {
        let quantizer = Quantizer::with_lengths(complex, options, lengths.into());
        Self { complex, options, quantizer, inverse: OnceLock::new(), spacing: None }
    }

    /// For the complex of a layout, whose sheets `spacing` stretches.
    pub(crate) fn graded(complex: &'a Complex<'a>, options: QuantizeOptions, spacing: Arc<Spacing>) -> Self {
        let mesher = Self::with_lengths(complex, options, spacing.lengths(complex));
        Self { spacing: Some(spacing), ..mesher }
    }

    /// Chooses the arcs' steps, which tells the number of hexes without making them.
    ///
    /// # Errors
    /// If the mesh would be larger than the options allow.
    pub fn quantize(&self, density: Density) -> Result<Quantization, QuantizeError> {
        self.quantize_for(density, &Request::new(&self.options))
    }

    /// Quantizes at every scale, in parallel.
    ///
    /// # Errors
    /// That of the first scale which has one.
    pub fn sweep(&self, scales: &[f64]) -> Result<Vec<Quantization>, QuantizeError> {
        let request = Request::new(&self.options);
        let rows = scales.par_iter().with_max_len(1).map(|&scale| self.quantizer.at_scale(scale, &request));
        rows.collect::<Vec<_>>().into_iter().collect()
    }

    /// A mesh with the input's topology, its vertices where the piecewise-affine map puts them.
    ///
    /// A mesh with zero arcs is compared with the input. If they differ, it is made again without
    /// them; [`Meshed::fell_back`] tells.
    ///
    /// # Errors
    /// If the mesh would be larger than the options allow.
    pub fn mesh(&self, density: Density) -> Result<Meshed<'a>, QuantizeError> {
        self.mesh_for(density, &Request::new(&self.options))
    }

    pub(super) fn quantize_for(&self, density: Density, request: &Request) -> Result<Quantization, QuantizeError> {
        match density {
            Density::Scale(scale) => self.quantizer.at_scale(scale, request),
            Density::Hexes(count) => self.quantizer.near_count(count, request),
        }
    }

    pub(super) fn mesh_for(&self, density: Density, request: &Request) -> Result<Meshed<'a>, QuantizeError> {
        let timed = || {
            let start = Instant::now();
            (self.quantize_for(density, request), start.elapsed())
        };
        let ((quantization, quantize_time), _) = rayon::join(timed, || self.inverse());
        Ok(Meshed { quantize_time, ..self.extract(quantization?, request)? })
    }

    /// The mesh of `quantization`, or one without zero arcs if they change the topology.
    pub(super) fn extract(&self, quantization: Quantization, request: &Request) -> Result<Meshed<'a>, QuantizeError> {
        let extraction = Extraction::new(self.inverse(), self.complex, &quantization, self.spacing.as_deref());
        let has_input_topology =
            || topology(&extraction.mesh.mesh).is_ok_and(|it| it == Topology::of_map(self.complex.map));
        if quantization.steps.contains(&0) && !has_input_topology() {
            let mut strict = request.clone();
            strict.zero_arcs = false;
            let meshed = self.extract(self.quantizer.at_scale(quantization.scale, &strict)?, &strict)?;
            return Ok(Meshed { fell_back: true, ..meshed });
        }
        Ok(Meshed {
            complex: self.complex,
            quantization,
            extraction,
            sheets: Sheets::default(),
            is_layout: self.spacing.as_ref().is_some_and(|spacing| spacing.is_even()),
            fell_back: false,
            is_optimized: false,
            quantize_time: Duration::ZERO,
        })
    }

    fn inverse(&self) -> &InverseMap<'a> {
        lazily(&self.inverse, || InverseMap::new(self.complex))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::complex::Kind;
    use crate::sanitize::{SanitizeOptions, sanitize};
    use crate::shapes::Solid;

    #[test]
    fn steps_that_change_the_topology_are_replaced_by_some_without_zero_arcs() {
        let input = Solid::Void.hexes(228);
        let map = sanitize(input.parametrize().unwrap(), SanitizeOptions::default()).unwrap();
        let complex = Complex::trace(&map, Kind::Base).unwrap();
        let mesher = Mesher::new(&complex, QuantizeOptions::default());
        let request = Request::new(&mesher.options);
        let mut quantization = mesher.quantize(Density::Scale(0.0)).unwrap();
        assert!(!mesher.extract(quantization.clone(), &request).unwrap().fell_back());

        // Without its thinnest wall, the cavity is open.
        let arcs = &complex.structure.arcs;
        let shortest = arcs.iter().map(|arc| arc.length).min();
        quantization.steps = arcs.iter().map(|arc| u32::from(Some(arc.length) != shortest)).collect();
        let meshed = mesher.extract(quantization, &request).unwrap();
        assert!(meshed.fell_back());
        assert_eq!((meshed.mesh().hexes.len(), topology(meshed.mesh())), (26, topology(&input)));
    }
}
