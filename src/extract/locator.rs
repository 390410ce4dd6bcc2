//! Finds the tet that holds a point, among tets in space or in a block's chart.

use std::array::from_fn;

use crate::geometry::{Bounds, BoxTree, Vector};

pub(super) type Tet = [[f64; 3]; 4];

/// The boxes of tets.
pub(super) struct Locator {
    tree: BoxTree,
    /// How far rounding can have put a point outside every tet.
    margin: f64,
}

impl Locator {
    pub fn new(tets: impl Iterator<Item = Tet>) -> Self {
        let mut reach: f64 = 0.0;
        let boxes = tets.map(Bounds::of).inspect(|bounds| reach = reach.max(bounds.low.amax()).max(bounds.high.amax()));
        Self { tree: BoxTree::new(boxes), margin: 1e-12 * reach }
    }

    /// The tet that holds `point` best among those near it, and the point's barycentric weights.
    /// A weight is negative if the point lies outside that tet.
    pub fn find(&self, point: [f64; 3], corners: impl Fn(usize) -> Tet) -> Option<(usize, [f64; 4])> {
        let mut best: Option<(f64, usize, [f64; 4])> = None;
        for tet in self.tree.overlapping(Bounds::of([point]).grown(self.margin)) {
            let weights = barycentric(&corners(tet as usize), point);
            let depth = weights.into_iter().fold(f64::INFINITY, f64::min);
            if weights.iter().all(|weight| weight.is_finite()) && best.is_none_or(|(deepest, ..)| depth > deepest) {
                best = Some((depth, tet as usize, weights));
                if depth >= 0.0 {
                    break;
                }
            }
        }
        best.map(|(_, tet, weights)| (tet, weights))
    }
}

pub(super) fn barycentric(tet: &Tet, point: [f64; 3]) -> [f64; 4] {
    let [a, b, c, d] = tet.map(|corner| Vector::from(corner) - Vector::from(point));
    let (ab, cd) = (a.cross(&b), c.cross(&d));
    let volumes = [b.dot(&cd), -a.dot(&cd), d.dot(&ab), -c.dot(&ab)];
    let total: f64 = volumes.iter().sum();
    volumes.map(|volume| volume / total)
}

/// The point with these barycentric weights.
pub(super) fn blend(tet: &Tet, weights: [f64; 4]) -> [f64; 3] {
    // Taken from the heaviest corner, so that a coordinate which the others share stays exact.
    let base = (0..4).max_by(|&a, &b| weights[a].total_cmp(&weights[b])).map_or(tet[0], |corner| tet[corner]);
    from_fn(|axis| base[axis] + (0..4).map(|corner| weights[corner] * (tet[corner][axis] - base[axis])).sum::<f64>())
}
