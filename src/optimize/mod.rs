//! Moving the vertices of a hex mesh, on the shape of its input, until its worst hex is as good as it gets.
//!
//! [`phases`] holds the schedule. Each phase divides the mesh into [`parts`], and on each runs a descent
//! ([`region`]) of an [`energy`], which [`batch`] evaluates. [`guides`] keeps vertices on the input.

mod batch;
mod energy;
mod guides;
mod parts;
mod phases;
mod polyline;
mod region;
mod state;
mod surface;

use state::State;

use crate::mesh::{Anchor, HexMesh, Shape};

/// Untangles and smooths `mesh`, then raises its least scaled Jacobian. That never falls.
///
/// Each vertex must lie on its anchor. It stays on the same feature, crease or surface of `shape`.
pub(crate) fn optimize(mesh: &mut HexMesh, anchors: &[Anchor], shape: &Shape) {
    if mesh.hexes.is_empty() {
        return;
    }
    let mut state = State::new(mesh, anchors, shape);
    let before = state.least_score();
    phases::smooth(&mut state);
    phases::untangle(&mut state);
    phases::square(&mut state);
    phases::raise(&mut state);
    phases::rescue(&mut state);
    if state.least_score() >= before {
        mesh.points = state.vertices.iter().map(|vertex| vertex.point.into()).collect();
    }
}
