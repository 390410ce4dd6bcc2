//! The hex mesh that every stage edits: its vertices, edges and quads know their places on a shape.
//!
//! Labels need no carrying by geometry, since a quad has those of its patch and a hex those of its material.

mod blend;
mod bows;
mod collapse;
mod labels;
mod pillow;
mod preview;
mod quadratic;
mod sheets;
mod skin;
mod split;
#[cfg(test)]
pub(crate) mod tests;
mod validate;

pub(crate) use blend::Blend;
pub(crate) use preview::SPLITS;
pub(crate) use quadratic::mid_nodes;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
pub(crate) use sheets::Ways;
pub(crate) use skin::Skin;

use crate::geometry::Vector;
use crate::mesh::{Faces, HexFeatures, HexMesh, Side, sorted};
use crate::shape::{Anchor, CornerId, CurveId, MaterialId, PatchId, Shape};

#[derive(Clone, Debug, Default)]
pub(crate) struct AnchoredMesh {
    /// Its `boundary` is for output alone: [`Self::list_boundary`] fills it, and no edit keeps it.
    pub mesh: HexMesh,
    /// Of each hex.
    pub materials: Vec<MaterialId>,
    /// The faces on the shape's patches, turned as those are.
    pub quads: Vec<([u32; 4], PatchId)>,
    /// The edges that stand for curves.
    pub edges: Vec<([u32; 2], CurveId)>,
    /// The vertices that stand for corners.
    pub corners: Vec<(u32, CornerId)>,
    /// What each vertex lies on. That is less than it stands for if the fit has *released* it for the sake of a hex.
    /// One that had to leave the surface altogether is *adrift*.
    pub anchors: Vec<Anchor>,
}

impl AnchoredMesh {
    pub fn point(&self, vertex: u32) -> Vector {
        self.mesh.points[vertex as usize].into()
    }

    pub fn patch(&self, quad: u32) -> PatchId {
        self.quads[quad as usize].1
    }

    /// How far a side of a hex is from the opposite one.
    pub fn depth(&self, side: Side) -> f64 {
        let sum = |side: Side| side.quad(&self.mesh.hexes).iter().map(|&vertex| self.point(vertex)).sum::<Vector>();
        (sum(side.opposite()) - sum(side)).norm() / 4.0
    }

    /// Its quads are in the order of `quads`.
    pub fn skin(&self) -> Skin {
        Skin::new(self.mesh.points.len(), self.quads.iter().map(|&(quad, _)| quad).collect())
    }

    /// The side of the hex behind each of `quads`.
    pub fn sides(&self, faces: &Faces<6>) -> Vec<Side> {
        let hexes = &self.mesh.hexes;
        let mut is_on_skin = vec![false; self.mesh.points.len()];
        self.quads.iter().flat_map(|(quad, _)| quad).for_each(|&vertex| is_on_skin[vertex as usize] = true);
        let near = faces.sides().filter(|side| side.quad(hexes).iter().all(|&vertex| is_on_skin[vertex as usize]));
        let sides: FxHashMap<_, _> = near.map(|side| (from_least(side.quad(hexes)), side)).collect();
        self.quads.iter().map(|&(quad, _)| sides[&from_least(quad)]).collect()
    }

    /// The quads on the boundary of `shape`, or those inside it.
    pub fn quads_where(&self, shape: &Shape, on_boundary: bool) -> Vec<[u32; 4]> {
        let chosen = self.quads.iter().filter(|&&(_, patch)| shape.patches[patch].on_boundary() == on_boundary);
        chosen.map(|&(quad, _)| quad).collect()
    }

    /// Fills the hex mesh's own list of boundary quads, with this `number` for each patch.
    pub fn list_boundary(&mut self, shape: &Shape, number: impl Fn(PatchId) -> u32) {
        let outer = self.quads.iter().filter(|&&(_, patch)| shape.patches[patch].on_boundary());
        self.mesh.boundary = outer.map(|&(quad, patch)| (quad, number(patch))).collect();
    }

    /// For each vertex, the most constrained thing that it stands for.
    pub fn wanted_anchors(&self) -> Vec<Anchor> {
        let mut wanted = self.anchors.clone();
        let mut tighten = |vertex: u32, anchor: Anchor| {
            let own = &mut wanted[vertex as usize];
            if anchor.dimension() < own.dimension() {
                *own = anchor;
            }
        };
        self.corners.iter().for_each(|&(vertex, corner)| tighten(vertex, Anchor::Corner(corner)));
        for &(edge, curve) in &self.edges {
            edge.into_iter().for_each(|vertex| tighten(vertex, Anchor::Curve(curve)));
        }
        for &(quad, patch) in &self.quads {
            quad.into_iter().for_each(|vertex| tighten(vertex, Anchor::Patch(patch)));
        }
        wanted
    }

    /// The vertices that are adrift, in order.
    pub fn adrift(&self) -> Vec<u32> {
        let mut adrift = Vec::from_iter(
            self.quads.iter().flat_map(|(quad, _)| *quad).filter(|&it| self.anchors[it as usize] == Anchor::Free),
        );
        adrift.sort_unstable();
        adrift.dedup();
        adrift
    }

    /// Anchors each vertex to what it stands for, and moves it there.
    pub fn anchor(&mut self, shape: &Shape) {
        self.anchors = vec![Anchor::Free; self.mesh.points.len()];
        self.anchors = self.wanted_anchors();
        self.project(shape);
    }

    /// Moves each vertex onto its anchor.
    pub fn project(&mut self, shape: &Shape) {
        let vertices = self.mesh.points.par_iter_mut().zip(&self.anchors);
        vertices.for_each(|(point, &anchor)| *point = shape.project(anchor, Vector::from(*point)).into());
    }

    /// Puts the quads, edges and corners on another shape. What has no image is dropped, and a patch's image tells
    /// whether it is turned the other way. The anchors are left to the caller.
    pub fn translate(
        &mut self,
        patch: impl Fn(PatchId) -> Option<(PatchId, bool)>,
        curve: impl Fn(CurveId) -> Option<CurveId>,
        corner: impl Fn(CornerId) -> Option<CornerId>,
    ) {
        let quad = |&([a, b, c, d], old): &([u32; 4], PatchId)| {
            let (new, is_reversed) = patch(old)?;
            Some((if is_reversed { [d, c, b, a] } else { [a, b, c, d] }, new))
        };
        self.quads = self.quads.iter().filter_map(quad).collect();
        self.edges = self.edges.iter().filter_map(|&(edge, old)| Some((edge, curve(old)?))).collect();
        self.corners = self.corners.iter().filter_map(|&(vertex, old)| Some((vertex, corner(old)?))).collect();
    }

    /// The features of `shape`, on this mesh.
    pub fn marked_features(&self, shape: &Shape) -> HexFeatures {
        let marked = FxHashSet::from_iter(&shape.feature_vertices);
        let corners = self.corners.iter().filter(|&&(_, corner)| marked.contains(&shape.corners[corner]));
        let edges = self.edges.iter().filter(|&&(_, curve)| shape.curves[curve].is_feature);
        HexFeatures {
            vertices: corners.map(|it| it.0).collect(),
            edges: edges.map(|it| it.0).collect(),
            quads: self.quads_where(shape, false),
        }
    }

    /// What a complex of this mesh must keep, so that each of its walls and arcs is on one patch or curve at most.
    pub fn features(&self, shape: &Shape) -> HexFeatures {
        let skin = self.skin();
        let mut edges: FxHashMap<_, _> = self.edges.iter().map(|&(edge, curve)| (sorted(edge), Some(curve))).collect();
        for (&edge, number) in skin.edges.iter().zip(0..) {
            let mut patches = skin.quads_at_edge.around(number).iter().map(|&quad| self.quads[quad as usize].1);
            if patches.next() != patches.next() {
                edges.entry(edge).or_default();
            }
        }
        let mut ends = Vec::from_iter(edges.iter().flat_map(|(edge, &curve)| edge.map(|end| (end, curve))));
        ends.sort_unstable();
        ends.dedup();
        let changes = ends.windows(2).filter(|pair| pair[0].0 == pair[1].0).map(|pair| pair[0].0);
        let mut vertices = Vec::from_iter(changes.chain(self.corners.iter().map(|&(vertex, _)| vertex)));
        vertices.sort_unstable();
        vertices.dedup();
        let mut edges = Vec::from_iter(edges.into_keys());
        edges.sort_unstable();
        HexFeatures { vertices, edges, quads: self.quads_where(shape, false) }
    }
}

/// The same quad with the same turn, starting at its least vertex.
fn from_least(mut quad: [u32; 4]) -> [u32; 4] {
    let least = (0..4).min_by_key(|&corner| quad[corner]).unwrap_or_default();
    quad.rotate_left(least);
    quad
}
