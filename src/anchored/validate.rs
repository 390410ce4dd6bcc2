//! What every anchored mesh must satisfy.

use rustc_hash::FxHashSet;

use super::{AnchoredMesh, from_least};
use crate::geometry::require;
use crate::mesh::{Faces, cell_edges, sorted};
use crate::shape::Shape;

/// A vertex is on its anchor within this share of the diagonal, which allows for the error of a curved triangle.
const ON: f64 = 1e-5;

impl AnchoredMesh {
    /// Checks that the quads, edges and corners are those of the hexes, and cover the boundary. A failure is a bug.
    pub fn validate(&self, shape: &Shape) -> Result<(), String> {
        let hexes = &self.mesh.hexes;
        require!(self.materials.len() == hexes.len(), "{} hexes have {} materials", hexes.len(), self.materials.len());
        require!(self.anchors.len() == self.mesh.points.len(), "there are {} anchors", self.anchors.len());

        let faces = Faces::of_hexes(hexes);
        let mut outer = FxHashSet::from_iter(faces.boundary().map(|side| from_least(side.quad(hexes))));
        let mut inner = FxHashSet::from_iter(faces.inner().map(|[side, _]| sorted(side.quad(hexes))));
        for &(quad, patch) in &self.quads {
            let is_new = if shape.patches[patch].on_boundary() {
                outer.remove(&from_least(quad))
            } else {
                inner.remove(&sorted(quad))
            };
            require!(is_new, "the quad {quad:?} on {patch:?} is no such face, or is there twice");
        }
        require!(outer.is_empty(), "{} faces of the boundary are on no patch", outer.len());

        let edges = FxHashSet::from_iter(hexes.iter().flat_map(|hex| cell_edges(hex)));
        for &(edge, curve) in &self.edges {
            require!(edges.contains(&sorted(edge)), "the edge {edge:?} on {curve:?} is no edge of a hex");
        }
        for &(vertex, corner) in &self.corners {
            require!((vertex as usize) < self.anchors.len(), "{corner:?} has no vertex");
        }

        Ok(())
    }

    /// Also checks that each vertex lies on its anchor, as those of a layout must.
    pub fn validate_places(&self, shape: &Shape) -> Result<(), String> {
        for (vertex, &anchor) in (0..).zip(&self.anchors) {
            let gap = (shape.project(anchor, self.point(vertex)) - self.point(vertex)).norm();
            require!(gap <= ON * shape.diagonal, "vertex {vertex} is {gap} from {anchor:?}");
        }
        self.validate(shape)
    }
}
