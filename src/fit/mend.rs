//! The schedule of the springs: it mends the places where hexes are poor or the shape is missed, one by one.

use rayon::prelude::*;

use super::release::{Plan, Tied};
use super::state::{State, least};
use super::{capture, reach};
use crate::check::{FLAT_HEX, POOR_HEX};
use crate::mesh::{links, sorted};
use crate::shape::Anchor;

const POOR: f32 = POOR_HEX as f32;
/// Anchors give way, at first, where hexes would fall below about this: half as good again as a poor hex.
const LEVEL: f32 = 1.5 * POOR;
/// For the hexes below each score, the rings to work on and the level at which anchors give way. A descent can end in
/// a tangle, so the widths vary, and the level rises until something lets go.
const ESCALATION: [(f32, usize, f32); 6] =
    [(0.23, 4, 0.38), (0.21, 2, 0.5), (POOR, 6, 0.4), (POOR, 3, 0.6), (POOR, 1, 0.7), (POOR, 8, 0.5)];
/// The rings round inverted hexes that come loose, and the strength of their springs.
const LOOSENING: [(usize, f64); 12] = [
    (1, 0.4),
    (2, 0.4),
    (1, 0.1),
    (2, 0.1),
    (3, 0.1),
    (2, 0.02),
    (3, 0.02),
    (1, 0.005),
    (4, 0.005),
    (2, 1e-4),
    (3, 1e-4),
    (7, 1e-4),
];

const FLAT: f32 = FLAT_HEX as f32;
/// Releasing is slow, and once it has been tried on so many hexes, what is left is hopeless. Small parts go on.
const MOST_RELEASED: usize = 25_000;
const SMALL_PART: usize = 400;
/// Each round draws one vertex to a bump, which may uncover the next.
const REACHING_ROUNDS: usize = 3;
/// Hexes that are this good are not worth raising.
const GOOD: f32 = 0.85;

/// A hex counts e times as much as one that is better by the reciprocal of this.
const SHARPNESS: f32 = 25.0;
/// An inverted hex counts for this many that are all but inverted.
const INVERTED: f32 = 10.0;

/// By the scores of a part before and after.
type Rule = fn(&[f32], &[f32]) -> bool;
const IS_RAISED: Rule = |before, after| least(after) > least(before);
/// One hopeless hex must not stand in the way of the others in its part.
const IS_BETTER: Rule = |before, after| blame(after) < blame(before);

fn is_affordable(floor: f32) -> impl Fn(&[f32], &[f32]) -> bool {
    move |before, after| {
        least(after) >= floor || IS_BETTER(before, after) || least(after) >= least(before) && least(before) > 0.0
    }
}

fn blame(scores: &[f32]) -> f32 {
    scores.iter().map(|&score| if score > 0.0 { (-SHARPNESS * score).exp() } else { INVERTED * (1.0 - score) }).sum()
}

/// In a layout, the shape is worth any hex that stays a quarter above poor.
const AFFORDABLE: f32 = 1.25 * POOR;
/// In a finished mesh, it is worth this much of the worst hex, and any that stays fair.
const NOISE: f32 = 0.03;
const FAIR: f32 = 0.6;
/// The hexes that are this near to the worst get a last fresh start, unless they are as good as solvers like them.
const NEAR_WORST: f32 = 0.08;
const RETIED: f32 = 0.5;

impl State<'_> {
    /// Evens out the whole mesh. One that is fair already takes the result only if that is better.
    pub fn spread_all(&mut self) {
        let all = [Vec::from_iter(0..self.scores.len() as u32)];
        self.tie(&all, Plan::Spread, |before, after| least(before) < 0.5 || IS_RAISED(before, after));
    }

    /// Works on the poor hexes, with ever more readiness to release vertices, then on what is missed of the shape, and
    /// then on the worst hexes that are left.
    pub fn mend(&mut self) {
        self.tie(&self.around_poor(LEVEL, 3), Plan::Release(LEVEL), IS_BETTER);
        self.capture(false, LEVEL, AFFORDABLE);
        self.escalate();
        self.retie(POOR);
        self.capture(true, 1.7 * POOR, 1.1 * POOR);
        self.reach(true, AFFORDABLE);
        self.raise_worst(0.15, 2);
    }

    /// The same for a refined layout. That has weighed the shape against its hexes already, so they may not fall now.
    pub fn mend_refined(&mut self) {
        self.pin_released();
        self.tie(&self.around_poor(LEVEL, 3), Plan::Release(LEVEL), IS_BETTER);
        self.retie(LEVEL);
        self.recall_adrift();
        self.escalate();
        if self.least_score() < FAIR {
            self.polish(None);
            self.retie((self.least_score() + NEAR_WORST).min(RETIED));
            self.polish(None);
        }
        let floor = (self.least_score() - NOISE).clamp(AFFORDABLE, FAIR);
        self.capture(true, LEVEL, floor);
        self.reach(false, floor);
        self.raise_worst(0.05, 3);
    }

    /// Starts afresh round the hexes below a score. A vertex that was released for one hex can be in the way of others.
    fn retie(&mut self, below: f32) {
        let goals = std::mem::take(&mut self.goals);
        for rings in [3, 5] {
            let parts = self.around_poor(below, rings);
            self.thicken(&parts.concat());
            self.tie_to(&self.mesh.wanted_anchors(), &parts, Plan::Afresh, IS_BETTER);
        }
        self.goals = goals;
    }

    /// Finer hexes may bear the surface where those of the layout could not.
    fn recall_adrift(&mut self) {
        for rings in [2, 4] {
            let hexes =
                Vec::from_iter(self.mesh.adrift().into_iter().flat_map(|vertex| self.stars.around(vertex)).copied());
            self.tie_to(&self.mesh.wanted_anchors(), &self.around(&hexes, rings), Plan::Afresh, |_, after| {
                least(after) > 0.0
            });
        }
    }

    fn escalate(&mut self) {
        for (below, rings, level) in ESCALATION {
            self.tie(&self.around_poor(below, rings), Plan::Release(level), IS_BETTER);
        }
    }

    pub fn polish(&mut self, level: Option<f32>) {
        if let Some(level) = level {
            // Springs stretch a little before hexes reach the level.
            self.tie(&self.around_poor(level - 0.1, 3), Plan::Release(level), IS_BETTER);
        }
        for (margin, rings) in [(0.1, 3), (0.05, 3), (0.03, 2)] {
            self.raise_worst(margin, rings);
        }
    }

    /// Untangles what [`Self::mend`] could not, by letting vertices leave the surface.
    pub fn loosen(&mut self) {
        let flat = |scores: &[f32]| scores.iter().filter(|&&score| score <= FLAT).count();
        for (rings, strength) in LOOSENING {
            let parts = self.around_poor(FLAT, rings);
            self.thicken(&parts.concat());
            self.tie(&parts, Plan::Loosen(strength), |before, after| {
                flat(after) < flat(before) || IS_BETTER(before, after)
            });
        }
    }

    /// Keeps released vertices where they are, since that is as near to their anchors as they could get.
    pub fn pin_released(&mut self) {
        for (vertex, wanted) in (0..).zip(self.mesh.wanted_anchors()) {
            if wanted != self.mesh.anchors[vertex as usize] {
                self.goals.entry(vertex).or_insert(self.mesh.point(vertex));
            }
        }
    }

    /// Raises the hexes that are within `margin` of the worst.
    fn raise_worst(&mut self, margin: f32, rings: usize) {
        self.tie(&self.around_poor((self.least_score() + margin).min(GOOD), rings), Plan::Raise, IS_RAISED);
    }

    fn tie(&mut self, parts: &[Vec<u32>], plan: Plan, rule: impl Fn(&[f32], &[f32]) -> bool + Sync) {
        self.tie_to(&self.mesh.anchors.clone(), parts, plan, rule);
    }

    /// Carries out `plan` on each of the `parts`, with springs to `anchors`, and keeps the result if `rule` holds.
    fn tie_to(
        &mut self,
        anchors: &[Anchor],
        parts: &[Vec<u32>],
        plan: Plan,
        rule: impl Fn(&[f32], &[f32]) -> bool + Sync,
    ) {
        let mut parts = Vec::from_iter(parts);
        if matches!(plan, Plan::Release(_) | Plan::Afresh) {
            parts.retain(|part| part.len() <= SMALL_PART || self.released < MOST_RELEASED);
            self.released += parts.iter().map(|part| part.len()).sum::<usize>();
        }
        if parts.is_empty() {
            return;
        }
        let wanted = self.mesh.wanted_anchors();
        let outcome = |hexes: &&Vec<u32>| {
            let mut tied = Tied::new(self, hexes, anchors, &wanted);
            let scores = tied.run(plan);
            let before = Vec::from_iter(hexes.iter().map(|&hex| self.scores[hex as usize]));
            rule(&before, &scores).then(|| (tied.into_vertices(), scores))
        };
        let outcomes: Vec<_> = parts.par_iter().with_max_len(1).map(outcome).collect();
        for (hexes, outcome) in parts.iter().zip(outcomes) {
            let Some((vertices, scores)) = outcome else { continue };
            hexes.iter().zip(scores).for_each(|(&hex, score)| self.scores[hex as usize] = score);
            for (vertex, point, anchor) in vertices {
                self.mesh.mesh.points[vertex] = point.into();
                self.mesh.anchors[vertex] = anchor;
            }
        }
    }

    /// Draws edges onto the stretches of curves that the mesh misses.
    ///
    /// The `last` time, released vertices get another chance.
    fn capture(&mut self, last: bool, level: f32, floor: f32) {
        let wanted = self.mesh.wanted_anchors();
        let is_barred = |vertex: u32| !last && wanted[vertex as usize].dimension() < 2;
        let paths = capture::missing_paths(&self.guides.shape, self.mesh, is_barred);
        let mut anchors = self.mesh.anchors.clone();
        let mut hexes = Vec::new();
        for path in &paths {
            for &vertex in &path.vertices {
                if anchors[vertex as usize].dimension() == 2 {
                    anchors[vertex as usize] = Anchor::Curve(path.curve);
                    hexes.extend(self.stars.around(vertex));
                }
            }
        }
        let parts = self.around(&hexes, 2);

        self.tie_to(&anchors, &parts, Plan::Release(level), is_affordable(floor));
        let mut known = rustc_hash::FxHashSet::from_iter(self.mesh.edges.iter().map(|&(edge, _)| sorted(edge)));
        for path in paths {
            let is_held = |edge: &[u32; 2]| edge.iter().all(|&end| self.mesh.anchors[end as usize].dimension() < 2);
            let new = Vec::from_iter(links(&path.vertices).filter(|edge| is_held(edge) && known.insert(*edge)));
            self.mesh.edges.extend(new.into_iter().map(|edge| (edge, path.curve)));
        }
    }

    /// Draws vertices to the places that are too far from the mesh.
    fn reach(&mut self, is_layout: bool, floor: f32) {
        for _ in 0..REACHING_ROUNDS {
            let goals = reach::far_places(&self.guides.shape, self.mesh, is_layout);
            if goals.is_empty() {
                return;
            }
            let hexes = Vec::from_iter(goals.keys().flat_map(|&vertex| self.stars.around(vertex)).copied());
            self.goals.extend(&goals);
            self.tie(&self.around(&hexes, 2), Plan::Reach, is_affordable(floor));
        }
    }

    fn around_poor(&self, below: f32, rings: usize) -> Vec<Vec<u32>> {
        self.around(&self.worst_first(below), rings)
    }
}
