//! CubeCover (Nieser, Reitebuch and Polthier 2011): a seamless map from a frame field, and the
//! iterative rounding that the paper compares the motorcycle complex with. For the latter, see
//! [`Baseline`](crate::pipeline::Baseline).

mod greedy;

pub(crate) use greedy::{Rounded, Rounder};

pub use crate::field::{CubeCoverError, parametrize};
