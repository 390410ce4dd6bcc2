//! Moving the vertices of a hex mesh, on its shape, until its worst hex is as good as it gets.
//!
//! One [`energy`], which [`batch`] evaluates, is lowered on [`parts`] of one [`state`], in two ways. In the [`phases`],
//! vertices walk on the shape's [`guides`], which is exact and suits a mesh that is nearly right. To [`mend`] one that
//! is not, they come off the shape and hang on [`springs`], so that they can pass each other and let go of anchors.

mod batch;
mod capture;
mod energy;
mod frames;
mod guides;
mod mend;
mod parts;
mod phases;
mod polyline;
mod reach;
mod relax;
mod release;
mod springs;
mod state;
mod submesh;
mod surface;
#[cfg(test)]
mod tests;

pub(crate) use guides::Guides;
pub(crate) use state::{Goals, Settings};

use self::state::State;
use crate::anchored::AnchoredMesh;

/// A mesh whose worst hex is this good is left as it is.
const PERFECT: f32 = 0.99;

/// Untangles and smooths a mesh whose vertices lie on their anchors, then raises its least scaled Jacobian. Hexes keep
/// about the sizes that they have.
///
/// The least scaled Jacobian falls only if inverted hexes get fewer, or to make room for a sheet.
pub(crate) fn fit(mesh: &mut AnchoredMesh, guides: &Guides, settings: Settings) {
    if mesh.mesh.hexes.is_empty() {
        return;
    }

    let mut state = State::new(mesh, guides, settings);
    if settings.is_solid && state.least_score() >= PERFECT && settings.sheet.is_empty() {
        return;
    }
    let is_mended = settings.is_solid && !settings.fix_boundary;
    // The hexes of a refined layout are as good as its own, but for a few at the surface. And springs untangle better.
    let is_tangled = is_mended && state.inverted() > 0;
    if !settings.sheet.is_empty() || !(is_tangled || is_mended && settings.is_refined) {
        walk(&mut state);
    }
    if is_mended {
        state.mend_refined();
    }
}

fn walk(state: &mut State) {
    let start = state.mesh.mesh.points.clone();
    let (least, inverted) = (state.least_score(), state.inverted());
    state.find_footholds();
    phases::run(state);
    if state.guides.shape.is_cad {
        // The guides are flat triangles.
        state.mesh.project(&state.guides.shape);
        state.rescore();
    }
    let has_grown = !state.settings.sheet.is_empty() && state.inverted() == 0;
    if state.least_score() < least && state.inverted() >= inverted && !has_grown {
        state.mesh.mesh.points = start;
        state.rescore();
    }
}

/// The same for a mesh of a solid that is far from its final form, as one from a grid is. Each hex should get about
/// the edge lengths in `boxes`. Returns the places that vertices had to be drawn to.
pub(crate) fn fit_loose(mesh: &mut AnchoredMesh, guides: &Guides, boxes: Vec<[f32; 3]>) -> Goals {
    relax::relax(&guides.shape, mesh);
    let mut state = State::new(mesh, guides, Settings::default());
    state.lengths = boxes;
    if state.least_score() < PERFECT {
        state.spread_all();
    }
    state.mend();
    if state.inverted() == 0 {
        state.polish(None);
    }
    state.goals
}

/// Lets anchors give way to the hexes below `level`, after [`fit_loose`].
pub(crate) fn polish(mesh: &mut AnchoredMesh, guides: &Guides, goals: &Goals, level: f32) {
    let mut state = State::new(mesh, guides, Settings::default());
    state.goals = goals.clone();
    state.pin_released();
    state.polish(Some(level));
}

/// The last resort against inverted hexes: their vertices leave the surface, as little as they can.
pub(crate) fn loosen(mesh: &mut AnchoredMesh, guides: &Guides, boxes: Vec<[f32; 3]>) {
    let mut state = State::new(mesh, guides, Settings::default());
    state.lengths = boxes;
    state.loosen();
}
