//! Seamless maps from frame fields: fitting one to given frames, designing the frames, and mending a map.
//!
//! All three state a [`blueprint`]: how the charts turn, what is aligned, and which shapes the tets should have.
//! Its maps form a linear [`space`]. [`chords`] finds the tets that are flat in all of them, to be [`split`].
//! [`fit`](mod@fit) takes the nearest map by least squares, and [`untangle`] removes its inverted tets.
//!
//! Our own frames live at the vertices. [`surface`] says what the boundary asks of them, [`smooth`] fills the
//! inside, [`sweep`] corrects it under bosses, [`matching`] finds the singular curves, and [`thread`] makes edges of them. Given frames take the same
//! way if they have no map as they are.

mod blueprint;
mod chords;
mod design;
mod domain;
mod fit;
mod given;
mod graph;
mod ground;
mod labels;
mod matching;
mod mend;
mod naming;
mod quartic;
mod smooth;
mod solve;
mod space;
mod split;
mod surface;
mod sweep;
#[cfg(test)]
mod tests;
mod thread;
mod untangle;

pub(crate) use blueprint::{nearest_axis, nearest_normal};
pub(crate) use design::design;
pub(crate) use fit::Fit;
pub(crate) use given::follow;
pub use given::parametrize;
pub(crate) use labels::split_labels;
pub(crate) use mend::{Mended, sanitize_or_mend};
pub(crate) use space::Space;
pub(crate) use untangle::{Untangler, inverted};

use crate::mesh::Parametrization;
use crate::sanitize::SanitizeError;

/// A map that sanitizing accepts, on the input's tets, of which some may be split.
///
/// The input's vertices keep their numbers and places. Its features are split with the tets.
#[derive(Clone, Debug)]
pub(crate) struct Fitted {
    pub map: Parametrization,
    /// The input's tet that each tet lies in.
    pub parents: Vec<u32>,
}

/// Why a map could not be fitted to frames.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum CubeCoverError {
    #[error(transparent)]
    Invalid(#[from] SanitizeError),
    #[error("there are {frames} frames for {tets} tets")]
    FrameCount { frames: usize, tets: usize },
    #[error("the frame of tet {tet} is not three finite vectors that span space")]
    FlatFrame { tet: usize },
    #[error("the map is not determined: too many tets have no volume in space")]
    Singular,
    #[error("the linear system does not fit into memory")]
    TooLarge,
    #[error(
        "the map cannot be untangled at tet {tet}, near {centre:.4?} (inverted or flat tets: {count}); the frames \
         there may have singular edges that no hex mesh has"
    )]
    Tangled { count: usize, tet: usize, centre: [f64; 3] },
    #[error("no frame field that a hex mesh could follow was found at vertex {vertex}, near {position:.4?}")]
    Unmeshable { vertex: u32, position: [f64; 3] },
    #[error(
        "tet {tet}, near {centre:.4?}, is inverted or flat in parameter space (such tets: {count}), and moving and \
         splitting tets does not mend the map"
    )]
    Unmendable { count: usize, tet: usize, centre: [f64; 3] },
}
