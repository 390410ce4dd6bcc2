//! Chooses a grid: a coarse one with planes at the solid's details, and more planes wherever the judge finds a loss.

use rayon::prelude::*;

use super::cells::{Placed, Warped};
use super::outline::Outline;
use super::warp::{Bend, Lattice};
use crate::anchored::AnchoredMesh;
use crate::check::Verdict;
use crate::fit::{Goals, fit_loose, polish};
use crate::knob;
use crate::route::request::{Declined, Proposal, Request, Route};
use crate::sizes::Source;

/// No one warp suits all solids, so each round tries two, side by side.
const ROUNDS: [[Bend; 2]; 3] = [[Bend::Broad, Bend::Full], [Bend::Mild, Bend::Full], [Bend::Broad, Bend::Slight]];
/// The chosen mesh is polished, and then anchors may give way for a worst hex that is so much better each time.
const GAINS: [f32; 2] = [0.2, 0.12];
/// No anchor gives way for hexes that are this good.
const GOOD_ENOUGH: f32 = 0.5;

/// A fitted layout, as the judge sees it.
struct Attempt {
    layout: AnchoredMesh,
    goals: Goals,
    verdict: Verdict,
}

pub(super) fn search(request: &Request, may_warp: bool) -> Result<Proposal, Declined> {
    let start = std::time::Instant::now();
    let outline = Outline::new(request.shape);
    let lattice = Lattice::new(&outline);
    let warps = if may_warp && !lattice.is_polycube() { lattice.warps() } else { vec![lattice.unwarped()] };
    let route = if may_warp && (warps.len() > 1 || request.only.is_some()) { Route::Warp } else { Route::Grid };
    let warped = |bend: Bend| Warped {
        outline: &outline,
        lattice: &lattice,
        warp: &warps[(bend as usize).min(warps.len() - 1)],
    };
    let debug = knob("DEBUG", 0.0) > 0.0;
    if debug {
        eprintln!("warps {:.2}", start.elapsed().as_secs_f64());
    }

    let mut best: Option<Attempt> = None;
    let mut mends = Vec::new();
    let mut cells = knob("CELLS", 2000.0);
    for (round, bends) in ROUNDS.into_iter().enumerate().take(knob("ROUNDS", 3.0) as usize) {
        (request.announce)(&format!("grids, round {}", round + 1))?;
        let attempt = |(side, bend): (usize, Bend)| {
            let start = std::time::Instant::now();
            // Where the cells miss the topology, finer ones are cheap to try.
            let placed = [1.0, 1.6, 2.6, 4.2].into_iter().find_map(|factor| {
                let size = request.shape.size_for(cells * factor * (1.0 + 0.2 * side as f64));
                warped(bend).lay_grid(size, sources(request, size, &mends), Some(&request.judge.shells))
            })?;
            let laid = start.elapsed().as_secs_f64();
            let attempt = fitted(placed, request);
            if debug {
                show(
                    &format!("{round} {bend:?} laid {laid:.2} all {:.2}", start.elapsed().as_secs_f64()),
                    &attempt.verdict,
                );
            }
            Some(attempt)
        };
        let attempts: Vec<_> = bends.into_par_iter().enumerate().filter_map(attempt).collect();
        best = best.into_iter().chain(attempts).reduce(better);
        if let Some(Attempt { verdict, .. }) = &best {
            let patience = round as f64;
            if verdict.is_sound()
                && verdict.shortfall() <= knob("SHORT", 0.03) * (1.0 + patience)
                && verdict.quality.score() >= 0.5 - 0.15 * patience
            {
                break;
            }
            let size = request.shape.size_for(cells) / knob("FINER", 2.0);
            mends.extend(
                verdict
                    .places()
                    .into_iter()
                    .take(knob("PLACES", 12.0) as usize)
                    .map(|place| Source::even([place; 3], 0.0, size)),
            );
        }
        cells *= knob("MORE", 2.2);
    }
    // A mesh without some tiny hole is of more use than none.
    let best = best.or_else(|| {
        let size = request.shape.size_for(cells);
        Some(fitted(warped(Bend::Full).lay_grid(size, sources(request, size, &[]), None)?, request))
    });
    let best = best.ok_or_else(|| Declined::because("the solid is too thin or too slender for a grid"))?;
    (request.announce)("polish")?;
    let start = std::time::Instant::now();
    let best = polished(best, request);
    if debug {
        show(&format!("polished {:.2}", start.elapsed().as_secs_f64()), &best.verdict);
    }
    Ok(Proposal { route, layout: best.layout, is_exact: false, verdict: Some(best.verdict) })
}

pub fn show(what: &str, v: &Verdict) {
    if knob("DEBUG", 0.0) == 0.0 {
        return;
    }
    eprintln!(
        "{what}: {} hexes worst {:.2} inv {} gap {:.1} sharp {:.3} faces {}/{} vol {:.3}",
        v.hexes,
        v.quality.score(),
        v.quality.inverted,
        v.gap().distance / v.tolerance.unwrap_or(1.0),
        v.sharp.share,
        v.faces.places.len(),
        v.faces.count,
        v.volume_ratio
    );
}

/// A layout has a few cells at each detail, and leaves the rest of their steps to the sheets.
fn sources(request: &Request, size: f64, mends: &[Source]) -> Vec<Source> {
    let details = request.sizes.details().iter().chain(request.sizes.given());
    let coarse = details.map(|source| source.scaled(knob("COARSE", 4.0).max(size / knob("FLOOR", 4.0) / source.least)));
    coarse.chain(mends.iter().cloned()).filter(|source| source.least < size).collect()
}

fn fitted(Placed { mesh: mut layout, boxes }: Placed, request: &Request) -> Attempt {
    let start = std::time::Instant::now();
    let goals = fit_loose(&mut layout, request.guides, boxes);
    if knob("DEBUG", 0.0) > 1.0 {
        eprintln!("  fit {:.2}", start.elapsed().as_secs_f64());
    }
    Attempt { verdict: request.judge.judge_layout(&layout), layout, goals }
}

/// The first, of equals.
fn better(best: Attempt, other: Attempt) -> Attempt {
    if other.verdict.rank() > best.verdict.rank() { other } else { best }
}

fn polished(best: Attempt, request: &Request) -> Attempt {
    let worst = best.verdict.quality.score() as f32;
    let levels = GAINS.map(|gain| Some(worst + gain)).into_iter().filter(|_| worst < GOOD_ENOUGH);
    let attempt = |level: Option<f32>| {
        let mut layout = best.layout.clone();
        polish(&mut layout, request.guides, &best.goals, level);
        Attempt { verdict: request.judge.judge_layout(&layout), layout, goals: Goals::new() }
    };
    let attempts: Vec<_> = Vec::from_iter([None].into_iter().chain(levels)).into_par_iter().map(attempt).collect();
    attempts.into_iter().fold(best, better)
}
