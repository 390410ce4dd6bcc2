//! From a bare solid to a first hex mesh, and from any later mesh back onto the solid.
//!
//! [`outline`] finds its patches, curves and corners. The [`routes`] then
//! propose meshes. Most of them [`warp`] the solid towards a polycube, take a [`grid`] there, [`embed`] the outline in
//! its skin, [`pad`] it, and [`fit`] it to the solid. The [`judge`] picks among them.

mod bound;
mod draft;
mod embed;
mod fit;
mod grid;

mod judge;
mod names;
mod outline;
mod pad;
mod rebind;
mod routes;
mod skin;
mod target;
mod verdict;
mod voxels;
mod warp;

pub(crate) use fit::refit;
pub(crate) use rebind::{Extracted, Landmarks};
pub use routes::Route;
pub(crate) use target::Target;
pub(crate) use verdict::{Grade, POOR_HEX, Verdict};
