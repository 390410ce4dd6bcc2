//! A bare solid, once its surface is known to be sound.

use crate::geometry::index_type;
use crate::mesh::{CadSurface, Labels};

index_type!(
    /// A share of a solid's volume whose cells all have the same labels. It need not be connected.
    pub(crate) MaterialId
);

/// What lies on the two sides of a triangle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Sides {
    /// The triangle faces out of this material.
    pub behind: MaterialId,
    /// `None` on the boundary. An interface has the lesser material behind it, and a baffle the same on both sides.
    pub ahead: Option<MaterialId>,
}

/// A volume by its welded and oriented surfaces. Its boundary is a closed manifold that does not cross itself.
#[derive(Clone, Debug, Default)]
pub(crate) struct Solid {
    /// Those of `tets` too, so not all need be on a surface.
    pub points: Vec<[f64; 3]>,
    /// The boundary first, then the interfaces and the baffles.
    pub triangles: Vec<[u32; 3]>,
    /// For each triangle.
    pub sides: Vec<Sides>,
    /// The members of `volumes` are materials, and those of `surfaces` are among `triangles`, turned either way.
    pub labels: Labels,
    /// If the solid came as a tet mesh: its tets, with positive volumes, each with its material.
    pub tets: Vec<([u32; 4], MaterialId)>,
    /// If it came from a CAD file: the true surface, for each of `triangles`.
    pub cad: Option<CadSurface>,
    /// The material of each of that file's bodies.
    pub bodies: Vec<MaterialId>,
}
