//! Chooses a grid: a coarse one with planes at the solid's details, and more planes wherever the judge finds a loss.

use rayon::prelude::*;

use super::cells::{Placed, Warped};
use super::outline::Outline;
use super::tensor::Grading;
use super::warp::{Bend, Lattice};
use crate::anchored::AnchoredMesh;
use crate::check::{FLAT_HEX, Verdict};
use crate::fit::{Goals, fit_loose, loosen, polish};
use crate::route::request::{Declined, Proposal, Request, Route};
use crate::sizes::Source;

struct Round {
    /// No one warp suits all solids, so each round tries two, side by side.
    bends: [Bend; 2],
    /// As many plain cells would fill the solid.
    cells: f64,
    /// The search ends with a grid that loses no more than this share, and whose worst hex is this good. Later rounds
    /// cost more and gain less, so it gets easier to please.
    shortfall: f64,
    worst: f64,
}

const ROUNDS: [Round; 3] = [
    Round { bends: [Bend::Broad, Bend::Full], cells: 2000.0, shortfall: 0.03, worst: 0.5 },
    Round { bends: [Bend::Mild, Bend::Full], cells: 4400.0, shortfall: 0.06, worst: 0.35 },
    Round { bends: [Bend::Broad, Bend::Slight], cells: 9700.0, shortfall: 1.0, worst: 0.0 },
];
/// The search also ends if a round has raised the worst hex by less than this, or once so many hexes have been fitted.
const LEAST_GAIN: f64 = 0.05;
const MOST_SPENT: usize = 60_000;
/// Where the cells miss the topology, so many times as many are cheap to try, since nothing has been fitted yet.
const MORE_CELLS: [f64; 4] = [1.0, 1.6, 2.6, 4.2];
/// The second grid of a round has this many times the cells, so that its planes fall elsewhere.
const OTHER_CELLS: f64 = 1.2;
/// Cells are halved round at most this many places of a round. Each adds planes through the whole part.
const MOST_MENDS: usize = 12;
/// A cell at a detail is this many of its steps long, which is one for each quarter of a hole. But no detail makes
/// cells more than this many times as fine as the plain ones.
const STEPS_IN_CELL: f64 = 4.0;
/// The chosen mesh is polished, and then anchors may give way for a worst hex that is so much better each time.
const GAINS: [f32; 2] = [0.2, 0.12];
/// No anchor gives way for hexes that are this good.
const GOOD_ENOUGH: f32 = 0.5;

/// A fitted layout, as the judge sees it.
struct Attempt {
    layout: AnchoredMesh,
    goals: Goals,
    boxes: Vec<[f32; 3]>,
    verdict: Verdict,
}

pub(super) fn search(request: &Request, may_warp: bool) -> Result<Proposal, Declined> {
    let outline = Outline::new(request.shape);
    let lattice = Lattice::new(&outline);
    let warps = if may_warp && !lattice.is_polycube() { lattice.warps() } else { vec![lattice.unwarped()] };
    let route = if may_warp && (warps.len() > 1 || request.only.is_some()) { Route::Warp } else { Route::Grid };
    let grid = |bend: Bend, cells: f64, mends: Option<&[Source]>, topology: Option<&[i64]>| {
        let warped =
            Warped { outline: &outline, lattice: &lattice, warp: &warps[(bend as usize).min(warps.len() - 1)] };
        let size = request.shape.size_for(cells);
        let sources = mends.map_or(Vec::new(), |mends| sources(request, size, mends));
        warped.lay_grid(cells, Grading { size, sources, bluntness: 1.0 }, topology)
    };

    let mut best: Option<Attempt> = None;
    let mut mends = Vec::new();
    let mut spent = 0;
    for (number, round) in (1..).zip(&ROUNDS) {
        (request.announce)(&format!("grids, round {number}"))?;
        // Without planes at its details, a grid loses those, but it seldom tangles.
        let has_tangled = best.as_ref().is_some_and(|best| !best.verdict.is_valid());
        let attempt = |side: usize| {
            let details = (side == 0 || !has_tangled).then_some(&mends[..]);
            let mut finer = MORE_CELLS.into_iter().map(|factor| factor * round.cells * [1.0, OTHER_CELLS][side]);
            Some(fitted(
                finer.find_map(|cells| grid(round.bends[side], cells, details, Some(&request.judge.shells)))?,
                request,
            ))
        };
        let attempts: Vec<_> = (0..2).into_par_iter().filter_map(attempt).collect();
        spent += attempts.iter().map(|it| it.verdict.hexes).sum::<usize>();
        // Where a corner of the solid limits the worst hex, or all grids lose the same, finer grids gain nothing.
        let is_stuck = best.as_ref().is_some_and(|Attempt { verdict: best, .. }| {
            let is_alike = |it: &Attempt| (it.verdict.shortfall() - best.shortfall()).abs() < ROUNDS[0].shortfall / 2.0;
            (best.shortfall() <= ROUNDS[0].shortfall || attempts.len() == 2 && attempts.iter().all(is_alike))
                && attempts.iter().all(|it| it.verdict.quality.score() < best.quality.score() + LEAST_GAIN)
        });
        best = best.into_iter().chain(attempts).reduce(better);
        let Some(Attempt { verdict, .. }) = &best else { continue };
        let is_good = verdict.shortfall() <= round.shortfall && verdict.quality.score() >= round.worst;
        let is_spent = spent > MOST_SPENT && (verdict.is_sound() || number > 1);
        if is_spent || verdict.is_sound() && (is_good || is_stuck) {
            break;
        }
        let size = request.shape.size_for(round.cells) / 2.0;
        mends.extend(verdict.places().into_iter().take(MOST_MENDS).map(|place| Source::even([place; 3], 0.0, size)));
    }
    // A mesh without some tiny hole is of more use than none.
    let best = best.or_else(|| Some(fitted(grid(Bend::Full, 2.0 * ROUNDS[2].cells, None, None)?, request)));
    let best = best.ok_or_else(|| Declined::because("the solid is too thin or too slender for a grid"))?;
    (request.announce)("polish")?;
    let best = polished(best, request);
    Ok(Proposal { route, layout: best.layout, is_exact: false, verdict: Some(best.verdict) })
}

/// A layout has a few cells at each detail, and leaves the rest of their steps to the sheets.
fn sources(request: &Request, size: f64, mends: &[Source]) -> Vec<Source> {
    let details = request.sizes.details().iter().chain(request.sizes.given());
    let coarse = details.map(|source| source.scaled(STEPS_IN_CELL.max(size / STEPS_IN_CELL / source.least)));
    coarse.chain(mends.iter().cloned()).filter(|source| source.least < size).collect()
}

fn fitted(Placed { mesh: mut layout, boxes }: Placed, request: &Request) -> Attempt {
    let goals = fit_loose(&mut layout, request.guides, boxes.clone());
    let verdict = request.judge.judge_layout(&layout);
    Attempt { verdict, layout, goals, boxes }
}

/// The first, of equals.
fn better(best: Attempt, other: Attempt) -> Attempt {
    if other.verdict.rank() > best.verdict.rank() { other } else { best }
}

fn polished(mut best: Attempt, request: &Request) -> Attempt {
    if best.verdict.quality.score() < FLAT_HEX {
        loosen(&mut best.layout, request.guides, best.boxes.clone());
        return Attempt { verdict: request.judge.judge_layout(&best.layout), ..best };
    }
    let worst = best.verdict.quality.score() as f32;
    let attempt = |gain: f32| {
        let mut layout = best.layout.clone();
        polish(&mut layout, request.guides, &best.goals, worst + gain);
        let verdict = request.judge.judge_layout(&layout);
        Attempt { verdict, layout, goals: Goals::new(), boxes: Vec::new() }
    };
    let attempts: Vec<_> = GAINS.into_par_iter().filter(|_| worst < GOOD_ENOUGH).map(attempt).collect();
    attempts.into_iter().fold(best, better)
}
