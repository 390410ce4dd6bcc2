//! Words for what the mesh of a solid has lost. Inverted hexes and a wrong volume have theirs, as for any input.

use super::log::Log;
use crate::geometry::spelled;
use crate::solid::{POOR_HEX, Verdict};
use crate::warning::{Topic, Warning};

const MOST_PLACES: usize = 20;

pub(super) fn warn_of_losses(verdict: &Verdict, log: &mut Log) {
    let (tolerance, gap) = (rounded(verdict.tolerance), verdict.gap());
    if !verdict.has_topology {
        let message = "the mesh does not have the solid's topology: a hole, a gap or a wall was too thin for any grid";
        log.warn(Warning::loss(Topic::Distance, message));
    }
    if gap.distance > verdict.tolerance {
        let (distance, place) = (rounded(gap.distance), spelled(gap.place));
        let message = format!("the mesh strays from the solid by {distance} at {place}; the tolerance is {tolerance}");
        log.warn(Warning::loss(Topic::Distance, message).at([gap.place]));
    }
    if let places @ [worst, ..] = &verdict.lost_places(MOST_PLACES)[..] {
        let (length, worst) = (rounded(verdict.lost_length), spelled(*worst));
        let message = format!(
            "over a length of {length}, no edge of the mesh follows the sharp or marked edges within {tolerance}; \
             the worst place is {worst}"
        );
        log.warn(Warning::loss(Topic::Distance, message).at(places.iter().copied()));
    }
    if let (0, Some(worst)) = (verdict.quality.inverted, verdict.quality.worst.first())
        && worst.scaled_jacobian < POOR_HEX
    {
        log.warn(Warning::loss(Topic::Inverted, format!("the worst hex is poor: {worst}")).at([worst.position]));
    }
}

/// To three digits.
pub(super) fn rounded(length: f64) -> f64 {
    format!("{length:.2e}").parse().expect("a printed number can be read")
}
