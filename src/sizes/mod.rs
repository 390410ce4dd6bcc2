//! How long edges should be: where, and in which direction.
//!
//! The user's [`Sizes`] and the [`curvature`] of a solid are the sources of a [`SizeField`]. Routes follow that field
//! as far as they can. What is left becomes a [`Demand`] for steps in each sheet of their layout.

mod curvature;
mod demand;
mod field;
mod profile;
mod request;
mod sag;
mod sources;
#[cfg(test)]
mod tests;
mod unmet;
mod walls;

pub(crate) use demand::{Base, Demand};
pub(crate) use field::{SizeField, Source};
pub(crate) use profile::{Profile, place_among};
pub use request::{SizeFunction, Sizes};
pub(crate) use unmet::unmet_sizes;
