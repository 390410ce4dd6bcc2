//! Judging a hex mesh: is it a manifold, has it the input's topology, and how good are its hexes?

mod curves;
mod distance;
mod link;
mod quality;
mod topology;

pub(crate) use curves::measure_curves;
pub use curves::{SharpCurve, sharp_curves};
pub use distance::{SurfaceDistance, surface_distance};
pub use link::{ArcKind, Fault};
pub use quality::{Cell, Quality, RankedHex, quality};
pub use topology::{Topology, topology};
