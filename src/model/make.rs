//! Makes a mesh at any density, and warns of whatever did not go as asked.

use std::time::{Duration, Instant};

use super::blocks::Blocks;
use super::carry::{check_periodic, join_patches};
use super::error::Error;
use super::layers::{stack, warn_of_sheets};
use super::log::Log;
use super::mesh::{Mesh, OwnedMeshed};
use super::options::{Density, MeshOptions, Nodes};
use super::quadratic::{mid_nodes, projector};
use super::size::scale_or_count;
use super::sweep::warn_if_cut_short;
use crate::check::{Quality, measure_curves, quality};
use crate::geometry::Bounds;
use crate::layers;
use crate::mesh::{MidNodes, Projector, Shape};
use crate::pipeline::{Meshed, OptimizeOptions, Quantization};
use crate::warning::{Topic, Warning, WarningKind};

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
        if let Some(fitter) = &self.origin.fitter {
            let mesh = meshed.borrow_dependent().mesh();
            if self.is_first_mesh(density) {
                fitter.review_first(&mut log);
            } else if !fitter.review(mesh, density, options.optimize && self.rounding.is_none(), &mut log) {
                meshed = self.extract(Density::Default, options, &mut log)?;
                fitter.review_first(&mut log);
            }
        }
        let result = meshed.borrow_dependent();
        let (hexes, limit) = (result.mesh().hexes.len() as u64, self.rules.max_hexes);
        if hexes > limit {
            return Err(log.named(Error::failed(format!(
                "with its layers the mesh has {hexes} hexes, and --max-hexes is {limit}"
            ))));
        }
        warn_of_sheets(&result.extraction.sheets, options, &mut log);
        let quality = log.stage("check", |_| Ok(quality(result.mesh())))?;
        if let Density::Quality(wanted) = density {
            require_quality(wanted, result.quantization(), &quality).map_err(|error| log.named(error))?;
        }
        warn_of_compromises(result, density, &quality, &mut log);
        warn_of_unmarked_edges(result, &self.complex().map.shape, &mut log);
        let (map, origin) = (self.complex().map, &self.origin);
        let (labels, loss) = origin.carrier.carry(map, &result.extraction);
        loss.into_iter().chain(check_periodic(&origin.periodic, &map.shape, result.mesh())).for_each(|it| log.warn(it));
        let mid_nodes = match options.nodes {
            Nodes::Eight => None,
            nodes => Some(log.stage("curve", |log| Ok(self.mid_nodes(result, nodes, log)))?),
        };
        let patches = join_patches(&map.shape, origin.borders.as_deref(), origin.sharp_angle.to_radians());
        meshed.with_dependent_mut(|_, meshed| {
            meshed.extraction.mesh.boundary.iter_mut().for_each(|(_, patch)| *patch = patches[*patch as usize]);
        });
        Ok(Mesh { meshed, blocks: self.clone(), labels, mid_nodes, quality, log })
    }

    /// A solid's first mesh is finished already.
    fn is_first_mesh(&self, density: Density) -> bool {
        self.origin.fitter.is_some()
            && self.rounding.is_none()
            && matches!(density, Density::Default | Density::Scale(1.0))
    }

    fn extract(&self, density: Density, options: &MeshOptions, log: &mut Log) -> Result<OwnedMeshed, Error> {
        let optimizes = options.optimize || matches!(density, Density::Quality(_));
        let stack =
            options.layers.as_ref().map(|layers| stack(self, layers)).transpose().map_err(|it| log.named(it))?;
        let shape = &self.complex().map.shape;
        let project = (options.pad || stack.is_some()).then(|| projector(shape));
        let mut finishing = Duration::ZERO;
        let mut finish = |meshed: &mut Meshed| {
            let start = Instant::now();
            if let Some(project) = &project {
                layers::insert(&mut meshed.extraction, shape, project, options.pad, stack.as_ref());
            }
            let is_acceptable = match &self.origin.fitter {
                _ if self.is_first_mesh(density) && meshed.extraction.sheets.thickness.is_empty() => true,
                _ if optimizes => log.announce("optimize").is_ok() && self.finish(meshed, options),
                Some(fitter) => fitter.finish(meshed, shape, false),
                None => true,
            };
            if let Some(stack) = &stack {
                layers::split(&mut meshed.extraction, &*self.projector(), stack);
            }
            finishing += start.elapsed();
            is_acceptable
        };
        log.announce("extract")?;
        let (start, plain) = (Instant::now(), scale_or_count(density, self.complex()));
        let meshed = OwnedMeshed::try_new(self.dial.clone(), |dial| {
            dial.with_mesher(density, self.rules, |mesher| match density {
                Density::Quality(wanted) => mesher.coarsest_rated(wanted, |meshed| match finish(meshed) {
                    true => quality(meshed.mesh()).score(),
                    // Nothing ends the search sooner than a success.
                    false if options.progress.is_cancelled() => f64::INFINITY,
                    false => quality(meshed.mesh()).score() - 1.0,
                }),
                _ if self.is_first_mesh(density) || !optimizes => mesher.mesh(plain).map(|mut meshed| {
                    finish(&mut meshed);
                    meshed
                }),
                _ => mesher.mesh_optimized(plain, |meshed| _ = finish(meshed)),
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

    /// Moves the vertices of an extracted mesh to their final places, and tells whether it keeps the input's shape.
    fn finish(&self, meshed: &mut Meshed, options: &MeshOptions) -> bool {
        if let Some(fitter) = &self.origin.fitter {
            return fitter.finish(meshed, &self.complex().map.shape, !options.fix_boundary);
        }
        meshed.optimize_with(OptimizeOptions {
            fix_boundary: options.fix_boundary,
            sharp_angle: self.origin.sharp_angle,
        });
        true
    }

    /// Onto the input itself, which for a solid is not the shape of its map.
    fn projector(&self) -> Box<Projector<'_>> {
        let shape = &self.complex().map.shape;
        match &self.origin.fitter {
            Some(fitter) => Box::new(fitter.projector(shape)),
            None => Box::new(projector(shape)),
        }
    }

    fn mid_nodes(&self, meshed: &Meshed, nodes: Nodes, log: &mut Log) -> MidNodes {
        let project = &*self.projector();
        let (nodes, warning) = mid_nodes(meshed.mesh(), &meshed.extraction.marks, nodes == Nodes::TwentySeven, project);
        warning.into_iter().for_each(|warning| log.warn(warning));
        nodes
    }
}

fn require_quality(wanted: f64, quantization: &Quantization, quality: &Quality) -> Result<(), Error> {
    let Some(worst) = quality.worst.first().filter(|_| quality.score() < wanted) else {
        return Ok(());
    };
    let Quantization { hexes, scale, timed_out, .. } = quantization;
    let when = if *timed_out { " within the time limit" } else { "" };
    Err(Error::failed(format!(
        "no mesh of quality {wanted} was found{when}. The best has {hexes} hexes, and --scale {scale} writes it; \
         its worst is {worst}"
    )))
}

fn warn_of_compromises(meshed: &Meshed, density: Density, quality: &Quality, log: &mut Log) {
    let (quantization, hexes) = (meshed.quantization(), meshed.mesh().hexes.len());
    warn_if_cut_short(quantization, log);
    if meshed.fell_back() {
        let message = "zero arcs changed the topology, so this mesh was made with --min-arc 1";
        log.warn(Warning::note(WarningKind::Solver, message));
    }
    if let Density::Hexes(wanted) = density
        && (quantization.hexes as f64 / wanted as f64 - 1.0).abs() > WARNING_SHARE
    {
        let nearest = if quantization.scale == 0.0 { "even the coarsest mesh" } else { "the nearest mesh" };
        let message = format!("{wanted} hexes were asked for, but {nearest} has {}", quantization.hexes);
        log.warn(Warning::loss(Topic::Size, message));
    }
    if let (inverted @ 1.., Some(worst)) = (quality.inverted, quality.worst.first()) {
        let message = format!("{inverted} of {hexes} hexes are inverted; the worst is {worst}");
        log.warn(Warning::loss(Topic::Inverted, message).at([worst.position]));
    }
    if (meshed.volume_ratio() - 1.0).abs() > WARNING_SHARE {
        let percent = 100.0 * meshed.volume_ratio();
        let message = format!("the mesh is too coarse for the shape: it has {percent:.0}% of the input's volume");
        log.warn(Warning::loss(Topic::Distance, message));
    }
}

/// A map need not follow the sharp edges of its surface, and its mesh then cuts across them.
fn warn_of_unmarked_edges(meshed: &Meshed, shape: &Shape, log: &mut Log) {
    let (mesh, chains @ [_, ..]) = (meshed.mesh(), &meshed.extraction.unmarked_chains[..]) else { return };
    let (quads, bounds) =
        (Vec::from_iter(mesh.boundary.iter().map(|it| it.0)), Bounds::of(shape.points.iter().copied()));
    let mut lost = measure_curves(mesh, &quads, &shape.points, chains, bounds.diagonal(), None);
    lost.retain(|curve| curve.lost);
    if let Some(worst) = lost.first() {
        let message = format!(
            "the mesh cuts across sharp curves that the input does not mark as features (such curves: {}); {worst}",
            lost.len()
        );
        log.warn(Warning::loss(Topic::Distance, message).at(lost.iter().map(|curve| curve.position)));
    }
}
