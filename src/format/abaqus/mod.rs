//! The mesh part of an Abaqus or CalculiX input deck. Its elements start with their corners, in VTK's order.

mod cards;
mod catalogue;
mod keywords;
mod read;
mod sets;
mod surfaces;
mod types;
mod write;

pub(super) use read::read;
pub(super) use types::hex_nodes;
pub(super) use write::write;

/// The first line of a file in which the sets `block0`, `block1` and so on are our blocks.
const HAS_BLOCKS: &str = "** Hex mesh from motohex";

/// Abaqus's name for each of `HEX_FACES`.
const HEX_SIDES: [&str; 6] = ["S6", "S4", "S3", "S5", "S1", "S2"];

fn is_block_name(name: &str) -> bool {
    name.to_lowercase().strip_prefix("block").is_some_and(|number| number.parse::<u32>().is_ok())
}
