//! Judging a hex mesh: is it a manifold, how good are its hexes, and does it keep what its input promised?

mod curves;
mod distance;
mod faces;
mod judge;
mod labels;
mod link;
mod periodic;
mod quality;
mod skin;
#[cfg(test)]
mod tests;
mod topology;
mod verdict;

pub(crate) use curves::sharp_chains;
pub use curves::{SharpCurve, sharp_curves};
pub use distance::{SurfaceDistance, surface_distance};
pub(crate) use judge::{Judge, shells};
pub use link::{ArcKind, Fault};
pub(crate) use periodic::{check_periodic, transforms};
pub use quality::{Cell, Quality, RankedHex, quality};
pub use topology::{Topology, topology};
pub(crate) use verdict::{FLAT_HEX, POOR_HEX, Verdict};
