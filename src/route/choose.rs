//! Tries the routes on one body until the judge is content, and keeps the best layout.

use std::f64::consts::FRAC_PI_2;

use super::request::{Declined, Proposal, Request, Route};
use super::{field, grid, split, sweep};
use crate::check::{POOR_HEX, Verdict};
use crate::mesh::{Hinges, links};
use crate::shape::Shape;

/// No further route is tried for a layout that breaks no promise, and whose worst hex is twice as good as a poor one.
const FINE: f64 = 0.4;
/// Nor for one that loses only this share, as a grid would too, and whose worst hex is better than a grid's usually is.
const SLIGHT: f64 = 0.02;
const UNBEATEN: f64 = 0.55;
/// Or has this share of what the solid's keenest edge allows.
const KEEN: f64 = 0.9;

struct Way {
    route: Route,
    lay_out: fn(&Request) -> Result<Proposal, Declined>,
    when: When,
}

/// When a route is tried, if the user has not asked for it alone.
#[derive(Clone, Copy)]
enum When {
    /// Unless an earlier one has given a fine layout.
    InTurn,
    /// The same, if the input has tets already. Making them takes longer than most routes do.
    WithTets,
    /// Only if no other has given a sound layout.
    LastResort,
    Never,
}

/// In the order in which they are tried.
const WAYS: [Way; 5] = [
    Way { route: Route::Sweep, lay_out: sweep::lay_out, when: When::InTurn },
    Way { route: Route::Field, lay_out: field::lay_out, when: When::WithTets },
    Way { route: Route::Warp, lay_out: grid::lay_out_warped, when: When::InTurn },
    Way { route: Route::Grid, lay_out: grid::lay_out_straight, when: When::Never },
    Way { route: Route::Split, lay_out: split::lay_out, when: When::LastResort },
];

pub(super) fn choose(request: &Request) -> Result<Proposal, Declined> {
    let mut best: Option<(Proposal, Verdict)> = None;
    let mut reasons = Vec::new();
    for way in &WAYS {
        let verdict = best.as_ref().map(|(_, verdict)| verdict);
        let is_wanted = match (request.only, way.when) {
            (Some(only), _) => only == way.route,
            (None, When::Never) => false,
            (None, When::WithTets) if !request.has_tets => false,
            (None, When::LastResort) => !verdict.is_some_and(Verdict::is_sound),
            (None, When::InTurn | When::WithTets) => !verdict.is_some_and(|verdict| is_enough(verdict, request.shape)),
        };
        if !is_wanted {
            continue;
        }
        (request.announce)(&format!("the {} route", way.route.name()))?;

        match (way.lay_out)(request).and_then(|proposal| judged(proposal, request)) {
            Ok(found) => best = best.into_iter().chain([found]).reduce(Verdict::better),
            Err(Declined(reason)) => reasons.push(format!("the route '{}' found no mesh: {reason}", way.route.name())),
        }
    }
    best.map(|(proposal, verdict)| Proposal { verdict: Some(verdict), ..proposal })
        .ok_or_else(|| Declined(reasons.join("; ")))
}

fn is_enough(verdict: &Verdict, shape: &Shape) -> bool {
    let worst = verdict.quality.score();
    let is_unbeaten = || worst >= UNBEATEN || worst >= (KEEN * keenest_edge(shape).sin()).max(KEEN * KEEN * POOR_HEX);
    verdict.is_fine(FINE) || verdict.is_sound() && verdict.shortfall() < SLIGHT && is_unbeaten()
}

/// The least angle inside the solid at any edge, up to a right one. No hex there scores over its sine.
fn keenest_edge(shape: &Shape) -> f64 {
    let triangles = Vec::from_iter(shape.boundary());
    let hinges = Hinges::new(&shape.points, &triangles);
    shape.sharp.iter().flat_map(|chain| links(chain)).map(|edge| hinges.dihedral(edge)).fold(FRAC_PI_2, f64::min)
}

fn judged(mut proposal: Proposal, request: &Request) -> Result<(Proposal, Verdict), Declined> {
    let verdict = proposal.verdict.take().unwrap_or_else(|| request.judge.judge_layout(&proposal.layout));
    if verdict.is_manifold { Ok((proposal, verdict)) } else { Err(Declined::because("its hexes are no manifold")) }
}
