//! From a bare solid to a first hex mesh.

#![allow(dead_code, unused_imports)]

mod input;
mod intake;

pub(crate) use input::{MaterialId, Sides, Solid};
pub use intake::SolidError;
pub(crate) use intake::{from_tets, from_triangles};
