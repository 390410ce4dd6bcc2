//! What the judge finds of a mesh, and how meshes rank by it.

use crate::check::Quality;
use crate::geometry::Vector;

/// A mesh is no mesh of its solid if it strays by more tolerances, or misses the volume by more than this share.
const ASTRAY: f64 = 4.0;
const WRONG_VOLUME: f64 = 0.05;
/// A good mesh strays by at most this many tolerances, and has at least this worst hex and this mean.
const NEAR: f64 = 1.9;
pub(crate) const POOR_HEX: f64 = 0.2;
const POOR_MEAN: f64 = 0.855;
/// It follows this share of the sharp edges, and at most this share of its edges are singular inside.
const SHARP_KEPT: f64 = 0.96;
const SINGULAR: f64 = 0.049;

/// How far apart two things are at worst, and where.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Gap {
    pub distance: f64,
    pub place: Vector,
}

#[derive(Clone, Debug)]
pub(crate) struct Verdict {
    pub hexes: usize,
    pub quality: Quality,
    pub is_manifold: bool,
    /// Whether its boundary has the solid's shells, each with its genus.
    pub has_topology: bool,
    pub volume_ratio: f64,
    /// The share of the edges that are inside and do not have four hexes.
    pub singular: f64,
    /// From the mesh's surfaces to the solid's, and back.
    pub gaps: [Gap; 2],
    pub tolerance: f64,
    /// The share of the sharp edges that edges of the mesh follow within the tolerance, by length and turn.
    pub sharp_kept: f64,
    /// The places on sharp edges that none follows, and their length.
    pub sharp_lost: Vec<Gap>,
    pub lost_length: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Grade {
    /// No solver would take it.
    Broken,
    /// Its hexes are valid, but it is not the solid.
    Astray,
    Valid,
    Good,
}

impl Verdict {
    pub fn gap(&self) -> Gap {
        self.gaps[usize::from(self.gaps[1].distance > self.gaps[0].distance)]
    }

    /// The widest gap, in tolerances.
    pub fn strays(&self) -> f64 {
        self.gap().distance / self.tolerance
    }

    pub fn is_astray(&self) -> bool {
        self.strays() > ASTRAY || (self.volume_ratio - 1.0).abs() > WRONG_VOLUME
    }

    pub fn grade(&self) -> Grade {
        let has_good_hexes = self.quality.score() >= POOR_HEX && self.quality.mean_scaled_jacobian >= POOR_MEAN;
        if !self.is_manifold || self.quality.inverted > 0 {
            Grade::Broken
        } else if self.is_astray() || !self.has_topology {
            Grade::Astray
        } else if has_good_hexes && self.strays() <= NEAR && self.sharp_kept >= SHARP_KEPT && self.singular <= SINGULAR
        {
            Grade::Good
        } else {
            Grade::Valid
        }
    }

    /// Whether it is good, within the tolerance, and has no hex below `worst`.
    pub fn is_fine(&self, worst: f64) -> bool {
        self.grade() == Grade::Good && self.strays() <= 1.0 && self.quality.score() >= worst
    }

    /// Orders meshes. Within a grade it weighs the worst hex against what is lost, and against size.
    pub fn rank(&self) -> (Grade, f64) {
        let Quality { inverted, mean_scaled_jacobian: mean, .. } = self.quality;
        let hexes = self.quality.score().clamp(0.0, 0.8) + mean
            - (inverted as f64).sqrt()
            - 0.5 * f64::from(self.quality.score() < POOR_HEX);
        let lost =
            0.1 * (self.strays() - 1.0).max(0.0) + 2.0 * (1.0 - self.sharp_kept) + 5.0 * f64::from(!self.has_topology);
        (self.grade(), hexes - lost - 3.0 * self.singular - 0.05 * (self.hexes as f64).ln())
    }

    /// Up to `most` places where sharp edges are lost, the worst first, and none near another.
    pub fn lost_places(&self, most: usize) -> Vec<Vector> {
        let (mut lost, mut places) = (self.sharp_lost.clone(), Vec::<Vector>::new());
        lost.sort_by(|a, b| b.distance.total_cmp(&a.distance));
        for Gap { place, .. } in lost {
            let is_new = places.len() < most && places.iter().all(|it| (it - place).norm() > 10.0 * self.tolerance);
            places.extend(is_new.then_some(place));
        }
        places
    }

    /// Whether it keeps the tolerance, or as nearly as `other` does.
    pub fn is_as_near_as(&self, other: &Self) -> bool {
        let is_near = self.strays() <= (1.1 * other.strays()).max(1.0) && self.sharp_kept >= other.sharp_kept - 0.01;
        is_near && self.has_topology >= other.has_topology && (!self.is_astray() || other.is_astray())
    }
}
