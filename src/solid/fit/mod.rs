//! Makes the hexes of a mesh good, with each vertex on its own patch, curve or corner of the solid.

mod capture;
mod reach;
mod relax;
mod settle;

use rayon::prelude::*;

use self::settle::{Plan, Settling};
use super::bound::BoundMesh;
use super::outline::Outline;
use super::verdict::POOR_HEX;
use crate::geometry::Partition;
use crate::mesh::{Anchor, Stars, links};
use crate::optimize::{Guides, Settings, optimize};

/// Anchors give way, at first, where hexes would fall below about this.
const LEVEL: f32 = 0.3;
const REACHING_ROUNDS: usize = 3;
/// A curve is taken up again only if the hexes there stay at least this good, or as good as they were.
const AFFORDABLE: f64 = 0.25;

/// Larger meshes are not settled as a whole once they come from a mesh that was.
const MOST_RESETTLED: usize = 30_000;
/// A mesh whose worst hex is this good is left as it is.
const PERFECT: f64 = 0.99;

/// Fits a mesh that comes from a grid.
pub(super) fn fit(outline: &Outline, bound: &mut BoundMesh) {
    relax::relax(outline, bound);
    let mut fitting = Fitting::new(outline, bound);
    fitting.settle_all();
    fitting.mend();
}

/// Fits a mesh that comes from a fitted one.
pub(crate) fn refit(outline: &Outline, bound: &mut BoundMesh) {
    let (is_small, mut fitting) = (bound.mesh.hexes.len() <= MOST_RESETTLED, Fitting::new(outline, bound));
    if is_small {
        fitting.settle_all();
    }
    fitting.mend();
    if !is_small && fitting.least() < PERFECT {
        let settings = Settings { hopeless: Some(0), ..Settings::default() };
        optimize(&mut bound.mesh, &bound.anchors, &Guides::new(&outline.shape, None), settings);
    }
}

/// Works longer on the worst hexes of a fitted mesh. With a `level`, anchors may give way for that.
pub(super) fn polish(outline: &Outline, bound: &mut BoundMesh, level: Option<f32>) {
    let released = (0..bound.anchors.len()).filter(|&vertex| bound.anchors[vertex] != bound.wanted[vertex]);
    released.for_each(|vertex| _ = bound.goals.entry(vertex as u32).or_insert(bound.mesh.points[vertex].into()));
    let mut fitting = Fitting::new(outline, bound);
    if let Some(level) = level {
        fitting.settle(&fitting.around_poor(f64::from(level) - 0.1, 3), Plan::Release(level), |old, new| new > old);
    }
    for (margin, rings) in [(0.1, 3), (0.05, 3), (0.03, 2)] {
        fitting.raise(margin, rings);
    }
}

fn is_affordable(before: f64, after: f64) -> bool {
    after >= before.min(AFFORDABLE)
}

/// The scaled Jacobian of each hex, but at most 0 if it is folded.
fn scores(bound: &BoundMesh) -> Vec<f64> {
    let mut scores = bound.mesh.scaled_jacobians();
    bound.mesh.inverted_hexes().into_iter().for_each(|hex| scores[hex] = scores[hex].min(0.0));
    scores
}

struct Fitting<'a> {
    outline: &'a Outline,
    bound: &'a mut BoundMesh,
    stars: Stars,
    scores: Vec<f64>,
}

impl<'a> Fitting<'a> {
    fn new(outline: &'a Outline, bound: &'a mut BoundMesh) -> Self {
        Self { outline, stars: Stars::new(bound.mesh.points.len(), &bound.mesh.hexes), scores: scores(bound), bound }
    }

    fn least(&self) -> f64 {
        self.scores.iter().copied().fold(1.0, f64::min)
    }

    fn settle_all(&mut self) {
        if self.least() < PERFECT {
            let rule = |before: f64, after: f64| before < 0.5 || after > before;
            self.settle(&[(0..self.scores.len() as u32).collect()], Plan::Spread, rule);
        }
    }

    /// Works on the poor hexes, with ever more readiness to release vertices, and then on the worst that are left.
    fn mend(&mut self) {
        let better = |before: f64, after: f64| after > before;
        self.settle(&self.around_poor(0.3, 3), Plan::Release(LEVEL), better);
        self.capture(false);
        self.settle(&self.around_poor(0.23, 4), Plan::Release(0.38), better);
        self.settle(&self.around_poor(0.21, 2), Plan::Release(0.5), better);
        for (rings, level) in [(6, 0.4), (3, 0.6), (1, 0.7), (8, 0.5)] {
            self.settle(&self.around_poor(POOR_HEX, rings), Plan::Release(level), better);
        }
        self.capture(true);
        for _ in 0..REACHING_ROUNDS {
            if !self.reach() {
                break;
            }
        }
        self.raise(0.15, 2);
    }

    /// Raises the hexes that are within `margin` of the worst.
    fn raise(&mut self, margin: f64, rings: usize) {
        let parts = self.around_poor((self.least() + margin).min(0.85), rings);
        self.settle(&parts, Plan::Raise, |before, after| after > before);
    }

    /// Settles each of the `parts`, and keeps it if `rule` holds of its least score before and after.
    fn settle(&mut self, parts: &[Vec<u32>], plan: Plan, rule: fn(f64, f64) -> bool) {
        self.settle_with(&self.bound.anchors.clone(), parts, plan, rule);
    }

    fn settle_with(&mut self, anchors: &[Anchor], parts: &[Vec<u32>], plan: Plan, rule: fn(f64, f64) -> bool) {
        let settle = |hexes: &Vec<u32>| {
            let before = hexes.iter().map(|&hex| self.scores[hex as usize]).fold(1.0, f64::min);
            let tied = |vertex: u32| {
                [anchors[vertex as usize], anchors[vertex as usize].min(self.bound.wanted[vertex as usize])]
            };
            let mut settling =
                Settling::new(self.outline, &self.bound.goals, &self.bound.mesh, &self.stars, hexes, tied);
            let scores = settling.run(plan);
            let after = scores.iter().copied().fold(1.0, f64::min);
            rule(before, after).then(|| (settling.into_vertices(), scores))
        };
        let settled: Vec<_> = parts.par_iter().with_max_len(1).map(settle).collect();
        for (hexes, (vertices, scores)) in parts.iter().zip(settled).filter_map(|(hexes, it)| Some((hexes, it?))) {
            hexes.iter().zip(scores).for_each(|(&hex, score)| self.scores[hex as usize] = score);
            for (vertex, point, anchor) in vertices {
                (self.bound.mesh.points[vertex], self.bound.anchors[vertex]) = (point.into(), anchor);
            }
        }
    }

    /// Draws edges onto the stretches of curves that the grid has lost.
    /// The `last` time, released vertices get another chance, and hexes may fall to the brink of being poor.
    fn capture(&mut self, last: bool) {
        let is_released = |vertex: u32| !last && self.bound.wanted[vertex as usize].dimension() < 2;
        let paths = capture::missing_paths(self.outline, self.bound, is_released);
        let (mut anchors, mut hexes) = (self.bound.anchors.clone(), Vec::new());
        for (vertex, curve) in paths.iter().flat_map(|path| path.vertices.iter().map(|&it| (it as usize, path.curve))) {
            if anchors[vertex].dimension() == 2 {
                anchors[vertex] = Anchor::Curve(curve);
                hexes.extend(self.stars.around(vertex as u32));
            }
        }
        let parts = self.around(hexes, 2);
        match last {
            false => self.settle_with(&anchors, &parts, Plan::Release(LEVEL), is_affordable),
            true => self.settle_with(&anchors, &parts, Plan::Release(0.34), |old, new| new > old.min(POOR_HEX)),
        }

        let BoundMesh { anchors, wanted, curves, .. } = self.bound;
        for path in paths {
            path.vertices.iter().for_each(|&it| wanted[it as usize] = wanted[it as usize].min(anchors[it as usize]));
            let held = links(&path.vertices).filter(|edge| edge.iter().all(|&it| anchors[it as usize].dimension() < 2));
            held.for_each(|edge| _ = curves.entry(edge).or_insert(path.curve));
        }
    }

    /// Draws vertices to the places that are too far from the mesh, and tells whether there were any.
    fn reach(&mut self) -> bool {
        let goals = reach::far_places(self.outline, self.bound);
        let hexes: Vec<u32> = goals.keys().flat_map(|&vertex| self.stars.around(vertex)).copied().collect();
        self.bound.goals.extend(&goals);
        self.settle(&self.around(hexes, 2), Plan::Reach, is_affordable);
        !goals.is_empty()
    }

    fn around_poor(&self, below: f64, rings: usize) -> Vec<Vec<u32>> {
        self.around((0..self.scores.len() as u32).filter(|&hex| self.scores[hex as usize] < below).collect(), rings)
    }

    /// The hexes within `rings` layers of those `chosen`, in parts that share no inner vertex.
    fn around(&self, mut chosen: Vec<u32>, rings: usize) -> Vec<Vec<u32>> {
        let hexes = &self.bound.mesh.hexes;
        let (mut is_chosen, mut parts, mut done) = (vec![false; hexes.len()], Partition::new(hexes.len()), 0);
        chosen.retain(|&hex| !std::mem::replace(&mut is_chosen[hex as usize], true));
        for _ in 0..rings {
            for index in std::mem::replace(&mut done, chosen.len())..done {
                for &other in hexes[chosen[index] as usize].iter().flat_map(|&vertex| self.stars.around(vertex)) {
                    parts.join(chosen[index], other);
                    chosen.extend((!std::mem::replace(&mut is_chosen[other as usize], true)).then_some(other));
                }
            }
        }
        let mut chosen: Vec<_> = chosen.into_iter().map(|hex| (parts.find(hex), hex)).collect();
        chosen.sort_unstable();
        chosen.chunk_by(|a, b| a.0 == b.0).map(|part| part.iter().map(|it| it.1).collect()).collect()
    }
}
