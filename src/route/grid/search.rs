//! Tries grids until the judge is content.

use rayon::prelude::*;

use super::cells::lay_grid;
use super::outline::Outline;
use super::warp::{Bend, Lattice, Warp};
use crate::anchored::AnchoredMesh;
use crate::check::Verdict;
use crate::fit::{Goals, fit_loose, polish};
use crate::route::request::{Declined, Proposal, Request, Route};

/// Grids that are tried side by side, and the worst hex of a mesh that needs none finer.
const ROUNDS: [([(Bend, f64); 2], f64); 5] = [
    ([(Bend::Broad, 3_000.0), (Bend::Full, 3_500.0)], 0.6),
    ([(Bend::Broad, 8_000.0), (Bend::Full, 7_000.0)], 0.5),
    ([(Bend::Mild, 10_000.0), (Bend::Slight, 12_000.0)], 0.45),
    ([(Bend::Broad, 18_000.0), (Bend::Mild, 21_000.0)], 0.2),
    ([(Bend::Full, 40_000.0), (Bend::Slight, 40_000.0)], 0.0),
];
/// The chosen mesh is polished, and then anchors may give way for a worst hex that is so much better each time.
const GAINS: [f32; 5] = [0.2, 0.2, 0.14, 0.14, 0.1];
/// No anchor gives way for hexes that are this good.
const GOOD_ENOUGH: f32 = 0.5;

/// A fitted layout, as the judge sees it.
#[derive(Clone)]
struct Attempt {
    route: Route,
    layout: AnchoredMesh,
    goals: Goals,
    verdict: Verdict,
}

pub(super) fn search(request: &Request, may_warp: bool) -> Result<Proposal, Declined> {
    let outline = Outline::new(request.shape);
    let lattice = Lattice::new(&outline);
    let warps = if may_warp && !lattice.is_polycube() { lattice.warps() } else { vec![lattice.unwarped()] };
    let route = if may_warp && (warps.len() > 1 || request.is_only) { Route::Warp } else { Route::Grid };
    let attempt = |&(bend, cells): &(Bend, f64), topology: Option<&[i64]>| {
        let warp: &Warp = &warps[(bend as usize).min(warps.len() - 1)];
        let (mut layout, boxes) = lay_grid(&outline, topology, &lattice, warp, request.shape.size_for(cells))?;
        let goals = fit_loose(&mut layout, request.guides, boxes);
        Some(Attempt { verdict: request.judge.judge_layout(&layout), route, layout, goals })
    };
    let mut best: Option<Attempt> = None;
    for (round, (grids, enough)) in ROUNDS.into_iter().enumerate() {
        (request.announce)(&format!("grids of {} cells", grids[1].1))?;
        let attempts: Vec<_> = grids.par_iter().filter_map(|grid| attempt(grid, Some(&request.judge.shells))).collect();
        best = best.into_iter().chain(attempts).reduce(better);
        if best.as_ref().is_some_and(|it| it.verdict.is_fine(enough) || round >= 3 && it.verdict.is_sound()) {
            break;
        }
    }
    // A mesh without some tiny hole is of more use than none.
    let best = best.or_else(|| attempt(&ROUNDS[2].0[0], None));
    let best = best.ok_or_else(|| Declined::because("the solid is too thin or too slender for a grid"))?;
    (request.announce)("polish")?;
    let Attempt { route, layout, .. } = polished(best, request);
    Ok(Proposal { route, layout, is_exact: false })
}

/// The first, of equals.
fn better(best: Attempt, other: Attempt) -> Attempt {
    if other.verdict.rank() > best.verdict.rank() { other } else { best }
}

fn polished(mut best: Attempt, request: &Request) -> Attempt {
    let mut refused = None;
    for gain in [None].into_iter().chain(GAINS.map(Some)) {
        let worst = best.verdict.quality.score() as f32;
        if gain.is_some() && (worst > GOOD_ENOUGH || gain == refused) {
            continue;
        }
        let mut layout = best.layout.clone();
        polish(&mut layout, request.guides, &best.goals, gain.map(|gain| worst + gain));
        let verdict = request.judge.judge_layout(&layout);
        if verdict.rank() > best.verdict.rank() {
            best = Attempt { layout, verdict, ..best };
        } else {
            refused = gain;
        }
    }
    best
}
