//! The exactly seamless map, and the ways to walk through it.

use std::sync::Arc;

use super::Warning;
use crate::geometry::{IdVec, Point, Rotation, Transition, index_type};
use crate::shape::{CornerId, CurveId, PatchId, Shape};

index_type!(pub(crate) TetId);
index_type!(
    /// A facet as one of its tets sees it.
    pub(crate) Facet
);

/// The corners of the facet opposite each corner, counter-clockwise seen from outside the tet.
const FACET_CORNERS: [[usize; 3]; 4] = [[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]];

impl Facet {
    #[inline]
    pub fn new(tet: TetId, apex: usize) -> Self {
        Self::from(4 * tet.index() + apex)
    }

    #[inline]
    pub fn tet(self) -> TetId {
        TetId::from(self.index() / 4)
    }

    /// The corner of the tet that is not on the facet.
    #[inline]
    pub fn apex(self) -> usize {
        self.index() % 4
    }

    #[inline]
    pub fn corners(self) -> [usize; 3] {
        FACET_CORNERS[self.apex()]
    }
}

/// An edge as one of its tets sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TetEdge {
    pub tet: TetId,
    pub corners: [u8; 2],
}

/// The parameters of all tets. Most corners at a vertex share theirs, so they are stored once.
#[derive(Clone, Debug)]
pub(super) struct Charts {
    pub sectors: IdVec<TetId, [u32; 4]>,
    pub positions: Vec<Point>,
}

impl Charts {
    #[inline]
    pub fn corner(&self, tet: TetId, corner: usize) -> Point {
        self.positions[self.sectors[tet][corner] as usize]
    }
}

/// A parametrization that is exactly seamless, and exactly aligned with its boundary and features.
///
/// Every tet has positive volume in its chart. Singular and feature edges run along an axis;
/// boundary and feature facets are orthogonal to one.
#[derive(Clone, Debug)]
pub struct SeamlessMap {
    pub(crate) shape: Arc<Shape>,
    /// Indices into `shape.points`, in the order of the input's tets.
    pub(crate) tets: IdVec<TetId, [u32; 4]>,
    pub(super) charts: Charts,
    /// The same facet seen from the other side, or `None` on the boundary.
    pub(crate) twins: IdVec<Facet, Option<Facet>>,
    /// The rotation from a facet's chart to its twin's.
    pub(crate) rotations: IdVec<Facet, Rotation>,
    /// For each tet, a bit for each facet on the cut. No other has a transition.
    pub(super) seams: IdVec<TetId, u8>,
    /// The length of one lattice step in the input's parameter units: a power of two.
    pub(crate) unit: f64,
    /// Whether tets that are positive in the map are, on the whole, negative in space.
    pub(crate) mirrored: bool,
    /// One tet at each corner of `shape`.
    pub(crate) corner_tets: IdVec<CornerId, TetId>,
    /// The edges of each curve of `shape`, in its order.
    pub(crate) curve_edges: IdVec<CurveId, Vec<TetEdge>>,
    /// The facets of each patch of `shape`; in the interior, from one side only.
    pub(crate) patch_facets: IdVec<PatchId, Vec<Facet>>,
    pub(super) volume: f64,
    pub(super) noise: f64,
    pub(super) warnings: Vec<Warning>,
}

impl SeamlessMap {
    /// The number of tets.
    pub fn tet_count(&self) -> usize {
        self.tets.len()
    }

    /// The volume of the map's image, in the input's parameter units: the hex count at scale 1.
    pub fn parametric_volume(&self) -> f64 {
        self.volume
    }

    /// How far the input was from seamless and aligned at worst, in its parameter units.
    pub fn noise(&self) -> f64 {
        self.noise
    }

    /// What was odd about the input.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The parameters of a tet's corners.
    #[inline]
    pub(crate) fn chart(&self, tet: TetId) -> [Point; 4] {
        std::array::from_fn(|corner| self.charts.corner(tet, corner))
    }

    /// Whether the transition across a facet may be other than the identity.
    #[inline]
    pub(crate) fn is_seam(&self, facet: Facet) -> bool {
        self.seams[facet.tet()] >> facet.apex() & 1 == 1
    }

    /// The corner of `tet` that is `vertex`.
    #[inline]
    pub(crate) fn corner_of(&self, tet: TetId, vertex: u32) -> usize {
        let corner = self.tets[tet].iter().position(|&v| v == vertex);
        corner.expect("the vertex belongs to the tet")
    }

    /// The twin of an interior facet, and the transition into the twin's chart.
    #[inline(always)]
    pub(crate) fn across(&self, facet: Facet) -> Option<(Facet, Transition)> {
        let twin = self.twins[facet]?;
        Some((twin, self.onwards(facet, twin)))
    }

    /// The transition from the chart of a facet into that of its twin.
    #[inline(always)]
    pub(crate) fn onwards(&self, facet: Facet, twin: Facet) -> Transition {
        if self.is_seam(facet) { self.over_seam(facet, twin) } else { Transition::IDENTITY }
    }

    fn over_seam(&self, facet: Facet, twin: Facet) -> Transition {
        let here = facet.corners()[0];
        let there = self.corner_of(twin.tet(), self.tets[facet.tet()][here]);
        let (from, to) = (self.charts.corner(facet.tet(), here), self.charts.corner(twin.tet(), there));
        Transition::carrying(self.rotations[facet], from, to)
    }

    #[inline]
    pub(crate) fn triangle(&self, facet: Facet) -> [Point; 3] {
        let ([a, b, c], tet) = (facet.corners(), facet.tet());
        [self.charts.corner(tet, a), self.charts.corner(tet, b), self.charts.corner(tet, c)]
    }
}
