//! Gmsh's `.msh`. Its elements start with their corners, in VTK's order.

mod read;
mod records;
mod types;
mod write;

pub(super) use read::read;
pub(super) use write::write;
