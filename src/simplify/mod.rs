//! Fewer blocks than a mesh's singular arcs allow, by letting those merge and cancel.
//!
//! Singular arcs are kept apart by [`bands`] of sheets. When a band collapses, those on its two sides fall into one
//! plane, and where they meet they merge or cancel. Bands are tried from the thinnest on. A collapse stays if it gives a
//! manifold with sane valences and fewer blocks, and if the judge finds the fitted result as true and about as good as the
//! mesh was at first.
//!
//! Unasked, a solid's layout gets a quick form of this. It takes only the bands of stair steps, several in one trial,
//! and counts singular arcs in place of blocks.

mod bands;
#[cfg(test)]
mod tests;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use self::bands::Band;
use crate::anchored::AnchoredMesh;
use crate::check::{ArcKind, Judge, Topology, Verdict, topology};
use crate::complex::{Complex, ComplexOptions};
use crate::fit::{Guides, Settings, fit};
use crate::mesh::{Faces, edges_of, sorted};
use crate::sanitize::{SanitizeOptions, sanitize};
use crate::shape::{Anchor, Shape};

/// In mean edges. The hexes beside a thicker band would have to stretch too far to fill its place.
const THICKEST: f64 = 3.5;
/// The hexes that may be fitted in all: sixty trials of a usual layout if the user has asked, and else three.
const THOROUGH: usize = 300_000;
const QUICK: usize = 10_000;
/// About so many bands are tested in the time of one fit.
const CHECKS_IN_FIT: usize = 25;
/// A trial that fails is slow in a large layout. So the bands of one trial, times the hexes, are at most this.
const AT_ONCE: usize = 60_000;
/// A worst hex may fall to this, which is still well above what solvers ask for, but no worse one may get worse.
const FAIR: f64 = 0.6;
/// Two fits of nearly the same mesh differ by about this share of their worst hex.
const NOISE: f64 = 0.05;

/// What simplifying did. Each pair has the figure before and after.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Simplified {
    /// The blocks of the complex.
    pub blocks: [usize; 2],
    /// The singular arcs, inside and on the boundary.
    pub singular_arcs: [usize; 2],
}

/// The judge must have a tolerance.
pub(crate) struct Simplifier<'a> {
    pub guides: &'a Guides,
    pub judge: &'a Judge,
    pub complex: ComplexOptions,
    pub is_solid: bool,
    /// If not, only stair steps go, and as many as can in one trial.
    pub is_thorough: bool,
    pub is_cancelled: &'a dyn Fn() -> bool,
}

#[derive(Clone)]
struct Trial {
    layout: AnchoredMesh,
    cost: [usize; 2],
    /// The number that each of the first vertices has now.
    numbers: Vec<u32>,
}

impl Simplifier<'_> {
    /// `None` if no band can go. `verdict` is that on the layout, if it is fitted already.
    pub fn simplify(&self, layout: &AnchoredMesh, verdict: Option<&Verdict>) -> Option<(AnchoredMesh, Verdict)> {
        if !self.is_thorough && layout.mesh.hexes.len() > AT_ONCE {
            return None;
        }
        let layout = without_singular_curves(layout.clone(), &self.judge.shape);
        let mut bands = bands::bands(&layout);
        bands.retain(|band| band.thickness <= THICKEST && (self.is_thorough || band.cancels));
        bands.first()?;
        let start = topology(&layout.mesh).ok()?;
        let first = verdict.cloned().unwrap_or_else(|| self.fitted(layout.clone()).1);
        let numbers = Vec::from_iter(0..layout.mesh.points.len() as u32);
        let mut best = Trial { cost: self.cost(&layout, &start)?, layout, numbers };
        let mut best_verdict = None;
        let mut pending = &bands[..];
        let hexes = best.layout.mesh.hexes.len();
        let (mut at_once, mut left) = if self.is_thorough { (1, THOROUGH) } else { (AT_ONCE / hexes, QUICK) };
        while left > 0 && !(self.is_cancelled)() {
            let mut trial = best.clone();
            let (mut seen, mut taken) = (0, 0);
            while taken < at_once && seen < pending.len() && left > 0 {
                if let Some(simpler) = self.without(&trial, &pending[seen], &start) {
                    (trial, taken) = (simpler, taken + 1);
                }
                seen += 1;
                left = left.saturating_sub(trial.layout.mesh.hexes.len() / CHECKS_IN_FIT);
            }
            if taken == 0 {
                break;
            }
            left = left.saturating_sub(trial.layout.mesh.hexes.len());
            let (layout, verdict) = self.fitted(trial.layout);
            if is_acceptable(&verdict, &first) || self.is_solid && verdict.is_sound() && verdict.rank() > first.rank() {
                (best, best_verdict) = (Trial { layout, ..trial }, Some(verdict));
            } else if taken > 1 {
                at_once = taken / 2;
                continue;
            }
            pending = &pending[seen..];
        }
        Some((best.layout, best_verdict?))
    }

    /// `None` unless the band can go, and that saves something.
    fn without(&self, trial: &Trial, band: &Band, start: &Topology) -> Option<Trial> {
        let edges = Vec::from_iter(band.edges.iter().map(|edge| edge.map(|vertex| trial.numbers[vertex as usize])));
        let (layout, renumbered) = trial.layout.collapsed(&self.judge.shape, &edges)?;
        let found = topology(&layout.mesh).ok().filter(|found| is_alike(found, start))?;
        if !self.is_thorough && folds(&layout) > folds(&trial.layout) {
            return None;
        }
        let cost = self.cost(&layout, &found).filter(|&cost| cost < trial.cost)?;
        Some(Trial { layout, cost, numbers: trial.numbers.iter().map(|&it| renumbered[it as usize]).collect() })
    }

    /// The blocks, which take long to count, and the singular arcs.
    fn cost(&self, layout: &AnchoredMesh, topology: &Topology) -> Option<[usize; 2]> {
        if self.is_thorough {
            layout_counts(layout, &self.judge.shape, self.complex)
        } else {
            Some([0, singular_arcs(topology)])
        }
    }

    fn fitted(&self, mut layout: AnchoredMesh) -> (AnchoredMesh, Verdict) {
        fit(&mut layout, self.guides, Settings { is_solid: self.is_solid, ..Settings::default() });
        let verdict = if self.is_solid { self.judge.judge_layout(&layout) } else { self.judge.judge(&layout) };
        // The vertices of a map may have walked off its zigzag curves, but a layout lies on its anchors.
        layout.project(&self.judge.shape);
        (layout, verdict)
    }
}

/// The blocks and the singular arcs.
pub(crate) fn counts(complex: &Complex) -> [usize; 2] {
    [complex.counts().blocks, singular_arcs(&Topology::of_map(complex.map))]
}

/// Those of a layout's complex.
pub(crate) fn layout_counts(layout: &AnchoredMesh, shape: &Shape, options: ComplexOptions) -> Option<[usize; 2]> {
    let natural = layout.mesh.parametrize_with(&layout.features(shape)).ok()?;
    let map = sanitize(natural, SanitizeOptions::default()).ok()?;
    Some(counts(&Complex::trace(&map, options).ok()?))
}

fn singular_arcs(topology: &Topology) -> usize {
    topology.singular_arcs.values().sum()
}

/// The edges inside patches at which one hex has two faces, and the corners at which a quad has two edges of one curve.
/// No fit can make those fair.
fn folds(layout: &AnchoredMesh) -> usize {
    let skin = layout.skin();
    let curves = FxHashMap::from_iter(layout.edges.iter().map(|&(edge, curve)| (sorted(edge), curve)));
    let curve = |edge: u32| curves.get(&skin.edges[edge as usize]);
    let behind = layout.sides(&Faces::of_hexes(&layout.mesh.hexes));
    let is_folded = |&edge: &u32| match *skin.quads_at_edge.around(edge) {
        [a, b] => curve(edge).is_none() && behind[a as usize].cell == behind[b as usize].cell,
        _ => false,
    };
    let is_flat = |&[a, b]: &[u32; 2]| curve(a).is_some() && curve(a) == curve(b);
    (0..skin.edges.len() as u32).filter(is_folded).count()
        + skin.edges_of.iter().flat_map(edges_of).filter(is_flat).count()
}

/// The shape of a map has its singular arcs for curves. Those inside it, and the corners there, hold nothing now.
fn without_singular_curves(mut layout: AnchoredMesh, shape: &Shape) -> AnchoredMesh {
    layout.edges.retain(|&(_, curve)| shape.curves[curve].is_feature || shape.curves[curve].on_boundary);
    let held =
        FxHashSet::from_iter(layout.edges.iter().flat_map(|it| it.0).chain(layout.quads.iter().flat_map(|it| it.0)));
    layout
        .corners
        .retain(|(vertex, corner)| held.contains(vertex) || shape.feature_vertices.contains(&shape.corners[*corner]));
    let corners = FxHashSet::from_iter(layout.corners.iter().map(|&(vertex, _)| vertex));
    for (vertex, anchor) in (0..).zip(&mut layout.anchors) {
        if !held.contains(&vertex) && !corners.contains(&vertex) {
            *anchor = Anchor::Free;
        }
    }
    layout
}

/// Whether it is the same solid, with no new kind of singular arc but the usual ones.
fn is_alike(found: &Topology, start: &Topology) -> bool {
    let is_usual = |kind: &ArcKind| if kind.on_boundary { kind.valence <= 3 } else { (3..=6).contains(&kind.valence) };
    (found.euler_characteristic, found.boundary_shells) == (start.euler_characteristic, start.boundary_shells)
        && found.singular_arcs.keys().all(|kind| is_usual(kind) || start.singular_arcs.contains_key(kind))
}

fn is_acceptable(verdict: &Verdict, first: &Verdict) -> bool {
    verdict.is_valid()
        && verdict.adrift.len() <= first.adrift.len()
        && verdict.is_as_true_as(first)
        && verdict.quality.score() >= (first.quality.score() * (1.0 - NOISE)).min(FAIR)
        && verdict.faces.places.len() <= first.faces.places.len()
        && verdict.label_losses.len() <= first.label_losses.len()
}
