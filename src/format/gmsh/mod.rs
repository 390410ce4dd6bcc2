//! Gmsh's `.msh`. Its elements start with their corners, in VTK's order.

mod entities;
mod read;
mod records;
mod types;
mod write;

pub(super) use entities::{Entities, read_entities};
pub(super) use read::read;
pub(super) use write::write;
