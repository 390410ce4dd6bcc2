//! All-hex meshes of solids, hex meshes and seamless parametrizations, by the 3D motorcycle complex.
//!
//! ```
//! use motohex::{Density, Model, Options};
//!
//! let blocks = Model::read("data/ball.hexex.gz")?.decompose(&Options::default())?;
//! let mesh = blocks.mesh(Density::Hexes(2000))?;
//! assert_eq!(mesh.quality().inverted, 0);
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("ball.inp");
//! mesh.write(path)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Model`], [`Blocks`] and [`Mesh`] own their data, and can be shared between threads. The modules hold the stages
//! behind them, each a function from one immutable value to the next.
//!
//! The features `cli` and `view`, both on by default, build the command and the web pages.

#![warn(missing_docs)]

mod anchored;
pub mod check;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
pub mod complex;
mod export;
mod extract;
mod field;
mod fit;
pub mod format;
mod geometry;
mod intake;
mod layers;
pub mod mesh;
mod model;
pub mod pipeline;
mod quads;
mod quantize;
pub mod round;
mod route;
pub mod sanitize;
mod shape;
pub mod shapes;
mod simplify;
mod sizes;
mod trace;
#[cfg(feature = "view")]
pub mod view;
mod warning;

pub use model::*;
pub use route::Route;
pub use simplify::Simplified;
pub use sizes::{SizeFunction, Sizes};
pub use warning::{Topic, Warning, WarningKind};

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;
