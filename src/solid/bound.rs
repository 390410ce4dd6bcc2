//! A hex mesh whose vertices, edges and faces know their places on a solid.

use std::collections::BTreeMap;

use super::skin::Skin;
use crate::geometry::Vector;
use crate::intake::MaterialId;
use crate::mesh::{Anchor, CornerId, CurveId, HexFeatures, HexMesh, PatchId, Side};

#[derive(Clone, Debug, Default)]
pub(crate) struct BoundMesh {
    pub mesh: HexMesh,
    /// Of each hex.
    pub materials: Vec<MaterialId>,
    /// The faces on the solid's surfaces, each seen from behind.
    pub faces: Vec<(Side, PatchId)>,
    /// The sorted edges that run along curves.
    pub curves: BTreeMap<[u32; 2], CurveId>,
    /// Of each vertex.
    pub anchors: Vec<Anchor>,
    /// The anchors before any vertex was released from its corner or its curve.
    pub wanted: Vec<Anchor>,
    /// The places that some vertices are drawn to.
    pub goals: BTreeMap<u32, Vector>,
}

impl BoundMesh {
    /// The vertices that stand for corners.
    pub fn corners(&self) -> impl Iterator<Item = (u32, CornerId)> {
        (0..)
            .zip(&self.wanted)
            .filter_map(|(vertex, it)| if let Anchor::Corner(it) = it { Some((vertex, *it)) } else { None })
    }

    /// What a complex must keep, for its meshes to be bound to the solid in turn.
    pub fn features(&self) -> HexFeatures {
        let inner = self.faces.iter().map(|face| face.0.quad(&self.mesh.hexes));
        let (vertices, edges) = (self.corners().map(|it| it.0).collect(), self.curves.keys().copied().collect());
        HexFeatures { vertices, edges, quads: inner.collect() }
    }

    /// Its quads are in the order of `faces`.
    pub(super) fn skin(&self) -> Skin {
        Skin::new(self.mesh.points.len(), &self.mesh.hexes, self.faces.iter().map(|face| face.0))
    }
}
