//! Carries an input's labels to its meshes.
//!
//! Wherever a label ends, the input gets a feature. The complex has a wall, an arc or a node at every feature, so each
//! block, patch and curve is wholly inside a label or wholly outside it. One tet, triangle or edge of each tells
//! which, and the hexes, quads and edges on it follow at any density.

mod features;
mod patches;
mod periodic;
mod split;
mod transfer;

pub(super) use features::{Outlines, names_are_lost};
pub(super) use patches::join_patches;
pub(super) use periodic::{check_periodic, transforms};
pub(super) use split::split_labels;
pub(super) use transfer::{Carrier, features_of};
