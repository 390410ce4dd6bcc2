//! What the judge finds of a mesh: which promises it breaks, in figures and in words.

use super::curves::LostEdges;
use super::faces::LostFaces;
use super::quality::Quality;
use super::skin::Gap;
use crate::geometry::{Vector, rounded, spelled};
use crate::warning::{Topic, Warning};

/// The least scaled Jacobian that is usually taken as acceptable for analysis.
pub(crate) const POOR_HEX: f64 = 0.2;
/// A hex below this is as good as inverted: the rounding in a file can make it so.
pub(crate) const FLAT_HEX: f64 = 0.01;
/// Hexes that are this good cost a solver next to nothing, so a better worst hex is no reason to prefer a mesh.
const GOOD_HEX: f64 = 0.8;
/// Among meshes that are sound, losing a twentieth of one promise weighs as much as a worst hex that is 0.2 lower:
/// the step from a fair hex to a poor one.
const PROMISE: f64 = 4.0;

/// The share by which a volume may change. Mass and stiffness follow it, and are wanted within 2%. A mesh without a
/// tolerance is coarse on purpose, and needs a word only where it is far off.
pub(super) fn volume_slack(has_tolerance: bool) -> f64 {
    if has_tolerance { 0.02 } else { 0.1 }
}

#[derive(Clone, Debug)]
pub(crate) struct Verdict {
    pub hexes: usize,
    pub quality: Quality,
    /// The places of the hexes that are poor or inverted.
    pub spoiled: Vec<Vector>,
    /// Only a layout can fail in this.
    pub is_manifold: bool,
    /// Whether its boundary has the input's shells, each with its genus.
    pub has_topology: bool,
    /// The places of the vertices that had to leave the surface.
    pub adrift: Vec<Vector>,
    pub volume_ratio: f64,
    /// Without one, the gaps and the faces are not measured.
    pub tolerance: Option<f64>,
    /// The widest from the mesh's surfaces to the input's, and back.
    pub gaps: [Gap; 2],
    pub sharp: LostEdges,
    pub faces: LostFaces,
    pub label_losses: Vec<Warning>,
}

impl Verdict {
    pub fn gap(&self) -> Gap {
        self.gaps[0].wider(self.gaps[1])
    }

    /// Whether a solver would take it.
    pub fn is_valid(&self) -> bool {
        self.is_manifold && self.quality.inverted == 0
    }

    /// Whether it is valid, lies on the input, and has its topology.
    pub fn is_sound(&self) -> bool {
        self.is_valid() && self.adrift.is_empty() && self.has_topology
    }

    pub fn is_near(&self) -> bool {
        self.tolerance.is_none_or(|tolerance| self.gap().distance <= tolerance)
    }

    /// Whether it breaks no promise, and has no hex below `worst`.
    pub fn is_fine(&self, worst: f64) -> bool {
        self.is_sound() && self.shortfall() == 0.0 && self.quality.score() >= worst
    }

    /// How much of the shape and the labels is lost. Each promise adds the share of it that is broken, up to 1.
    pub fn shortfall(&self) -> f64 {
        let excess = |value: f64, limit: f64| (1.0 - limit / value).max(0.0);
        // A gap at one place is less of a loss than its depth says: four tolerances count as a tenth of the faces.
        let distance =
            self.tolerance.map_or(0.0, |tolerance| 0.075 * (self.gap().distance / tolerance).log2().clamp(0.0, 10.0));
        let volume = excess((self.volume_ratio - 1.0).abs(), volume_slack(self.tolerance.is_some()));
        let faces = self.faces.places.len() as f64 / self.faces.count.max(1) as f64;
        distance + volume + self.sharp.share + faces + 0.1 * self.label_losses.len() as f64
    }

    /// Whether it has the topology, the tolerance and the sharp edges, or misses them by hardly more than `other`.
    pub fn is_as_true_as(&self, other: &Self) -> bool {
        let is_near = self.gap().distance <= (1.1 * other.gap().distance).max(self.tolerance.unwrap_or(f64::INFINITY));
        is_near && self.sharp.share <= other.sharp.share + 0.01 && self.has_topology >= other.has_topology
    }

    /// Where something is lost, or a hex is poor.
    pub fn places(&self) -> Vec<Vector> {
        let poor =
            self.quality.worst.iter().filter(|it| it.scaled_jacobian < 2.0 * POOR_HEX).map(|it| it.position.into());
        let far =
            self.gaps.iter().filter(|gap| self.tolerance.is_some_and(|it| gap.distance > it)).map(|gap| gap.place);
        let sharp = self.sharp.curves.iter().filter(|curve| curve.lost).map(|curve| curve.position.into());
        far.chain(poor).chain(self.faces.places.iter().copied()).chain(sharp).collect()
    }

    /// Orders meshes: the greater, the better.
    pub fn rank(&self) -> impl PartialOrd + use<> {
        let worst = self.quality.score();
        let merit = worst.clamp(0.0, GOOD_HEX) - PROMISE * self.shortfall() - (self.quality.inverted as f64).sqrt();
        (self.is_valid(), self.has_topology, self.adrift.is_empty(), merit - POOR_HEX * f64::from(worst < POOR_HEX))
    }

    /// Of two things with verdicts, the one that ranks higher, or else the first.
    pub fn better<T>(first: (T, Self), other: (T, Self)) -> (T, Self) {
        if other.1.rank() > first.1.rank() { other } else { first }
    }

    /// One for each promise that is broken.
    pub fn warnings(&self) -> Vec<Warning> {
        let warnings = [
            self.inverted(),
            self.topology(),
            self.off_surface(),
            self.distance(),
            self.sharp_edges(),
            self.lost_faces(),
            self.poor_hex(),
        ];
        warnings.into_iter().flatten().chain(self.label_losses.iter().cloned()).collect()
    }

    fn inverted(&self) -> Option<Warning> {
        let worst = self.quality.worst.first().filter(|_| self.quality.inverted > 0)?;
        let message = format!("{} of {} hexes are inverted; the worst is {worst}", self.quality.inverted, self.hexes);
        Some(Warning::loss(Topic::Inverted, message).at([worst.position]))
    }

    fn poor_hex(&self) -> Option<Warning> {
        let worst = self.quality.worst.first().filter(|_| self.quality.inverted == 0 && self.tolerance.is_some())?;
        let warning = || Warning::loss(Topic::Other, format!("the worst hex is poor: {worst}")).at([worst.position]);
        (worst.scaled_jacobian < POOR_HEX).then(warning)
    }

    fn topology(&self) -> Option<Warning> {
        let message = "the mesh does not have the input's topology: a hole, a void, a gap or a wall is lost or new";
        (!self.has_topology).then(|| Warning::loss(Topic::Topology, message))
    }

    fn off_surface(&self) -> Option<Warning> {
        let first = spelled(*self.adrift.first()?);
        let message =
            format!("{} vertices are off the surface, as at {first}, since hexes on it would fold", self.adrift.len());
        Some(Warning::loss(Topic::Distance, message).at(self.adrift.iter().copied()))
    }

    fn distance(&self) -> Option<Warning> {
        let Gap { distance, place } = self.gap();
        let volume = format!("it has {:.1}% of its volume", 100.0 * self.volume_ratio);
        if let Some(tolerance) = self.tolerance.filter(|&tolerance| distance > tolerance) {
            let (distance, tolerance, at) = (rounded(distance), rounded(tolerance), spelled(place));
            let message = format!(
                "the mesh strays from the input by {distance} at {at}, and {volume}; the tolerance is {tolerance}"
            );
            return Some(Warning::loss(Topic::Distance, message).at([place]));
        }
        let is_off = (self.volume_ratio - 1.0).abs() > volume_slack(self.tolerance.is_some());
        is_off.then(|| Warning::loss(Topic::Distance, format!("the mesh is too coarse for the shape: {volume}")))
    }

    fn sharp_edges(&self) -> Option<Warning> {
        let lost = Vec::from_iter(self.sharp.curves.iter().filter(|curve| curve.lost));
        let message = format!(
            "the mesh cuts across {} sharp or marked curves, over a length of {}; the worst place is {}",
            lost.len(),
            rounded(self.sharp.length),
            spelled(lost.first()?.position)
        );
        Some(Warning::loss(Topic::SharpEdge, message).at(lost.iter().map(|curve| curve.position)))
    }

    fn lost_faces(&self) -> Option<Warning> {
        let LostFaces { count, places } = &self.faces;
        let first = spelled(*places.first()?);
        let message =
            format!("the mesh does not follow {} of the {count} faces, such as that at {first}", places.len());
        Some(Warning::loss(Topic::Face, message).at(places.iter().copied()))
    }
}
