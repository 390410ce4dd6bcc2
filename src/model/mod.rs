//! The front door: a [`Model`] is decomposed into [`Blocks`], and those give a [`Mesh`] at any density.
//!
//! This layer chooses the route for each kind of input, carries the user's labels along it, times the stages and
//! words the warnings. The stages below borrow from each other; the values here own what they borrow.

mod blocks;
mod carry;
mod check;
mod error;
mod input;
mod layers;
mod log;
mod losses;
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
mod quadratic;
mod size;
mod solid;
mod sweep;

pub use blocks::{Blocks, BlocksReport};
pub use check::Check;
pub use error::{Error, ErrorKind};
pub use input::Model;
pub use mesh::{Mesh, Report};
pub use options::{Density, Layers, MeshOptions, Nodes, Options, ReadOptions};
pub use parts::{Arc, Block, Node, Wall};
pub use progress::{Event, Progress, Seconds};
pub use sweep::SweepRow;
