//! What a CAD file knows of its surface beyond flat triangles.

/// Goes with a [`TriangleMesh`](super::TriangleMesh) and its labels. The lists for triangles are in its order.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct CadSurface {
    /// Each triangle's CAD face, numbered as Gmsh does.
    pub faces: Vec<u32>,
    /// For each triangle, the body that it faces out of, and the bonded body ahead of it, which has a higher number.
    pub bodies: Vec<(u32, Option<u32>)>,
    /// For each triangle, its Lagrange nodes of order 4 on the true face, in Gmsh's order: the three corners, three
    /// nodes along each side, and the inner node next to each corner.
    pub nodes: Vec<[[f64; 3]; 15]>,
    /// The CAD volume of each body.
    pub volumes: Vec<f64>,
}
