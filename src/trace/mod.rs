//! The brush fire (Algorithms 1 and 2), traced through the tets without refining them.
//!
//! [`fire`] burns pieces of walls into a [`terrain`]; [`flood`] gathers the shards between them into
//! blocks; [`torus`] cuts the blocks that are not boxes; [`gluing`] turns the result into a
//! [`Layout`], which no longer depends on the mesh.

mod bands;
mod fire;
mod flood;
mod gluing;
mod junction;
mod layout;
mod marks;
mod section;
mod sources;
mod terrain;
mod torus;

pub(crate) use layout::{Block, BlockId, Brick, Cover, Face, Layout, Mark};

use crate::sanitize::SeamlessMap;
use fire::Blaze;
use terrain::Fuel;

/// How the fire is lit, and what stops it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fire {
    /// All sources at once; a wall ends where it meets an earlier one.
    Simultaneous,
    /// Walls cross each other, which gives the base complex.
    Unstoppable,
    /// One source after the other, and only the necessary ones (supplement A).
    Sparse,
    /// One curve after the other, in the order that this seed draws.
    Shuffled(u64),
}

/// Why a fire gave no blocks.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TraceError {
    /// Walls that nothing stops can wind through the volume for ever.
    #[error(
        "the walls do not close: stopped at the limit of {limit} {what}. \
         In a continuous parametrization, the base complex and the sparse complex can wind on for ever"
    )]
    Endless {
        /// The limit that was reached.
        limit: usize,
        /// What it counts.
        what: &'static str,
    },
    /// The map is seamless, but does not unfold a block onto a box.
    #[error("the block around tet {tet} is not a box: the parametrization is not locally one to one there")]
    NotABox {
        /// A tet of that block.
        tet: usize,
    },
}

pub(crate) fn trace(map: &SeamlessMap, fire: Fire) -> Result<(Layout, Cover), TraceError> {
    let mut blaze = Blaze::new(map, fire != Fire::Unstoppable);
    sources::light_features(&mut blaze);
    match fire {
        Fire::Simultaneous | Fire::Unstoppable => sources::burn_together(&mut blaze, Fuel::Wall)?,
        Fire::Sparse => sources::burn_necessary(&mut blaze)?,
        Fire::Shuffled(seed) => sources::burn_in_turn(&mut blaze, seed)?,
    }
    let (mut flood, mut contacts) = torus::cut_all(&mut blaze)?;
    if fire == Fire::Sparse {
        // Two boxes are glued wherever their sides overlap only if no singular arc runs inside a side.
        sources::burn_together(&mut blaze, Fuel::Scaffold)?;
        (flood, contacts) = torus::cut_all(&mut blaze)?;
    }
    let mut layout = contacts.into_layout(&flood)?;
    marks::add_marks(&mut layout, &blaze.terrain, &flood);
    Ok((layout, flood.cover(&blaze.terrain)))
}
