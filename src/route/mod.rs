//! The ways from a solid to a *layout*: a coarse hex mesh with the solid's topology, anchored and fitted to its shape.
//!
//! A route is one function in one folder, with one entry in the list of [`choose`]. It need not get sizes right, since
//! the steps of every sheet are chosen later. But sheets run through the whole part, so only a route can keep fine
//! hexes local.

mod bodies;
mod choose;
mod field;
mod grid;
mod request;
mod split;
mod sweep;

pub(crate) use bodies::lay_out;
pub use request::Route;
pub(crate) use request::{Declined, Proposal, Request, Tets};
