//! What comes out of a file.

use crate::mesh::{HexMesh, Labels, Numbering, Parametrization, TetMesh, TriangleMesh};

/// The mesh that a file holds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Input {
    /// A tet mesh with parameters, from a `.hexex` file.
    Parametrization(Parametrization),
    /// Hexes as they are stored, perhaps inside out, without blocks or patches.
    Hexes(HexMesh),
    /// A tet mesh without parameters.
    Tets(TetMesh),
    /// The surface of a solid.
    Triangles(TriangleMesh),
}

/// A mesh, and all else that its file says about it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Contents {
    /// The mesh.
    pub input: Input,
    /// Its groups. Each face in them is a face of a cell, and each edge an edge of one.
    pub labels: Labels,
    /// The file's numbers for the cells and points.
    pub numbering: Numbering,
    /// The parts of the boundary that the file declares to be copies of others.
    pub periodic: Vec<Periodic>,
    /// What was passed over, or taken otherwise than the file says. They do not name the file.
    pub warnings: Vec<String>,
}

impl From<Input> for Contents {
    fn from(input: Input) -> Self {
        let (labels, numbering, periodic, warnings) = Default::default();
        Self { input, labels, numbering, periodic, warnings }
    }
}

/// One link of a `$Periodic` section of Gmsh.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Periodic {
    /// 2 for a pair of surfaces, 1 for curves and 0 for points.
    pub dimension: u8,
    /// Indices of points: each copy, and then its original. Those on a surface's rim may be in other links.
    pub pairs: Vec<[u32; 2]>,
    /// The first three rows of the affine map from originals to copies, if the file gives it.
    pub transform: Option<[[f64; 4]; 3]>,
}
