//! The boundaries of hex and tet meshes.

use super::{Faces, HexFeatures, HexMesh, TetMesh, distinct_edges, kinks};
use crate::geometry::{Vector, tet_volume};

/// Where a surface turns by more degrees than this, it has a sharp edge, unless the user says otherwise.
pub const SHARP_ANGLE: f64 = 30.0;
/// The share of its input's diagonal by which a mesh may stray from it, unless the user says otherwise.
pub(crate) const TOLERANCE: f64 = 0.005;

impl HexMesh {
    /// The faces that belong to one hex only. They face out, also of hexes that are ordered inside out.
    ///
    /// # Panics
    /// If a hex has an index beyond `points`.
    pub fn boundary_quads(&self) -> Vec<[u32; 4]> {
        let faces = Faces::of_hexes(&self.hexes);
        let oriented = self.oriented(&faces).map(|hexes| hexes.into_iter().map(|(_, mirrored)| mirrored).collect());
        let mirrored = oriented.unwrap_or_else(|_| vec![false; self.hexes.len()]);
        faces.boundary().map(|side| turned(side.quad(&self.hexes), mirrored[side.cell as usize])).collect()
    }

    /// The edges where the boundary turns by over `sharp_angle` degrees, and the corners of the curves that they
    /// make up. Scraps on a coarse round surface are left out. A mesh with a bad index has none.
    pub fn sharp_features(&self, sharp_angle: f64) -> HexFeatures {
        if self.hexes.as_flattened().iter().any(|&vertex| vertex as usize >= self.points.len()) {
            return HexFeatures::default();
        }
        let edges = distinct_edges(&self.points, &self.boundary_quads(), sharp_angle.to_radians());
        // Ends and junctions are corners anyway.
        HexFeatures { vertices: kinks(&self.points, &edges, sharp_angle.to_radians()), edges, quads: Vec::new() }
    }
}

impl TetMesh {
    /// The faces that belong to one tet only, facing out.
    ///
    /// # Panics
    /// If a tet has an index beyond `points`.
    pub fn boundary_triangles(&self) -> Vec<[u32; 3]> {
        let volume = |tet: u32| tet_volume(self.tets[tet as usize].map(|v| Vector::from(self.points[v as usize])));
        let faces = Faces::of_tets(&self.tets);
        faces.boundary().map(|side| turned(side.triangle(&self.tets), volume(side.cell) < 0.0)).collect()
    }
}

fn turned<const N: usize>(mut face: [u32; N], is_reversed: bool) -> [u32; N] {
    if is_reversed {
        face.reverse();
    }
    face
}
