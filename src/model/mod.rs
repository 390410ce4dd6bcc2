//! The front door: a [`Model`] is decomposed into [`Blocks`], and those give a [`Mesh`] at any density.
//!
//! This layer chooses the way for each kind of input, times the stages and collects their warnings. The stages below
//! borrow from each other; the values here own what they borrow.

mod blocks;
mod check;
mod decompose;
mod error;
mod graded;
mod input;
mod layers;
mod log;
mod make;
mod mesh;
mod numbered;
mod options;
#[cfg(feature = "view")]
mod page;
mod param;
mod parts;
mod prepare;
mod progress;
mod refine;
mod relayout;
mod review;
mod solid;
mod sweep;
mod target;

pub use blocks::{Blocks, BlocksReport};
pub use check::Check;
pub use error::{Error, ErrorKind};
pub use input::Model;
pub use mesh::{Mesh, Report};
pub use options::{Density, Layers, MeshOptions, Nodes, Options, ReadOptions};
pub use parts::{Arc, Block, Node, Wall};
pub use progress::{Event, Progress, Seconds};
pub use sweep::SweepRow;
