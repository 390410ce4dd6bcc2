//! Separate bodies are laid out apart and side by side, each by its own best route.

use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::choose::choose;
use super::request::{Declined, Proposal, Request, Tets};
use crate::anchored::AnchoredMesh;
use crate::check::Judge;
use crate::fit::Guides;
use crate::geometry::{Partition, spelled};
use crate::mesh::TetMesh;
use crate::shape::{Anchor, Body, Names, Shape};
use crate::warning::{Topic, Warning};

/// The layout of all bodies that have one, under the route of the largest, and a warning for each that has none.
pub(crate) fn lay_out(request: &Request) -> Result<(Proposal, Vec<Warning>), Declined> {
    let mut bodies = Vec::from_iter(request.shape.bodies());
    if bodies.len() < 2 {
        let proposal = choose(request)?;
        let warnings = Vec::from_iter(proposal.warning());
        return Ok((proposal, warnings));
    }
    bodies.sort_by(|a, b| b.shape.volume.total_cmp(&a.shape.volume));
    let all_tets = OnceLock::new();
    let of_body = |body: &Body| {
        let shape = Arc::new(body.shape.clone());
        let judge = Judge::new(shape.clone(), Names::default(), &shape.sharp, Some(shape.tolerance));
        let guides = Guides::new(shape.clone(), None);
        let tets = || {
            crate::geometry::lazily(&all_tets, request.tets)
                .as_ref()
                .map(|all| tets_of(&shape, all))
                .map_err(Clone::clone)
        };
        choose(&Request { shape: &shape, judge: &judge, guides: &guides, tets: &tets, ..*request })
    };
    let proposals: Vec<_> = bodies.par_iter().with_max_len(1).map(of_body).collect();
    let Some(route) = proposals.iter().flatten().map(|proposal| proposal.route).next() else {
        return Err(proposals.into_iter().find_map(Result::err).expect("there are bodies"));
    };

    let mut whole = Proposal { route, layout: AnchoredMesh::default(), is_exact: true, verdict: None };
    let mut warnings = Vec::new();
    for (body, proposal) in bodies.iter().zip(proposals) {
        match proposal {
            Ok(proposal) => {
                whole.is_exact &= proposal.is_exact;
                warnings.extend(proposal.warning());
                append(&mut whole.layout, proposal.layout, body);
            }
            Err(Declined(reason)) => {
                let place = body.shape.triangles().next().map(|first| body.shape.point(first[0]));
                let message = format!("the body at {} is left out: {reason}", spelled(place.unwrap_or_default()));
                warnings.push(Warning::loss(Topic::Body, message).at(place));
            }
        }
    }
    Ok((whole, warnings))
}

/// The tets that are connected to a body's surface.
fn tets_of(body: &Shape, all: &Tets) -> Tets {
    let mut parts = Partition::new(all.mesh.points.len());
    all.mesh.tets.iter().for_each(|tet| tet.iter().for_each(|&vertex| _ = parts.join(tet[0], vertex)));
    let own = FxHashSet::from_iter(body.triangles().map(|triangle| parts.find(triangle[0])));
    let chosen = all.mesh.tets.iter().zip(&all.materials).filter(|(tet, _)| own.contains(&parts.find(tet[0])));
    let (tets, materials) = chosen.map(|(&tet, &material)| (tet, material)).unzip();
    Tets { mesh: TetMesh { points: all.mesh.points.clone(), tets }, materials }
}

fn append(whole: &mut AnchoredMesh, own: AnchoredMesh, body: &Body) {
    let first = whole.mesh.points.len() as u32;
    let shifted = |vertex: u32| first + vertex;
    whole.mesh.points.extend(own.mesh.points);
    whole.mesh.hexes.extend(own.mesh.hexes.iter().map(|hex| hex.map(shifted)));
    whole.materials.extend(own.materials);
    whole.quads.extend(own.quads.iter().map(|&(quad, patch)| (quad.map(shifted), body.patches[patch])));
    whole.edges.extend(own.edges.iter().map(|&(edge, curve)| (edge.map(shifted), body.curves[curve])));
    whole.corners.extend(own.corners.iter().map(|&(vertex, corner)| (shifted(vertex), body.corners[corner])));
    whole.anchors.extend(own.anchors.iter().map(|&anchor| match anchor {
        Anchor::Corner(corner) => Anchor::Corner(body.corners[corner]),
        Anchor::Curve(curve) => Anchor::Curve(body.curves[curve]),
        Anchor::Patch(patch) => Anchor::Patch(body.patches[patch]),
        Anchor::Free => Anchor::Free,
    }));
}
