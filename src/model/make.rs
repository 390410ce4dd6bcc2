//! Makes a mesh at any density, and warns of whatever did not go as asked.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::blocks::Blocks;
use super::error::Error;
use super::log::Log;
use super::mesh::{Mesh, OwnedMeshed};
use super::options::{Density, MeshOptions};
use super::sweep::warn_if_cut_short;
use super::warning::{Warning, WarningKind};
use crate::check::{Quality, quality};
use crate::mesh::Labels;
use crate::pipeline::{self, Meshed, Mesher, Quantization};

/// A warning tells if the volume or the number of hexes is off by more than this share.
const WARNING_SHARE: f64 = 0.1;

impl Blocks {
    /// An optimized mesh with the input's topology, sharp edges and labels.
    ///
    /// # Errors
    /// If it would have more hexes than the options allow, or the quality asked for is not reached.
    pub fn mesh(&self, density: Density) -> Result<Mesh, Error> {
        self.mesh_with(density, &MeshOptions::default())
    }

    /// As [`mesh`](Self::mesh), with options.
    pub fn mesh_with(&self, density: Density, options: &MeshOptions) -> Result<Mesh, Error> {
        density.check()?;
        let mut log = self.log.continued(&options.progress);
        let mut meshed = self.extract(density, options, &mut log)?;
        if let Some(fitter) = self.origin.fitter.as_ref().filter(|_| density != Density::Default)
            && !fitter.review(meshed.borrow_dependent(), density, &mut log)
        {
            meshed = self.extract(Density::Default, options, &mut log)?;
        }
        let result = meshed.borrow_dependent();
        let quality = log.stage("check", |_| Ok(quality(result.mesh())))?;
        if let Density::Quality(wanted) = density {
            require_quality(wanted, result.quantization(), &quality).map_err(|error| log.named(error))?;
        }
        warn_of_compromises(result, density, &quality, &mut log);
        Ok(Mesh { meshed, blocks: self.clone(), labels: Labels::default(), quality, log })
    }

    fn extract(&self, density: Density, options: &MeshOptions, log: &mut Log) -> Result<OwnedMeshed, Error> {
        // A solid's first mesh is finished already.
        let is_first_mesh = self.origin.fitter.is_some() && self.rounding.is_none() && density == Density::Default;
        let finishing = Mutex::new(Duration::ZERO);
        let finish = |meshed: &mut Meshed| {
            let start = Instant::now();
            let is_left = is_first_mesh || !options.optimize || log.announce("optimize").is_err();
            let is_acceptable = is_left || self.finish(meshed, options);
            *finishing.lock().expect("nothing panics with this lock") += start.elapsed();
            is_acceptable
        };
        log.announce("extract")?;
        let start = Instant::now();
        let meshed = OwnedMeshed::try_new(self.dial.clone(), |dial| {
            dial.with_mesher(self.rules, |mesher| self.at_density(mesher, density, &finish))
        });
        let meshed = meshed.map_err(|error| log.named(Error::failed(error)))?;

        let (total, finishing) = (start.elapsed(), finishing.into_inner().expect("nothing panics with this lock"));
        if let Density::Quality(_) = density {
            log.book("search", total);
        } else {
            let quantizing = meshed.borrow_dependent().quantize_time();
            log.book("quantize", quantizing);
            log.book("extract", total.saturating_sub(quantizing + finishing));
            if options.optimize {
                log.book("optimize", finishing);
            }
        }
        Ok(meshed)
    }

    fn at_density<'a>(
        &self,
        mesher: &Mesher<'a>,
        density: Density,
        finish: &(dyn Fn(&mut Meshed) -> bool + Sync),
    ) -> Result<Meshed<'a>, pipeline::QuantizeError> {
        let mut meshed = match density {
            Density::Quality(wanted) => return mesher.coarsest_with_quality(wanted),
            _ => mesher.mesh(self.scale_or_count(density))?,
        };
        finish(&mut meshed);
        Ok(meshed)
    }

    /// Moves the vertices of an extracted mesh to their final places, and tells whether it keeps the input's shape.
    fn finish(&self, meshed: &mut Meshed, options: &MeshOptions) -> bool {
        match &self.origin.fitter {
            Some(fitter) => fitter.finish(meshed, options),
            None => {
                meshed.optimize();
                true
            }
        }
    }
}

fn require_quality(wanted: f64, quantization: &Quantization, quality: &Quality) -> Result<(), Error> {
    let Some(worst) = quality.worst.first().filter(|_| quality.score() < wanted) else {
        return Ok(());
    };
    let Quantization { hexes, scale, .. } = quantization;
    Err(Error::failed(format!(
        "no mesh of quality {wanted} was found. The best has {hexes} hexes, and --scale {scale} writes it; \
         its worst is {worst}"
    )))
}

fn warn_of_compromises(meshed: &Meshed, density: Density, quality: &Quality, log: &mut Log) {
    let (quantization, hexes) = (meshed.quantization(), meshed.mesh().hexes.len());
    warn_if_cut_short(quantization, log);
    if meshed.fell_back() {
        let message = "zero arcs changed the topology, so this mesh was made with --min-arc 1";
        log.warn(Warning::new(WarningKind::Solver, message));
    }
    if let Density::Hexes(wanted) = density
        && (hexes as f64 / wanted as f64 - 1.0).abs() > WARNING_SHARE
    {
        let nearest = if quantization.scale == 0.0 { "even the coarsest mesh" } else { "the nearest mesh" };
        let message = format!("{wanted} hexes were asked for, but {nearest} has {hexes}");
        log.warn(Warning::new(WarningKind::Density, message));
    }
    if let (inverted @ 1.., Some(worst)) = (quality.inverted, quality.worst.first()) {
        let message = format!("{inverted} of {hexes} hexes are inverted; the worst is {worst}");
        log.warn(Warning::new(WarningKind::Quality, message).at([worst.position]));
    }
    if (meshed.volume_ratio() - 1.0).abs() > WARNING_SHARE {
        let percent = 100.0 * meshed.volume_ratio();
        let message = format!("the mesh is too coarse for the shape: it has {percent:.0}% of the input's volume");
        log.warn(Warning::new(WarningKind::Shape, message));
    }
}
