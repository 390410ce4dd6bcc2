//! From a triangle mesh or a tet mesh, as a file holds it, to a solid whose surface is sound.

mod cad;
mod crossing;
mod error;

mod materials;
mod repair;
mod solid;
mod soup;
mod surface;
#[cfg(test)]
mod tests;
mod tets;
mod weld;

pub(crate) use cad::from_cad;
pub(crate) use materials::Materials;
pub(crate) use solid::{MaterialId, Sides, Solid};
pub(crate) use surface::from_triangles;
pub(crate) use tets::from_tets;
