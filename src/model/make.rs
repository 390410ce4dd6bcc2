//! Makes a mesh at any density: extracts it, adds its layers, and fits it.

use std::time::{Duration, Instant};

use super::blocks::{Blocks, OwnedMeshed};
use super::error::Error;
use super::layers::stack;
use super::log::Log;
use super::options::{Density, MeshOptions};
use crate::check::{Verdict, quality};
use crate::extract::mean_unit;
use crate::fit::Settings;
use crate::geometry::verify;
use crate::layers::{self, Stack};
use crate::pipeline::{self, Meshed};

/// An exact layout's mesh is left alone if its worst hex is this good, or as good as the layout's own.
const FAIR: f64 = 0.5;

impl Blocks {
    /// Makes the default mesh, keeps it for later, and judges it.
    pub(super) fn default_verdict(&self, log: &mut Log) -> Result<Verdict, Error> {
        let meshed = self.make(
            Density::Default,
            &MeshOptions { progress: log.progress.clone(), ..MeshOptions::default() },
            log,
        )?;
        let verdict = log.stage("check", |_| Ok(self.judge(meshed.borrow_dependent())))?;
        self.default.get_or_init(|| (meshed, verdict.clone()));
        Ok(verdict)
    }

    pub(super) fn judge(&self, meshed: &Meshed) -> Verdict {
        self.target().judge.judge(&meshed.extraction.mesh)
    }

    /// The default mesh and its verdict, if those are kept and `density` asks for them.
    pub(super) fn kept(&self, density: Density) -> Option<&(OwnedMeshed, Verdict)> {
        self.default.get().filter(|_| self.is_default(density))
    }

    pub(super) fn is_default(&self, density: Density) -> bool {
        let plain = self.graded.as_ref().and_then(|graded| graded.plan.base.size());
        matches!(density, Density::Default | Density::Scale(1.0))
            || plain.is_some_and(|it| density == Density::Size(it))
    }

    pub(super) fn make(&self, density: Density, options: &MeshOptions, log: &mut Log) -> Result<OwnedMeshed, Error> {
        let stack =
            options.layers.as_ref().map(|it| stack(self.target(), it)).transpose().map_err(|it| log.named(it))?;
        let optimizes = options.optimize || matches!(density, Density::Quality(_));
        // A solid's default mesh is fitted anyway, unless the user's size asks for it as one of many.
        let is_plain = optimizes && !options.fix_boundary || !matches!(density, Density::Size(_));
        if let Some((kept, _)) = self.kept(density).filter(|_| is_plain) {
            let mut meshed =
                OwnedMeshed::new(self.dial.clone(), |dial| kept.borrow_dependent().with_complex(dial.complex()));
            if options.pad || stack.is_some() {
                log.stage("optimize", |_| {
                    meshed.with_dependent_mut(|_, meshed| self.finish(meshed, options, stack.as_ref(), optimizes));
                    Ok(())
                })?;
            }
            return Ok(meshed);
        }

        log.announce("extract")?;
        let start = Instant::now();
        let spacing = self.spacing(density, log)?;
        let mut finishing = Duration::ZERO;
        let mut finish = |meshed: &mut Meshed| {
            let start = Instant::now();
            self.adopt(meshed);
            self.finish(meshed, options, stack.as_ref(), optimizes && log.announce("optimize").is_ok());
            finishing += start.elapsed();
        };
        let meshed = OwnedMeshed::try_new(self.dial.clone(), |dial| {
            dial.with_mesher(density, spacing, self.rules, |mesher, _| match density {
                Density::Quality(wanted) => mesher.coarsest_rated(wanted, |meshed| {
                    finish(meshed);
                    // Nothing ends the search sooner than a success.
                    if options.progress.is_cancelled() { f64::INFINITY } else { self.rating(meshed) }
                }),
                _ if optimizes => mesher.mesh_optimized(self.scale_or_count(density), finish),
                _ => mesher.mesh(self.scale_or_count(density)).map(|mut meshed| {
                    finish(&mut meshed);
                    meshed
                }),
            })
        });
        let meshed = meshed.map_err(|error| log.named(Error::failed(error)))?;
        if let Density::Quality(_) = density {
            log.book("search", start.elapsed());
        } else {
            let quantizing = meshed.borrow_dependent().quantize_time();
            log.book("quantize", quantizing);
            log.book("extract", start.elapsed().saturating_sub(quantizing + finishing));
            if options.optimize {
                log.book("optimize", finishing);
            }
        }
        Ok(meshed)
    }

    /// `density` as the stages take it. For a map, a size is the scale at which the mean hex is such a cube.
    pub(super) fn scale_or_count(&self, density: Density) -> pipeline::Density {
        match density {
            Density::Scale(scale) => pipeline::Density::Scale(scale),
            Density::Hexes(count) => pipeline::Density::Hexes(count),
            Density::Size(size) if self.graded.is_none() => pipeline::Density::Scale(mean_unit(self.complex()) / size),
            _ => pipeline::Density::Scale(1.0),
        }
    }

    /// Gives an extracted mesh its materials, and puts it on the target's shape if that is not the map's.
    fn adopt(&self, meshed: &mut Meshed) {
        let map = self.complex().map;
        meshed.extraction.set_materials(|tet| self.origin.material(map, tet));
        // A rounded map has no spacing, which would have done this.
        if let Some(plan) = self.plan.as_ref().filter(|_| self.graded.is_none()) {
            plan.layout.adopt(&mut meshed.extraction.mesh, &map.shape);
            meshed.extraction.mesh.anchor(&plan.target.shape);
        }
    }

    /// Adds the sheets that the options ask for, and moves the vertices to their final places.
    fn finish(&self, meshed: &mut Meshed, options: &MeshOptions, stack: Option<&Stack>, optimizes: bool) {
        let target = self.target();
        let mesh = &mut meshed.extraction.mesh;
        verify(|| mesh.validate(&target.shape));
        if options.pad || stack.is_some() {
            meshed.sheets = layers::insert(mesh, &target.shape, options.pad, stack);
        }
        if optimizes && (!meshed.sheets.thickness.is_empty() || !self.is_fitted(meshed)) {
            let settings = Settings {
                fix_boundary: options.fix_boundary,
                is_solid: target.is_solid,
                is_refined: self.graded.is_some() && meshed.quantization().scale >= 1.0,
                ..Settings::default()
            };
            meshed.fit(&target.guides, settings, self.graded.is_none());
        }
        if let Some(stack) = stack {
            layers::split(&mut meshed.extraction.mesh, &mut meshed.sheets, &target.shape, stack);
        }
        verify(|| meshed.extraction.mesh.validate(&target.shape));
    }

    /// Whether a mesh needs no fit: it is a solid's layout itself, or a fair mesh of an exact one.
    fn is_fitted(&self, meshed: &Meshed) -> bool {
        let Some(plan) = self.graded.as_ref().map(|graded| &graded.plan).filter(|plan| plan.target.is_solid) else {
            return false;
        };
        let layout = &plan.layout.mesh.mesh;
        let is_layout = meshed.is_layout && meshed.quantization().scale == 1.0;
        is_layout
            || plan.is_exact
                && quality(meshed.mesh()).score() >= quality(layout).score().clamp(f64::EPSILON, FAIR) * 0.95
    }

    /// The worst hex, for `--min-quality`. A solid's mesh must also be as true to it as the default mesh is.
    fn rating(&self, meshed: &Meshed) -> f64 {
        let score = quality(meshed.mesh()).score();
        match self.default.get() {
            Some((_, default)) if score > 0.0 && !self.judge(meshed).is_as_true_as(default) => score - 1.0,
            _ => score,
        }
    }
}
