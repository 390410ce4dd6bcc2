//! The corners, curves and patches of an input, which its hex mesh must follow.
//!
//! A solid's shape comes from its triangles or its CAD faces, and that of a map from its singular and feature edges.

mod bodies;
mod curved;
mod cusps;
mod features;
mod names;
mod nearest;
mod numbers;
mod outlines;
mod samples;
mod solid;
#[cfg(test)]
pub(crate) mod tests;

use std::collections::BTreeMap;
use std::sync::OnceLock;

pub(crate) use bodies::Body;
use curved::CurvedTriangle;
use curved::Piece;
pub(crate) use names::{Named, Names, Part, PatchFinder, called};
pub(crate) use nearest::Pieces;
use nearest::Search;
pub(crate) use numbers::join_patches;
pub(crate) use outlines::{Labelling, names_are_lost};
use rustc_hash::FxHashMap;
pub(crate) use samples::Sample;

use crate::geometry::{Bounds, IdVec, Vector, index_type};
pub(crate) use crate::intake::{MaterialId, Sides};
use crate::mesh::{TOLERANCE, edges_of};

index_type!(pub(crate) CornerId);
index_type!(pub(crate) CurveId);
index_type!(pub(crate) PatchId);

/// What a point is bound to. The order runs from the most constrained to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Anchor {
    Corner(CornerId),
    Curve(CurveId),
    Patch(PatchId),
    Free,
}

impl Anchor {
    /// The number of directions in which a point with this anchor can move.
    pub fn dimension(self) -> usize {
        match self {
            Self::Corner(_) => 0,
            Self::Curve(_) => 1,
            Self::Patch(_) => 2,
            Self::Free => 3,
        }
    }
}

/// A chain of singular or feature edges of one kind, with no corner inside.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Curve {
    /// In order. A closed curve repeats its first vertex at the end.
    pub vertices: Vec<u32>,
    /// The angle around it in the map, in quarter turns. The curves of a solid count as regular.
    pub valence: u32,
    pub on_boundary: bool,
    /// A solid's other curves are minor: they bound no patch, and are followed only where that comes cheap.
    pub is_feature: bool,
}

impl Curve {
    pub fn is_singular(&self) -> bool {
        self.valence != if self.on_boundary { 2 } else { 4 }
    }
}

/// Triangles on the boundary, or on a surface inside, that are connected across no curve.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Patch {
    /// They face out of the material behind.
    pub triangles: Vec<[u32; 3]>,
    /// For a solid, the face of each triangle: its CAD face, or else its piece of the surface between sharp edges.
    pub faces: Vec<u32>,
    /// The shape of a map knows one material only.
    pub sides: Sides,
}

impl Patch {
    pub fn on_boundary(&self) -> bool {
        self.sides.ahead.is_none()
    }
}

/// The input in space, without its tets. Vertices are indices into `points`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shape {
    pub points: Vec<[f64; 3]>,
    /// Where curves end, meet, turn or change their kind, and the feature vertices. Those of `cusps` come last.
    pub corners: IdVec<CornerId, u32>,
    /// The vertices that the input marks as features. Each is also a corner.
    pub feature_vertices: Vec<u32>,
    pub curves: IdVec<CurveId, Curve>,
    /// The boundary patches come first.
    pub patches: IdVec<PatchId, Patch>,
    /// For the tip of each cusp, the corner that stands in for it, and the curve that this lies on.
    pub cusps: BTreeMap<CornerId, (CornerId, CurveId)>,
    /// All sharp and marked edges of a solid, in chains. Those of small details are on no curve.
    pub sharp: Vec<Vec<u32>>,
    /// Whether the faces are those of a CAD file.
    pub is_cad: bool,
    /// How far a mesh may stray.
    pub tolerance: f64,
    pub diagonal: f64,
    /// Of the boundary.
    pub area: f64,
    pub volume: f64,
    /// The true surface over each triangle that is not flat, under each of its directed edges.
    curved: FxHashMap<[u32; 2], CurvedTriangle>,
    search: OnceLock<Search>,
    samples: OnceLock<Vec<Sample>>,
}

impl Shape {
    /// A shape with nothing on its points yet.
    pub fn new(points: Vec<[f64; 3]>) -> Self {
        Self { points, ..Self::default() }
    }

    /// Takes the measures, once all patches are there.
    pub fn measure(&mut self, tolerance: Option<f64>) {
        let corners = self.patches.iter().flat_map(|patch| patch.triangles.as_flattened());
        self.diagonal = Bounds::of(corners.map(|&vertex| self.point(vertex))).diagonal();
        self.tolerance = tolerance.unwrap_or(TOLERANCE * self.diagonal);
        self.area = self.boundary().map(|triangle| self.piece(triangle).area()).sum();
        self.volume = self.cone_volume(self.boundary()).abs();
    }

    pub fn point(&self, vertex: u32) -> Vector {
        self.points[vertex as usize].into()
    }

    /// The triangles of all patches, in order.
    pub fn triangles(&self) -> impl Iterator<Item = [u32; 3]> {
        self.patches.iter().flat_map(|patch| patch.triangles.iter().copied())
    }

    /// The triangles on the boundary, which are the first.
    pub fn boundary(&self) -> impl Iterator<Item = [u32; 3]> {
        self.patches.iter().filter(|patch| patch.on_boundary()).flat_map(|patch| patch.triangles.iter().copied())
    }

    /// The vertices of the corners, without those that stand in for cusps.
    pub fn true_corners(&self) -> &[u32] {
        &self.corners.as_slice()[..self.corners.len() - self.cusps.len()]
    }

    /// The volume of one material of a solid.
    pub fn volume_of(&self, material: MaterialId) -> f64 {
        let share = |patch: &Patch| {
            let sign = f64::from(patch.sides.behind == material) - f64::from(patch.sides.ahead == Some(material));
            if sign == 0.0 { 0.0 } else { sign * self.cone_volume(patch.triangles.iter().copied()) }
        };
        self.patches.iter().map(share).sum()
    }

    /// The signed volume between `triangles` and a fixed point of the shape.
    fn cone_volume(&self, triangles: impl Iterator<Item = [u32; 3]>) -> f64 {
        let apex = self.triangles().next().map_or(Vector::zeros(), |first| self.point(first[0]));
        triangles.map(|triangle| self.piece(triangle).cone_volume(apex)).sum()
    }

    /// The edge length at which about `cells` cubes cover the shape, with a layer on half its surface.
    pub fn size_for(&self, cells: f64) -> f64 {
        let count = |size: f64| self.volume / size.powi(3) + 0.5 * self.area / size.powi(2);
        (0..40).fold(self.diagonal / 10.0, |size, _| size * (count(size) / cells).cbrt())
    }

    /// The true surface over a triangle of a patch.
    pub fn piece(&self, triangle: [u32; 3]) -> Piece {
        let mut at_edges = edges_of(&triangle).into_iter().filter_map(|edge| self.curved.get(&edge));
        let curved = at_edges.find(|curved| triangle.iter().all(|&vertex| curved.has(vertex)));
        Piece::new(triangle, triangle.map(|vertex| self.point(vertex)), curved)
    }

    /// The true curve over an edge, as a triangle that repeats a corner.
    pub fn edge_piece(&self, [a, b]: [u32; 2]) -> Piece {
        let curved = self.curved.get(&[a, b]).or_else(|| self.curved.get(&[b, a]));
        Piece::new([a, b, b], [a, b, b].map(|vertex| self.point(vertex)), curved)
    }
}
