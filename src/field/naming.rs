//! One frame for a vertex at which ridges meet.

use nalgebra::Matrix3;
use smallvec::SmallVec;

use super::quartic::{Frame, orthonormal};
use crate::geometry::{Direction, Rotation};

/// The search gives up after so many steps.
const MOST_STEPS: usize = 20_000;
/// The frames of two ridges at a vertex are never further apart than this cosine, that of 100°.
const LEAST_COSINE: f64 = -0.17;

/// A ridge as one of its ends sees it.
pub(super) struct Spoke {
    /// Its first axis runs along the ridge.
    pub frame: Frame,
    pub leaves: Direction,
    /// For each triangle at it, its wedge of the vertex and the axis that is its normal.
    pub normals: SmallVec<[(u32, usize); 3]>,
}

/// A rotation as a matrix.
pub(super) fn matrix(rotation: Rotation) -> Matrix3<f64> {
    [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]].map(|axis| rotation.apply(axis)).into()
}

/// The frame at a vertex, and the rotation from each spoke's axes to its.
///
/// No two spokes may leave in one direction, and each wedge has one normal. Of all such namings, this is the one
/// under which the spokes' frames are most alike.
pub(super) fn name_alike(spokes: &[Spoke]) -> Option<(Frame, Vec<Rotation>)> {
    let mut search = Search { spokes, names: Vec::new(), best: None, steps: 0 };
    search.extend(Matrix3::zeros());
    search.best.map(|(sum, names)| (orthonormal(&sum), names))
}

struct Search<'a> {
    spokes: &'a [Spoke],
    names: Vec<Rotation>,
    /// With the sum of the frames under those names.
    best: Option<(Matrix3<f64>, Vec<Rotation>)>,
    steps: usize,
}

impl Search<'_> {
    fn extend(&mut self, sum: Matrix3<f64>) {
        let Some(spoke) = self.spokes.get(self.names.len()) else {
            if self.best.as_ref().is_none_or(|(best, _)| sum.norm_squared() > best.norm_squared()) {
                self.best = Some((sum, self.names.clone()));
            }
            return;
        };
        self.steps += 1;
        for name in Rotation::all().take(if self.names.is_empty() { 1 } else { 24 }) {
            let renamed = spoke.frame * matrix(name).transpose();
            let is_near = renamed.dot(&self.spokes[0].frame) >= 1.0 + 2.0 * LEAST_COSINE;
            self.names.push(name);
            if is_near && self.steps < MOST_STEPS && self.last_fits() {
                self.extend(sum + renamed);
            }
            self.names.pop();
        }
    }

    fn last_fits(&self) -> bool {
        let last = self.names.len() - 1;
        let (spoke, name) = (&self.spokes[last], self.names[last]);
        self.spokes.iter().zip(&self.names).enumerate().all(|(place, (other, other_name))| {
            let agrees = |&(wedge, axis): &(u32, usize)| {
                other.normals.iter().all(|&(it, normal)| it != wedge || other_name.axis(normal) == name.axis(axis))
            };
            (place == last || other_name.turn(other.leaves) != name.turn(spoke.leaves))
                && spoke.normals.iter().all(agrees)
        })
    }
}
