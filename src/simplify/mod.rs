//! Fewer blocks than a mesh's singular arcs allow, by letting those merge and cancel.
//!
//! Singular arcs are kept apart by [`bands`] of sheets. When a band collapses, those on its two sides fall into one
//! plane, and where they meet they merge or cancel. Bands are tried from the thinnest on. A collapse stays if it gives a
//! manifold with sane valences and fewer blocks, and if the judge finds the fitted result as true and about as good as the
//! mesh was at first.

mod bands;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashSet;
use serde::Serialize;

use crate::anchored::AnchoredMesh;
use crate::check::{ArcKind, Judge, Topology, Verdict, topology};
use crate::complex::{Complex, ComplexOptions};
use crate::fit::{Guides, Settings, fit};
use crate::sanitize::{SanitizeOptions, sanitize};
use crate::shape::{Anchor, Shape};

/// In mean edges. The hexes beside a thicker band would have to stretch too far to fill its place.
const THICKEST: f64 = 3.5;
/// Each collapse that would save blocks costs a fit, and no more than this many are tried.
const MOST_FITS: usize = 60;
/// A worst hex may fall to this, which is still well above what solvers ask for, but no worse one may get worse.
const FAIR: f64 = 0.6;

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
    pub is_cancelled: &'a dyn Fn() -> bool,
}

impl Simplifier<'_> {
    /// `None` if no band can go.
    pub fn simplify(&self, layout: &AnchoredMesh) -> Option<AnchoredMesh> {
        let shape = &*self.judge.shape;
        let mut layout = without_singular_curves(layout.clone(), shape);
        let start = topology(&layout.mesh).ok()?;
        let mut cost = [self.blocks(&layout)?, singular_arcs(&start)];
        let first = self.fitted(layout.clone()).1;
        let mut numbers = Vec::from_iter(0..layout.mesh.points.len() as u32);
        let (mut fits, mut has_changed) = (0, false);
        for band in bands::bands(&layout).into_iter().take_while(|band| band.thickness <= THICKEST) {
            if fits == MOST_FITS || (self.is_cancelled)() {
                break;
            }
            let edges = Vec::from_iter(band.edges.iter().map(|edge| edge.map(|vertex| numbers[vertex as usize])));
            let Some((trial, renumbered)) = layout.collapsed(shape, &edges) else { continue };
            let Some(found) = topology(&trial.mesh).ok().filter(|found| is_alike(found, &start)) else { continue };
            let new_cost = self.blocks(&trial).map(|blocks| [blocks, singular_arcs(&found)]);
            let Some(new_cost) = new_cost.filter(|&new_cost| new_cost < cost) else { continue };
            fits += 1;
            let (trial, verdict) = self.fitted(trial);
            if is_acceptable(&verdict, &first) {
                (layout, cost, has_changed) = (trial, new_cost, true);
                numbers.iter_mut().for_each(|number| *number = renumbered[*number as usize]);
            }
        }
        has_changed.then_some(layout)
    }

    fn blocks(&self, layout: &AnchoredMesh) -> Option<usize> {
        let natural = layout.mesh.parametrize_with(&layout.features(&self.judge.shape)).ok()?;
        let map = sanitize(natural, SanitizeOptions::default()).ok()?;
        Some(Complex::trace(&map, self.complex).ok()?.counts().blocks)
    }

    fn fitted(&self, mut layout: AnchoredMesh) -> (AnchoredMesh, Verdict) {
        fit(&mut layout, self.guides, Settings { is_solid: self.is_solid, ..Settings::default() });
        let verdict = if self.is_solid { self.judge.judge_layout(&layout) } else { self.judge.judge(&layout) };
        // The vertices of a map may have walked off its zigzag curves, but a layout lies on its anchors.
        layout.project(&self.judge.shape);
        (layout, verdict)
    }
}

pub(crate) fn singular_arcs(topology: &Topology) -> usize {
    topology.singular_arcs.values().sum()
}

/// The shape of a map has its singular arcs for curves. Those inside it, and the corners there, hold nothing now.
fn without_singular_curves(mut layout: AnchoredMesh, shape: &Shape) -> AnchoredMesh {
    layout.edges.retain(|&(_, curve)| shape.curves[curve].is_feature || shape.curves[curve].on_boundary);
    let held =
        FxHashSet::from_iter(layout.edges.iter().flat_map(|it| it.0).chain(layout.quads.iter().flat_map(|it| it.0)));
    layout
        .corners
        .retain(|(vertex, corner)| held.contains(vertex) || shape.feature_vertices.contains(&shape.corners[*corner]));
    for (vertex, anchor) in (0..).zip(&mut layout.anchors) {
        if !held.contains(&vertex) && layout.corners.iter().all(|corner| corner.0 != vertex) {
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
        && verdict.is_as_true_as(first)
        && verdict.quality.score() >= first.quality.score().min(FAIR)
        && verdict.faces.places.len() <= first.faces.places.len()
        && verdict.label_losses.len() <= first.label_losses.len()
}
