//! The grid routes. They [`warp`] the solid towards a polycube, take the cells of a [`tensor`] grid there, [`embed`]
//! the solid's [`outline`] in their skin, [`pad`] them, and fit them. A [`search`] chooses among such grids.

mod bends;
mod cells;
mod embed;
mod outline;
mod pad;
mod search;
mod tensor;
mod voxels;
mod warp;
mod zones;

use super::request::{Declined, Proposal, Request};

pub(super) fn lay_out_warped(request: &Request) -> Result<Proposal, Declined> {
    search::search(request, true)
}

pub(super) fn lay_out_straight(request: &Request) -> Result<Proposal, Declined> {
    search::search(request, false)
}
