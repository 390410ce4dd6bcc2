//! The steps that keep a solid's tolerance, where the edges of its layout cut across bends.

use rayon::prelude::*;

use super::profile::Wish;
use crate::anchored::{AnchoredMesh, Blend};
use crate::geometry::{Vector, closest_on_segment};
use crate::shape::Shape;

/// The share of the tolerance that one direction may take. On a dome two of them add up, and steps come out uneven.
pub(super) const SHARE: f64 = 0.6;
/// A chord is compared with the surface at this many places.
const PROBES: u32 = 7;
/// A stretch is halved at most this often.
const MOST_DEPTH: u32 = 6;

/// Looks along each edge of the skin, and through the middle of each quad both ways.
pub(super) fn wishes(layout: &AnchoredMesh, shape: &Shape, tolerance: f64) -> Vec<Wish> {
    let blend = Blend::new(layout, shape);
    let of_quad = |&(quad, _): &([u32; 4], _)| {
        let mut wishes = Vec::new();
        for first in 0..4 {
            let [a, b, c, d] = [0, 1, 2, 3].map(|step| quad[(first + step) % 4]);
            // The quad across an edge has it the other way round, and the other two sides see the middles again.
            let rows = [(a < b).then_some(0.0), (first < 2).then_some(0.5)];
            for row in rows.into_iter().flatten() {
                let at = |place: f64| blend.at(layout, shape, &[a, b, d, c, a, b, d, c], [place, row, 0.0]).0;
                look(&at, [0.0, 1.0], tolerance, 0, &mut |wish| wishes.push(([a, b], wish)));
            }
        }
        wishes
    };
    layout.quads.par_iter().flat_map_iter(of_quad).collect()
}

/// Makes a wish if the chord of a stretch strays too far from the path `at`, and then looks at its halves.
fn look(at: &dyn Fn(f64) -> Vector, [from, to]: [f64; 2], tolerance: f64, depth: u32, wish: &mut dyn FnMut([f64; 2])) {
    let chord = [at(from), at(to)];
    let sag_at = |place: f64| {
        let point = at(place);
        (closest_on_segment(point, chord) - point).norm()
    };
    let allowed = SHARE * tolerance;
    // A bend or a crease anywhere in the stretch shows in its middle, with a quarter of its sag or more.
    if sag_at(from.midpoint(to)) < allowed / 4.0 {
        return;
    }
    let places = (1..=PROBES).map(|probe| from + (to - from) * f64::from(probe) / f64::from(PROBES + 1));
    let sags = Vec::from_iter(places.map(|place| (place, sag_at(place))));
    let (deepest, sag) = sags.iter().copied().fold((from, 0.0), |most, it| if it.1 > most.1 { it } else { most });
    // An edge that is shorter than the tolerance cannot miss it.
    let shortest = (to - from) * tolerance / (chord[1] - chord[0]).norm();
    if sag < allowed / 4.0 || shortest >= to - from {
        return;
    }
    // The sag of a bend falls with the square of the step. That of a crease falls more slowly, which a half shows: the
    // half round the deepest place has the crease in its middle, as a step may have.
    let step = ((to - from) * (allowed / sag).sqrt()).max(shortest);
    sags.iter().filter(|it| it.1 > sag / 3.0).for_each(|&(place, _)| wish([place, step]));
    if sag > allowed && depth < MOST_DEPTH {
        let reach = (to - from) / 4.0;
        let middle = from.midpoint(to);
        let round_deepest = (depth == 0 || (deepest - middle).abs() < reach)
            .then_some([(deepest - reach).max(from), (deepest + reach).min(to)]);
        for half in [[from, middle], [middle, to]].into_iter().chain(round_deepest) {
            look(at, half, tolerance, depth + 1, wish);
        }
    }
}
