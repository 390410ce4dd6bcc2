//! The way of a bare solid: its shape and sizes, and the route whose layout gives the best mesh.

use std::sync::Arc;

use super::blocks::Blocks;
use super::error::Error;
use super::graded::size_field;
use super::log::Log;
use super::options::Options;
use super::refine::refined;
use super::relayout::simplified_layout;
use super::target::Target;
use crate::check::Verdict;
use crate::format::{Contents, Input};
use crate::intake::{self, Solid};
use crate::mesh::{Face, Group, Labels, TetMesh};
use crate::route::{self, Declined, Proposal, Request, Route, Tets};
use crate::shape::{Labelling, Names, Shape};
use crate::simplify::layout_counts;

/// The solid that the triangles or the tets of `contents` make up, and what its meshes are held to.
pub(super) fn take_in(contents: &Contents, options: &Options, log: &mut Log) -> Result<(Solid, Target), Error> {
    log.stage("shape", |log| {
        let labels = if options.ignore_features { Labels::default() } else { contents.labels.clone() };
        let mut labelling = match &contents.input {
            Input::Tets(mesh) => Labelling::of_solid(labels, &mesh.tets),
            _ => Labelling { labels, spans: 0 },
        };
        let (mut solid, warnings) = match &contents.input {
            Input::Triangles(mesh) => match &contents.cad {
                Some(part) => intake::from_cad(mesh, &part.surface, &labelling.labels).map_err(Error::input)?,
                None => intake::from_triangles(mesh, &labelling.labels).map_err(Error::input)?,
            },
            Input::Tets(mesh) => intake::from_tets(mesh, &labelling.labels).map_err(Error::input)?,
            _ => return Err(Error::input("this is not a bare solid")),
        };
        warnings.into_iter().for_each(|warning| log.warn_named(warning));
        if options.cad_faces {
            name_cad_faces(&mut solid)?;
        }
        let shape = Shape::of_solid(&solid, options.sharp_angle.to_radians(), options.tolerance);
        labelling.labels = std::mem::take(&mut solid.labels);
        let names = Names::new(&labelling, &shape, shape.points.len(), |material| shape.volume_of(material));
        Ok((solid, Target::of_solid(shape, names)))
    })
}

/// Makes a surface of each CAD face that is in none.
fn name_cad_faces(solid: &mut Solid) -> Result<(), Error> {
    let cad = solid.cad.as_ref().ok_or_else(|| Error::options("--cad-faces needs a STEP, IGES or BREP file"))?;
    let surfaces = &mut solid.labels.surfaces;
    let named = rustc_hash::FxHashSet::from_iter(surfaces.iter().flat_map(|it| &it.members).map(|face| face.sorted()));
    let mut faces = std::collections::BTreeMap::<u32, Vec<Face>>::new();
    for (&triangle, &face) in solid.triangles.iter().zip(&cad.faces) {
        if !named.contains(&Face::Triangle(triangle).sorted()) {
            faces.entry(face).or_default().push(Face::Triangle(triangle));
        }
    }
    surfaces.extend(faces.into_iter().map(|(face, members)| Group::new(None, Some(format!("face{face}")), members)));
    Ok(())
}

/// The blocks of a solid's layout, with their default mesh.
pub(super) fn decompose(contents: &Contents, options: &Options, mut log: Log) -> Result<Blocks, Error> {
    let (solid, target) = take_in(contents, options, &mut log)?;
    let target = Arc::new(target);
    let field = log.stage("sizes", |_| size_field(&target, options))?;
    let mut proposal = log.stage("route", |log| {
        let found = route::lay_out(&Request {
            shape: &target.shape,
            sizes: &field,
            only: options.route,
            guides: &target.guides,
            judge: &target.judge,
            has_tets: !solid.tets.is_empty(),
            tets: &|| tets(&solid, contents),
            announce: &|step| log.announce(step).map_err(Declined::because),
        });
        log.check_cancelled()?;
        let (proposal, warnings) = found.map_err(|Declined(reason)| match options.route {
            Some(_) => Error::failed(reason).advising("without --route, the others are tried too"),
            None => Error::failed(reason),
        })?;
        warnings.into_iter().for_each(|warning| log.warn(warning));
        Ok(proposal)
    })?;
    let before = options.simplify.then(|| layout_counts(&proposal.layout, &target.shape, options.complex)).flatten();
    // A sweep has no stair steps, and split tets have nothing else. A tangle would spoil every trial.
    let is_valid = proposal.verdict.as_ref().is_none_or(Verdict::is_valid);
    if is_valid && (options.simplify || !matches!(proposal.route, Route::Sweep | Route::Split)) {
        let Proposal { layout, verdict, route, .. } = &proposal;
        let simpler = simplified_layout(layout, verdict.as_ref(), &target, options, options.simplify, &mut log)?;
        if let Some((layout, verdict)) = simpler {
            proposal = Proposal { layout, is_exact: false, verdict: Some(verdict), route: *route };
        }
    }
    let (mut blocks, verdict) = refined(proposal, &target, &field, options, &mut log)?;
    if let Some(before) = before {
        blocks = blocks.simplified_from(before);
    }
    Ok(blocks.with_history(log, verdict.warnings()))
}

fn tets(solid: &Solid, contents: &Contents) -> Result<Tets, Declined> {
    if let Some(part) = &contents.cad {
        let (points, tets) = part.tets().map_err(Declined::because)?;
        let (tets, materials) = tets.into_iter().map(|(tet, body)| (tet, solid.bodies[body as usize])).unzip();
        return Ok(Tets { mesh: TetMesh { points, tets }, materials });
    }
    if solid.tets.is_empty() {
        return Err(Declined::because("it needs a tet mesh or a CAD file, and this is a surface"));
    }
    let (tets, materials) = solid.tets.iter().copied().unzip();
    Ok(Tets { mesh: TetMesh { points: solid.points.clone(), tets }, materials })
}
