//! Blocks that come from a layout: that of a map with sizes at places, or any that is simplified.

use std::sync::Arc;

use super::blocks::Blocks;
use super::error::Error;
use super::graded::{Plan, size_field};
use super::log::Log;
use super::options::{Density, MeshOptions, Options};
use super::target::Target;
use crate::anchored::AnchoredMesh;
use crate::check::Verdict;
use crate::extract::Layout;
use crate::simplify::{Simplified, Simplifier, counts};
use crate::sizes::Base;

/// A map is simplified on a mesh of about this size: fine enough to be judged, and quick to fit again and again.
const TRIAL_HEXES: u64 = 4000;

impl Blocks {
    /// Takes the mesh of a map, as the map places it, for a layout.
    pub(super) fn with_sizes(&self, options: &Options) -> Result<Self, Error> {
        let mut log = self.log.clone();
        let layout = self.unfitted(options.sizes.plain.map_or(Density::Default, Density::Size), &mut log)?.0;
        self.of_layout(layout, Base::Default, options, &mut log)
    }

    /// The blocks of a map, after its singular arcs have merged and cancelled.
    pub(super) fn simplified(self, options: &Options) -> Result<Self, Error> {
        let mut log = self.log.clone();
        let (layout, scale) = self.unfitted(Density::Hexes(TRIAL_HEXES), &mut log)?;
        let map = self.complex().map;
        let target = self.origin.target_within(map, options.tolerance.or(Some(map.shape.tolerance)));
        // Scale 1 stays the density of the map. At scale 0, the layout was the coarsest mesh already.
        let base = Base::Steps(if scale > 0.0 { scale.recip() } else { 1.0 });
        let simpler = simplified_layout(&layout, None, &target, options, true, &mut log)?;
        let simpler = simpler.map(|(layout, _)| self.of_layout(layout, base, options, &mut log)).transpose()?;
        // The map itself may have been traced more luckily than its mesh.
        let before = counts(self.complex());
        let blocks = match simpler.filter(|simpler| counts(simpler.complex()) < before) {
            Some(simpler) => simpler,
            None if options.sizes.are_local() => self.with_sizes(options)?,
            None => self.clone().with_history(log, Vec::new()),
        };
        Ok(blocks.simplified_from(before))
    }

    /// Keeps the figures for the report.
    pub(super) fn simplified_from(mut self, before: [usize; 2]) -> Self {
        let after = counts(self.complex());
        self.simplified = Some(Simplified { blocks: [before[0], after[0]], singular_arcs: [before[1], after[1]] });
        self
    }

    /// With its scale.
    fn unfitted(&self, density: Density, log: &mut Log) -> Result<(AnchoredMesh, f64), Error> {
        let unfitted = MeshOptions { optimize: false, progress: log.progress.clone(), ..MeshOptions::default() };
        let meshed = self.make(density, &unfitted, log)?;
        let meshed = meshed.borrow_dependent();
        Ok((meshed.extraction.mesh.clone(), meshed.quantization().scale))
    }

    /// `base` holds unless the user has given a size.
    fn of_layout(&self, layout: AnchoredMesh, base: Base, options: &Options, log: &mut Log) -> Result<Self, Error> {
        let target = Arc::new(self.origin.target(self.complex().map));
        let field = log.stage("sizes", |_| size_field(&target, options))?;
        let is_periodic = !self.origin.periodic.is_empty();
        let layout = Arc::new(Layout::new(layout, target.shape.clone(), is_periodic));
        let base = options.sizes.plain.map_or(base, Base::Size);
        let plan = Plan { layout, target, field, route: None, is_exact: false, base };
        let mut blocks = Self::of_plan(plan, options, log)?;
        Arc::get_mut(&mut blocks.origin).expect("it is new").periodic = self.origin.periodic.clone();
        Ok(blocks)
    }
}

/// `None` if it is as simple as it gets.
pub(super) fn simplified_layout(
    layout: &AnchoredMesh,
    verdict: Option<&Verdict>,
    target: &Target,
    options: &Options,
    is_thorough: bool,
    log: &mut Log,
) -> Result<Option<(AnchoredMesh, Verdict)>, Error> {
    log.stage("simplify", |log| {
        let Target { guides, judge, is_solid, .. } = target;
        let is_cancelled = &|| log.progress.is_cancelled();
        let found =
            Simplifier { guides, judge, complex: options.complex, is_solid: *is_solid, is_thorough, is_cancelled }
                .simplify(layout, verdict);
        log.check_cancelled().map(|()| found)
    })
}
