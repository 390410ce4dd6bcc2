//! The corners, curves and patches of an input, which its hex mesh must follow.

use crate::geometry::{IdVec, Vector, index_type};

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

/// Finds the nearest point of a curve or a patch, or for a free anchor that of any patch.
pub(crate) type Projector<'a> = dyn Fn(Anchor, Vector) -> Vector + Sync + 'a;

/// A chain of singular or feature edges of one kind, straight in the map, with no corner inside.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Curve {
    /// In order. A closed curve repeats its first vertex at the end.
    pub vertices: Vec<u32>,
    /// The angle around it in the map, in quarter turns.
    pub valence: u32,
    pub on_boundary: bool,
    pub is_feature: bool,
}

impl Curve {
    pub fn is_singular(&self) -> bool {
        self.valence != if self.on_boundary { 2 } else { 4 }
    }
}

/// Boundary facets, or feature facets in the interior, that are connected across no curve.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Patch {
    /// On the boundary, these face out.
    pub triangles: Vec<[u32; 3]>,
    pub on_boundary: bool,
}

/// The input in space, without its tets. Vertices are indices into `points`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Shape {
    pub points: Vec<[f64; 3]>,
    /// Where curves end, meet, turn or change their kind, and the feature vertices.
    pub corners: IdVec<CornerId, u32>,
    /// The vertices that the input marks as features. Each is also a corner.
    pub feature_vertices: Vec<u32>,
    pub curves: IdVec<CurveId, Curve>,
    /// The boundary patches come first.
    pub patches: IdVec<PatchId, Patch>,
}
