//! Mends the ways in which the cells of a file fail to meet as those of a manifold do.

mod hanging;
mod pinches;
mod weld;

pub(crate) use pinches::{pinched_vertices, split_pinches};
pub(crate) use weld::{coincident, weld_parts, weld_radius};

/// Why a hex mesh cannot be mended. Cells and nodes have the file's numbers.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum MendError {
    #[error(
        "node {node} at {at:?} is a hanging node: it lies on a face of hex {hex}, but is no corner of it. \
         Hexes must meet face to face; make the mesh conforming, or mesh its surface as a solid"
    )]
    HangingNode { node: u64, hex: u64, at: [f64; 3] },
}
