//! Medit's `.mesh` and `.meshb`. They number from 1, and end each row with a reference, of which 0 means none.

mod binary;
mod tables;
mod text;
mod write;

pub(super) use binary::read as read_binary;
pub(super) use text::read as read_text;
pub(super) use write::write;

/// How the files that we write begin.
const HEADER: &str = "MeshVersionFormatted 2\nDimension\n3\nVertices\n";
/// One of these comments follows the `End` of our files.
const ARE_BLOCKS: &str = "# motohex: the references of the hexes are blocks";
const ARE_LABELS: &str = "# motohex: the references of the hexes are labels";
