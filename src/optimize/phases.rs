//! The schedule: which energy is lowered where, and for how long.
//!
//! Efforts are counts of evaluations, never times, so that the result does not depend on the machine.

use rayon::prelude::*;

use super::energy::{Distortion, Rest, Skew};
use super::region::Region;
use super::state::{State, least};

/// The evaluations of one descent over the whole mesh, and of one around its worst hexes.
const WIDE_EFFORT: usize = 25;
const NARROW_EFFORT: usize = 40;

/// A hex below this is all but inverted, and worth a fresh start.
const POOR: f32 = 0.1;
const FRESH_STARTS: usize = 8;
/// Fresh starts end once they have been spent on this many hexes, and on as many again as the mesh has.
const FRESH_HEXES: usize = 2000;

impl State<'_> {
    /// Runs `job` on each of the disjoint `parts`, in parallel, and takes over what it returns.
    fn improve(&mut self, parts: &[Vec<u32>], job: impl for<'s> Fn(&'s Self, &[u32]) -> Option<Region<'s>> + Sync) {
        let outcome = |hexes: &Vec<u32>| job(self, hexes).map(|region| (region.vertices(), region.scores()));
        let outcomes: Vec<_> = parts.par_iter().with_max_len(1).map(outcome).collect();
        self.round += 1;
        for (hexes, outcome) in parts.iter().zip(outcomes) {
            let Some((vertices, scores)) = outcome else { continue };
            vertices.into_iter().for_each(|(index, vertex)| self.vertices[index as usize] = vertex);
            hexes.iter().zip(scores).for_each(|(&hex, score)| self.scores[hex as usize] = score);
        }
    }
}

/// Evens out the sizes and shapes of all hexes, which also removes most tangles.
pub(super) fn smooth(state: &mut State) {
    // Vertices on the cuts between parts stay, so a second round cuts elsewhere.
    for _ in 0..2 {
        let parts = state.everywhere();
        state.improve(&parts, |state, hexes| {
            let mut region = Region::new(state, hexes, Rest::Evened);
            region.descend(Distortion { softness: 0.7, volume: 0.5 }, WIDE_EFFORT);
            Some(region)
        });
    }
}

/// Works on ever wider neighbourhoods of the inverted hexes.
pub(super) fn untangle(state: &mut State) {
    for rings in 2..5 {
        if state.least_score() > 0.0 {
            return;
        }
        let parts = state.around_worst(0.0, rings);
        state.improve(&parts, |state, hexes| {
            let mut region = Region::new(state, hexes, Rest::Evened);
            stiffen(&mut region);
            Some(region)
        });
    }
}

/// Hardens the barrier at inversion until no hex is behind it.
fn stiffen(region: &mut Region) {
    let mut softness = 0.2;
    while softness > 1e-3 && least(&region.scores()) <= 0.0 {
        region.descend(Distortion { softness, volume: 0.2 }, NARROW_EFFORT);
        softness *= 0.4;
    }
}

/// Brings all angles nearer to right ones.
pub(super) fn square(state: &mut State) {
    for _ in 0..2 {
        let parts = state.everywhere();
        state.improve(&parts, |state, hexes| {
            let mut region = Region::new(state, hexes, Rest::AsIs);
            region.descend(Skew { level: 0.6, sharpness: 8.0, mean: 0.05, length: 0.01 }, WIDE_EFFORT);
            Some(region)
        });
    }
}

/// Lowers an ever sharper soft minimum around the worst hexes.
pub(super) fn raise(state: &mut State) {
    for sharpness in sharpnesses() {
        let level = state.least_score();
        // Better hexes than these feel less than a twentieth of the force on the worst.
        let parts = state.around_worst(level + 3.0 / sharpness, 2);
        state.improve(&parts, |state, hexes| {
            let mut region = Region::new(state, hexes, Rest::AsIs);
            region.descend(soft_minimum(level, sharpness), NARROW_EFFORT);
            Some(region).filter(|region| least(&region.scores()) >= state.least_of(hexes))
        });
    }
}

fn sharpnesses() -> impl Iterator<Item = f32> {
    std::iter::successors(Some(20.0), |sharpness| Some(1.6 * sharpness)).take(6)
}

fn soft_minimum(level: f32, sharpness: f32) -> Skew {
    Skew { level, sharpness, mean: 0.003, length: 0.001 }
}

/// A descent can end with a hex folded flat. This shakes such places, and keeps what then settles better.
pub(super) fn rescue(state: &mut State) {
    let mut budget = FRESH_HEXES + state.hexes.len();
    for start in 0..FRESH_STARTS {
        let parts = state.around_worst(POOR, 2 + start / 2);
        let Some(rest) = budget.checked_sub(parts.iter().map(Vec::len).sum()) else { return };
        budget = rest;
        state.improve(&parts, |state, hexes| {
            let mut region = Region::new(state, hexes, [Rest::Cube, Rest::Evened][start % 2]);
            region.shake(start as u64, 0.1 * (1 + start) as f32);
            region.descend(Distortion { softness: 0.5, volume: 0.2 }, NARROW_EFFORT);
            stiffen(&mut region);
            for sharpness in sharpnesses() {
                region.descend(soft_minimum(least(&region.scores()), sharpness), NARROW_EFFORT);
            }
            Some(region).filter(|region| least(&region.scores()) > state.least_of(hexes))
        });
    }
}
