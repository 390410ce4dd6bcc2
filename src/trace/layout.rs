//! Blocks as boxes and gluings.

use crate::geometry::{Direction, IdVec, Region, Transition, index_type};
use crate::sanitize::TetId;
use crate::shape::{Anchor, PatchId};

index_type!(pub(crate) BlockId);
index_type!(pub(crate) BrickId);

/// All blocks, as boxes that are glued along their faces.
pub(crate) type Layout = IdVec<BlockId, Block>;

/// A box in a chart of its own.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    pub region: Region,
    /// These tile the surface of `region`.
    pub faces: Vec<Face>,
    pub marks: Vec<Mark>,
    /// These fill `region`.
    pub bricks: Vec<Brick>,
}

/// A rectangle on the side of a block, and what lies behind it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Face {
    pub side: Direction,
    pub region: Region,
    /// The neighbour and the transition into its chart, or `None` for the outside.
    pub across: Option<(BlockId, Transition)>,
    pub patch: Option<PatchId>,
    /// How far the fire had come when it first burnt a part of this face.
    pub distance: f32,
    /// Not part of the complex that was asked for, and to be taken down.
    pub is_scaffold: bool,
}

/// A corner, or a stretch of a curve, on the surface of a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Mark {
    pub anchor: Anchor,
    pub region: Region,
    pub is_singular: bool,
}

/// The part of a block that came from one block of the fire.
///
/// Only the fire's blocks know their tets. Joining and splitting move and cut bricks, so that a point of any later
/// block still leads back to the mesh.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Brick {
    pub id: BrickId,
    pub to_block: Transition,
    /// In the block's chart.
    pub region: Region,
}

/// The tets of each block of the fire.
pub(crate) type Cover = IdVec<BrickId, Vec<Chunk>>;

/// Tets that reach into a block of the fire, all by one transition.
#[derive(Clone, Debug)]
pub(crate) struct Chunk {
    pub tets: Vec<TetId>,
    pub to_brick: Transition,
}
