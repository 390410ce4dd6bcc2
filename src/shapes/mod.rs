//! Built-in solids, as hex meshes and as parametrizations in general position, at any resolution.
//!
//! ```
//! use motohex::shapes::Solid;
//!
//! let ball = Solid::Ball.parametrization(3000, 0);
//! assert!((1500..6000).contains(&ball.mesh.tets.len()));
//! ```

mod blocking;
mod bracket;
mod charts;
mod slide;
mod solids;
mod subdivision;

pub use bracket::write_bracket;
pub use solids::Solid;
