//! From a density to a finished mesh, with a warning for whatever did not go as asked.

use super::blocks::{Blocks, OwnedMeshed};
use super::error::Error;
use super::layers::warn_of_sheets;
use super::log::Log;
use super::mesh::Mesh;
use super::options::{Density, MeshOptions, Nodes};
use super::sweep::warn_if_cut_short;
use crate::anchored::mid_nodes;
use crate::check::{Quality, Verdict, check_periodic};
use crate::pipeline::{Meshed, Quantization};
use crate::sizes::unmet_sizes;
use crate::warning::{Topic, Warning, WarningKind};

/// The count jumps with the scale, so it may miss by this share without a word.
const COUNT_SLACK: f64 = 0.1;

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
        let (mut meshed, mut verdict) = self.make_and_judge(density, options, &mut log)?;
        if self.needs_default(density, options, &verdict, &mut log) {
            (meshed, verdict) = self.make_and_judge(Density::Default, options, &mut log)?;
        }
        let result = meshed.borrow_dependent();
        let (hexes, limit) = (verdict.hexes as u64, self.rules.max_hexes);
        if hexes > limit {
            return Err(log.named(Error::failed(format!("the mesh has {hexes} hexes, and --max-hexes is {limit}"))));
        }
        if let Density::Quality(wanted) = density {
            require_quality(wanted, result.quantization(), &verdict.quality).map_err(|error| log.named(error))?;
        }

        let target = self.target();
        let anchored = &result.extraction.mesh;
        warn_of_sheets(&result.sheets, options, &mut log);
        warn_of_steps(result, density, &mut log);
        self.warn_of_sizes(result, density, &mut log);
        verdict.warnings().into_iter().for_each(|warning| log.warn(warning));
        check_periodic(&self.origin.periodic, &target.shape, anchored)
            .into_iter()
            .for_each(|warning| log.warn(warning));
        let mut labels = anchored.labels(&target.judge.names);
        labels.map_vertices(Some);
        labels.volumes.retain(|group| !group.members.is_empty());

        let mid_nodes = match options.nodes {
            Nodes::Eight => None,
            nodes => Some(log.stage("curve", |log| {
                let (nodes, warning) = mid_nodes(anchored, &target.shape, nodes == Nodes::TwentySeven);
                warning.into_iter().for_each(|warning| log.warn(warning));
                Ok(nodes)
            })?),
        };
        meshed.with_dependent_mut(|_, meshed| {
            meshed.extraction.mesh.list_boundary(&target.shape, |patch| target.numbers[patch.index()]);
        });
        Ok(Mesh { meshed, blocks: self.clone(), labels, mid_nodes, verdict, log })
    }

    fn make_and_judge(
        &self,
        density: Density,
        options: &MeshOptions,
        log: &mut Log,
    ) -> Result<(OwnedMeshed, Verdict), Error> {
        let meshed = self.make(density, options, log)?;
        let is_same =
            |kept: &OwnedMeshed| kept.borrow_dependent().mesh().points == meshed.borrow_dependent().mesh().points;
        let verdict = match self.kept(density).filter(|(kept, _)| is_same(kept)) {
            Some((_, verdict)) => verdict.clone(),
            None => log.stage("check", |_| Ok(self.judge(meshed.borrow_dependent())))?,
        };
        Ok((meshed, verdict))
    }

    /// Whether a solid's default mesh must take the place of another. The coarsest mesh is written as it comes.
    fn needs_default(&self, density: Density, options: &MeshOptions, verdict: &Verdict, log: &mut Log) -> bool {
        let Some((_, default)) = self.default.get().filter(|(_, default)| default.is_valid()) else { return false };
        if let Density::Quality(wanted) = density {
            return default.quality.score() >= wanted
                && (verdict.quality.score() < wanted || !verdict.is_as_true_as(default));
        }
        if verdict.is_valid() || !options.optimize || density == Density::Scale(0.0) || self.is_default(density) {
            return false;
        }
        let message = format!(
            "the mesh of {} hexes has inverted ones, so this is the solid's default mesh, of {} hexes",
            verdict.hexes, default.hexes
        );
        log.warn(Warning::loss(Topic::Size, message).at(verdict.quality.worst.first().map(|worst| worst.position)));
        true
    }

    fn warn_of_sizes(&self, meshed: &Meshed, density: Density, log: &mut Log) {
        let is_default = self.is_default(density);
        let graded = self.graded.as_ref();
        graded
            .filter(|_| is_default)
            .and_then(|it| it.warning.clone())
            .into_iter()
            .for_each(|warning| log.warn(warning));
        let plain = match density {
            Density::Size(size) => Some(size),
            _ if is_default => graded.and_then(|graded| graded.plan.base.size()),
            // A scale or a count scales the sizes, which are then no promise.
            _ => return,
        };
        let field = graded.map(|graded| &graded.plan.field);
        unmet_sizes(&meshed.extraction.mesh.mesh, plain, field).into_iter().for_each(|warning| log.warn(warning));
    }
}

fn require_quality(wanted: f64, quantization: &Quantization, quality: &Quality) -> Result<(), Error> {
    let Some(worst) = quality.worst.first().filter(|_| quality.score() < wanted) else { return Ok(()) };
    let Quantization { hexes, scale, timed_out, .. } = quantization;
    let when = if *timed_out { " within the time limit" } else { "" };
    Err(Error::failed(format!(
        "no mesh of quality {wanted} was found{when}. The best has {hexes} hexes, and --scale {scale} writes it; \
         its worst is {worst}"
    )))
}

fn warn_of_steps(meshed: &Meshed, density: Density, log: &mut Log) {
    let quantization = meshed.quantization();
    warn_if_cut_short(quantization, log);
    if meshed.fell_back() {
        let message = "zero arcs changed the topology, so this mesh was made with --min-arc 1";
        log.warn(Warning::note(WarningKind::Solver, message));
    }
    if let Density::Hexes(wanted) = density
        && (quantization.hexes as f64 / wanted as f64 - 1.0).abs() > COUNT_SLACK
    {
        let nearest = if quantization.scale == 0.0 { "even the coarsest mesh" } else { "the nearest mesh" };
        let message = format!("{wanted} hexes were asked for, but {nearest} has {}", quantization.hexes);
        log.warn(Warning::loss(Topic::Size, message));
    }
}
