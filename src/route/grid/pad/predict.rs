//! Predicts the hexes at a vertex on a curve, for any order in which its patches may get layers.
//!
//! Patches of one *level* are covered together, the lowest level first; level 0 stays bare. A layer that runs over a
//! curve leaves two hexes at it, which suits a flat or a hollow edge. A layer that ends at a curve leaves one, which
//! suits a sharp edge, and its side adds a clean row of quads to the patch beyond.

use std::f64::consts::PI;

use smallvec::SmallVec;

use super::fans::share;
use crate::geometry::IdVec;
use crate::shape::PatchId;

pub(super) const LEVELS: u8 = 3;
/// The cost of each added singular edge.
const SINGULAR: f64 = 0.03;
/// A ring can mend a flat quad, to about this scaled Jacobian.
const RINGED: f64 = 0.4;
/// Angles are rounded to this many radians, so that most vertices of a curve are alike.
pub(super) const ROUNDED: f64 = PI / 18.0;

/// A sector, and the curve at which it ends.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Wedge {
    pub patch: PatchId,
    pub quads: u32,
    pub angle: u8,
    pub hexes: u32,
    pub dihedral: u8,
    pub has_interface: bool,
}

pub(super) type Fan = SmallVec<[Wedge; 4]>;

/// Grows steeply as the scaled Jacobian falls.
pub(super) fn penalty(quality: f64) -> f64 {
    0.3 * ((1.0 - quality) / 0.3).powi(4)
}

/// The cost of the hexes at a vertex, and of half of those along its curves, once the layers are on. It is
/// infinite if they cannot be built.
pub(super) fn predict(fan: &Fan, levels: &IdVec<PatchId, u8>) -> f64 {
    let (mut fan, count, mut cost) = (fan.clone(), fan.len(), 0.0);
    let (next, last) = (|it: usize| (it + 1) % count, |it: usize| (it + count - 1) % count);
    for level in 1..=LEVELS {
        let covered: SmallVec<[bool; 4]> = fan.iter().map(|wedge| levels[wedge.patch] == level).collect();
        let bare = covered.iter().filter(|&&it| !it).count();
        let rim: SmallVec<[usize; 4]> = (0..count).filter(|&it| covered[it] != covered[next(it)]).collect();
        if bare == count {
            continue;
        } else if rim.len() > 2 || bare > 2 || rim.iter().any(|&it| fan[it].has_interface) {
            return f64::INFINITY;
        }
        // An edge that a layer leaves behind in a patch is flat, unless that patch is covered later.
        let left_behind = |wedge: &Wedge, hexes: u32| match levels[wedge.patch] > level {
            _ if hexes == 2 => 0.0,
            true => SINGULAR,
            false => 3.0 * penalty(share(PI, hexes)),
        };
        let under: u32 = (0..count).filter(|&it| covered[it]).map(|it| fan[it].quads).sum();
        for it in 0..count {
            let hexes = fan[it].hexes;
            (fan[it].hexes, cost) = match (covered[it], covered[next(it)]) {
                (true, true) => (2, cost + if hexes == 2 { 0.0 } else { SINGULAR }),
                (true, false) => (1, cost + 0.5 * left_behind(&fan[next(it)], hexes + 1)),
                (false, true) => (1, cost + 0.5 * left_behind(&fan[it], hexes + 1)),
                (false, false) => (under, cost),
            };
        }
        for it in (0..count).filter(|&it| !covered[it]) {
            fan[it].quads = if bare == 1 { 2 } else { 1 };
            cost += if bare == 1 { left_behind(&fan[it], under) } else { 0.0 };
        }
    }
    let fold = |it: usize| share(f64::from(fan[it].dihedral) * ROUNDED, fan[it].hexes);
    let hexes = fan.iter().enumerate().map(|(it, wedge)| {
        let (angle, [a, b]) = (f64::from(wedge.angle) * ROUNDED, [fold(last(it)), fold(it)]);
        let is_flat = angle > 0.85 * PI * f64::from(wedge.quads);
        let in_plane = if is_flat { RINGED } else { share(angle, wedge.quads) };
        let quality = in_plane * if wedge.quads == 1 && !is_flat { (a * b).powf(0.8).min(a).min(b) } else { a.min(b) };
        penalty(quality) * if a.min(b) < 0.3 { 3.0 } else { 1.0 }
    });
    cost + hexes.sum::<f64>()
}
