//! The way of a bare solid: to a first hex mesh, and from each later mesh back onto the true surface.

use std::fmt;

use super::error::Error;
use super::log::Log;
use super::losses::warn_of_losses;
use super::options::{Density, Options};
use crate::format::{Contents, Input};
use crate::geometry::Vector;
use crate::intake;
use crate::mesh::{Anchor, HexFeatures, HexMesh, Labels, Shape};
use crate::optimize::{self, Guides, Settings, Sizes};
use crate::pipeline::Meshed;
use crate::solid::{Extracted, Grade, Landmarks, Route, Target, Verdict, refit};
use crate::warning::{Topic, Warning};

/// A mesh of a solid, fitted to it. It goes on like hex input.
pub(super) struct FirstMesh {
    pub mesh: HexMesh,
    /// The solid's labels, on `mesh`.
    pub labels: Labels,
    /// The edges of `mesh` that stand for curves, and its vertices for corners. No others are looked for.
    pub sharp: HexFeatures,
    pub fitter: Fitter,
}

/// The solid that the triangles or the tets of `contents` make up.
pub(super) fn target(contents: &Contents, options: &Options, log: &mut Log) -> Result<Target, Error> {
    log.stage("shape", |log| {
        let (solid, warnings) = match &contents.input {
            Input::Triangles(mesh) => match &contents.cad {
                Some(part) => intake::from_cad(mesh, &part.surface, &contents.labels).map_err(Error::input)?,
                None => intake::from_triangles(mesh, &contents.labels).map_err(Error::input)?,
            },
            Input::Tets(mesh) => intake::from_tets(mesh, &contents.labels).map_err(Error::input)?,
            _ => return Err(Error::input("this is not a bare solid")),
        };
        warnings.iter().for_each(|warning| log.warn_of_input(warning));
        let sharp_angle = if options.ignore_features { 180.0 } else { options.sharp_angle };
        Ok(Target::new(solid, sharp_angle, options.tolerance))
    })
}

pub(super) fn first_mesh(contents: &Contents, options: &Options, log: &mut Log) -> Result<FirstMesh, Error> {
    let target = target(contents, options, log)?;
    let first = log.stage("route", |log| {
        let found = target.first_mesh(options.route, |step| log.announce(step))?;
        found.filter(|found| found.verdict.is_manifold).ok_or_else(|| no_mesh(&target, options.route))
    })?;
    let (labels, losses) = target.labels_on(&first.bound);
    losses.into_iter().for_each(|loss| log.warn(Warning::loss(Topic::Label, loss)));
    let (sharp, landmarks) = (first.bound.features(), Landmarks::of_mesh(&first.bound));
    let fitter = Fitter { route: first.route, first: first.verdict, target, landmarks };
    Ok(FirstMesh { mesh: first.bound.mesh, labels, sharp, fitter })
}

fn no_mesh(target: &Target, route: Option<Route>) -> Error {
    match route {
        Some(route @ (Route::Field | Route::Split)) if target.solid.tets.is_empty() => {
            Error::failed(format!("the route '{}' needs a tet mesh or a CAD file, and this is a surface", route.name()))
        }
        Some(route) => Error::failed(format!("the route '{}' found no mesh", route.name()))
            .advising("without --route, the others are tried too"),
        None => Error::failed("no route found a mesh; the solid may be too thin or too slender for a grid")
            .advising("a tet mesh or a STEP file of it always gives a mesh"),
    }
}

/// Finishes the meshes that are extracted from the complex of a first mesh.
pub(super) struct Fitter {
    /// The route that gave the first mesh.
    pub route: Route,
    first: Verdict,
    pub target: Target,
    landmarks: Landmarks,
}

impl fmt::Debug for Fitter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Fitter").field("route", &self.route).finish_non_exhaustive()
    }
}

impl Fitter {
    /// Moves the vertices of `meshed` onto the solid, and optimizes them if asked to. Tells whether it keeps the
    /// tolerance as well as the first mesh does.
    pub fn finish(&self, meshed: &mut Meshed, shape: &Shape, optimize: bool) -> bool {
        let extraction = &mut meshed.extraction;
        let (quads, edges) = (&extraction.marks.quads, &extraction.marks.edges);
        let mut bound =
            self.landmarks.bind(&self.target.outline, &Extracted { mesh: &extraction.mesh, shape, quads, edges });
        if optimize {
            refit(&self.target.outline, &mut bound);
            if let sheet @ [_, ..] = &extraction.sheets.thickness[..] {
                let (guides, sizes) = (Guides::new(&self.target.outline.shape, None), Sizes::Keep(&[]));
                optimize::optimize(
                    &mut bound.mesh,
                    &bound.anchors,
                    &guides,
                    Settings { sizes, sheet, ..Settings::default() },
                );
            }
        }
        let is_near = self.target.judge(&bound).is_as_near_as(&self.first);
        extraction.mesh.points = bound.mesh.points;
        is_near
    }

    /// Warns of what the first mesh has lost.
    pub fn review_first(&self, log: &mut Log) {
        if self.route == Route::Split {
            let message =
                "each tet was split into four hexes, the last resort; they are valid, but skewed and unstructured";
            log.warn(Warning::loss(Topic::Inverted, message));
        }
        warn_of_losses(&self.first, log);
    }

    /// Warns of what another mesh has lost. Returns `false` if the first mesh must take its place.
    pub fn review(&self, mesh: &HexMesh, density: Density, may_replace: bool, log: &mut Log) -> bool {
        let verdict = self.target.judge_boundary(mesh);
        let fault = match density {
            _ if !may_replace || self.first.grade() == Grade::Broken => None,
            Density::Scale(0.0) => None,
            Density::Quality(wanted) => {
                let fails = verdict.quality.score() < wanted || !verdict.is_as_near_as(&self.first);
                if fails && self.first.quality.score() >= wanted {
                    return false;
                }
                None
            }
            _ => verdict.quality.worst.first().filter(|_| verdict.grade() == Grade::Broken),
        };
        if let Some(worst) = fault {
            let (hexes, first) = (verdict.hexes, self.first.hexes);
            let message = format!(
                "the mesh of {hexes} hexes has inverted ones, so this is the solid's first mesh, of {first} hexes"
            );
            log.warn(Warning::loss(Topic::Size, message).at([worst.position]));
        } else {
            warn_of_losses(&verdict, log);
        }
        fault.is_none()
    }

    /// The nearest point on the solid, for an anchor of the first mesh's `shape`.
    pub fn projector(&self, shape: &Shape) -> impl Fn(Anchor, Vector) -> Vector + Sync + use<'_> {
        let anchors = self.landmarks.anchors_of(shape);
        move |anchor, point| self.target.nearest(anchors.get(&anchor).map_or(&[], Vec::as_slice), point)
    }
}
