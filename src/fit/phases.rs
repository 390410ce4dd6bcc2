//! The schedule of the walk: which energy is lowered where, and for how long.
//!
//! Efforts are counts of evaluations, never times, so that the result does not depend on the machine.

use rayon::prelude::*;

use super::energy::{Distortion, Skew};
use super::state::{Rest, Rule, State, least};
use super::submesh::Submesh;

/// The evaluations of one descent over the whole mesh, and of one around its worst hexes.
const WIDE_EFFORT: usize = 25;
const NARROW_EFFORT: usize = 40;

/// A mesh whose worst hex is this good gains little from a better one.
const GOOD: f32 = 0.7;

/// A hex below this is all but inverted, and worth a fresh start.
const POOR: f32 = 0.1;
const FRESH_STARTS: usize = 8;
/// Fresh starts end once they have been spent on this many hexes, and on as many again as a small mesh has.
const FRESH_HEXES: usize = 2000;

const SOFT: Distortion = Distortion { softness: 0.7, volume: 0.5 };

pub(super) fn run(state: &mut State) {
    let limit = limit(state);
    smooth(state);
    yield_sizes(state);
    untangle(state);

    square(state, limit);
    untangle(state);
    raise(state, limit);
    rescue(state);
}

const ALWAYS: Rule = |_, _| true;

/// Runs `job` on each of the disjoint `parts`, in parallel.
fn improve(state: &mut State, parts: &[Vec<u32>], rest: Rest, rule: Rule, job: impl Fn(&mut Submesh) + Sync) {
    let outcome = |hexes: &Vec<u32>| {
        let mut submesh = Submesh::new(state, hexes, rest);
        job(&mut submesh);
        let scores = submesh.scores();
        (submesh.were_folded(), rule(state.least_of(hexes), least(&scores)).then(|| (submesh.vertices(), scores)))
    };
    let outcomes: Vec<_> = parts.par_iter().with_max_len(1).map(outcome).collect();
    state.round += 1;
    for (hexes, (were_folded, outcome)) in parts.iter().zip(outcomes) {
        hexes.iter().zip(were_folded).for_each(|(&hex, was_folded)| state.were_folded[hex as usize] = was_folded);
        let Some((vertices, scores)) = outcome else { continue };
        for (index, vertex) in vertices {
            state.mesh.mesh.points[index as usize] = vertex.point.into();
            state.footholds[index as usize] = vertex.foothold;
        }
        hexes.iter().zip(scores).for_each(|(&hex, score)| state.scores[hex as usize] = score);
    }
}

/// Brings all hexes nearer to their rest shapes, which also removes most tangles.
fn smooth(state: &mut State) {
    // Vertices on the cuts between parts stay, so a second round cuts elsewhere.
    for _ in 0..2 {
        improve(state, &state.everywhere(), Rest::Evened, ALWAYS, |submesh| {
            submesh.descend(SOFT, WIDE_EFFORT);
        });
    }
}

/// Gives up the sizes that were to be kept where hexes cannot be valid with them.
fn yield_sizes(state: &mut State) {
    for rings in [2, 4] {
        improve(state, &state.around_worst(0.0, rings), Rest::Evened, |_, after| after > 0.0, stiffen);
    }
    let parts = state.around_worst(0.0, 3);
    if !parts.is_empty() {
        state.even_out(&parts.concat());
        improve(state, &parts, Rest::Evened, ALWAYS, |submesh| submesh.descend(SOFT, 2 * WIDE_EFFORT));
    }
}

/// Works on ever wider neighbourhoods of the inverted hexes.
fn untangle(state: &mut State) {
    for rings in 2..5 {
        if state.inverted() == 0 {
            return;
        }
        improve(state, &state.around_worst(0.0, rings), Rest::Evened, ALWAYS, stiffen);
    }
}

/// Hardens the barrier at inversion until no hex is behind it.
fn stiffen(submesh: &mut Submesh) {
    let mut softness = 0.2;
    while softness > 1e-3 && least(&submesh.scores()) <= 0.0 {
        submesh.descend(Distortion { softness, volume: 0.2 }, NARROW_EFFORT);
        softness *= 0.4;
    }
}

/// The better a mesh is at the start, the less its angles are worth a large change of the sizes that it should keep.
/// Those of a poor mesh are partly an accident.
fn limit(state: &State) -> f32 {
    2000.0 * (state.least_score() - GOOD).max(0.0).powi(2)
}

/// Brings all angles nearer to right ones.
fn square(state: &mut State, limit: f32) {
    for _ in 0..2 {
        improve(state, &state.everywhere(), Rest::AsIs, ALWAYS, |submesh| {
            submesh.descend(Skew { level: 0.6, sharpness: 8.0, mean: 0.05, length: 0.01, limit }, WIDE_EFFORT);
        });
    }
}

/// Lowers an ever sharper soft minimum around the worst hexes.
fn raise(state: &mut State, limit: f32) {
    for sharpness in sharpnesses() {
        let level = state.least_score();
        let energy = Skew { limit, ..soft_minimum(level, sharpness) };
        // Better hexes than these feel less than a twentieth of the force on the worst.
        let parts = state.around_worst(level + 3.0 / sharpness, 2);
        improve(
            state,
            &parts,
            Rest::AsIs,
            |before, after| after >= before,
            |submesh| {
                submesh.descend(energy, NARROW_EFFORT);
            },
        );
    }
}

fn sharpnesses() -> impl Iterator<Item = f32> {
    std::iter::successors(Some(20.0), |sharpness| Some(1.6 * sharpness)).take(6)
}

fn soft_minimum(level: f32, sharpness: f32) -> Skew {
    Skew { level, sharpness, mean: 0.003, length: 0.001, limit: 0.0 }
}

/// A descent can end with a hex pressed flat. This shakes such places, and keeps what then settles better.
fn rescue(state: &mut State) {
    let mut budget = FRESH_HEXES + state.hexes().len().min(state.budget() / 4);
    for start in 0..FRESH_STARTS {
        let parts = state.around_worst(POOR, 2 + start / 2);
        let Some(left) = budget.checked_sub(parts.iter().map(Vec::len).sum()) else { return };
        budget = left;
        improve(
            state,
            &parts,
            [Rest::Cube, Rest::Evened][start % 2],
            |before, after| after > before,
            |submesh| {
                submesh.shake(start as u64, 0.1 * (1 + start) as f32);
                submesh.descend(Distortion { softness: 0.5, volume: 0.2 }, NARROW_EFFORT);
                stiffen(submesh);
                for sharpness in sharpnesses() {
                    let level = least(&submesh.scores());
                    submesh.descend(soft_minimum(level, sharpness), NARROW_EFFORT);
                }
            },
        );
    }
}
