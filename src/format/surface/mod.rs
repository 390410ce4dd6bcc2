//! The formats that hold the surface of a solid: STL, OBJ, PLY and OFF.

mod obj;
mod off;
mod ply;
mod polygons;
mod stl;

pub(super) use obj::read as read_obj;
pub(super) use off::read as read_off;
pub(super) use ply::read as read_ply;
pub(super) use stl::read as read_stl;
