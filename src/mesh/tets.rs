//! Tet meshes, with and without a parametrization.

/// The face opposite each corner, counter-clockwise seen from outside a tet of positive volume.
pub(crate) const TET_FACES: [[usize; 3]; 4] = [[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]];

/// A tetrahedral mesh.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TetMesh {
    /// Vertex positions.
    pub points: Vec<[f64; 3]>,
    /// Four indices into `points` for each tet.
    pub tets: Vec<[u32; 4]>,
}

/// Elements of a tet mesh that the hex mesh must keep, by their vertex indices.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Features {
    /// These become vertices.
    pub vertices: Vec<u32>,
    /// These become paths of edges.
    pub edges: Vec<[u32; 2]>,
    /// These become surfaces of quads.
    pub faces: Vec<[u32; 3]>,
}

/// A seamless parametrization as a file holds it: unchecked, and exact only up to noise.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Parametrization {
    /// The mesh that is parametrized.
    pub mesh: TetMesh,
    /// For each tet, the parameters of its four vertices in its own chart.
    pub charts: Vec<[[f64; 3]; 4]>,
    /// Marked elements of `mesh`.
    pub features: Features,
}
