//! Triangle meshes.

/// A surface as a file holds it: unchecked, and perhaps with repeated points and with triangles turned either way.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct TriangleMesh {
    /// Vertex positions.
    pub points: Vec<[f64; 3]>,
    /// Three indices into `points` for each triangle.
    pub triangles: Vec<[u32; 3]>,
}

impl TriangleMesh {
    /// The mesh with these points and triangles.
    pub fn new(points: Vec<[f64; 3]>, triangles: Vec<[u32; 3]>) -> Self {
        Self { points, triangles }
    }
}
