//! Moving the vertices of a hex mesh, on the shape of its input, until its worst hex is as good as it gets.
//!
//! [`phases`] holds the schedule. Each phase divides the mesh into [`parts`], and on each runs a descent
//! ([`submesh`]) of an [`energy`], which [`batch`] evaluates. [`guides`] keeps vertices on the input.

mod batch;
mod energy;
mod frames;
mod guides;
mod parts;
mod phases;
mod polyline;
mod springs;
mod state;
mod submesh;
mod surface;

pub(crate) use guides::Guides;
pub(crate) use springs::{Aim, Loose, Spring};
pub(crate) use state::{Settings, Sizes};

use crate::mesh::{Anchor, HexMesh};

/// Untangles and smooths `mesh`, then raises its least scaled Jacobian. That falls only if inverted hexes get fewer,
/// or to make room for a sheet.
///
/// Each vertex must lie on its anchor. It stays on the same feature, sharp edge or surface of the guides' shape.
pub(crate) fn optimize(mesh: &mut HexMesh, anchors: &[Anchor], guides: &Guides, settings: Settings) {
    if mesh.hexes.is_empty() {
        return;
    }
    let mut state = state::State::new(mesh, anchors, guides, settings);
    let (least, inverted) = (state.least_score(), state.inverted());
    phases::run(&mut state);
    let has_grown = !settings.sheet.is_empty() && state.inverted() == 0;
    if state.least_score() >= least || state.inverted() < inverted || has_grown {
        mesh.points = state.vertices.iter().map(|vertex| vertex.point.into()).collect();
    }
}
