//! The ways from a solid to a *layout*: a coarse hex mesh with the solid's topology, anchored and fitted to its shape.
//!
//! A route is one function in one folder, with one entry in [`WAYS`]. It need not get sizes right, since the steps of
//! every sheet are chosen later. But sheets run through the whole part, so only a route can keep fine hexes local.

mod field;
mod grid;
mod request;
mod split;
mod sweep;

pub use request::Route;
pub(crate) use request::{Declined, Proposal, Request, Tets};

pub(crate) struct Way {
    pub route: Route,
    pub lay_out: fn(&Request) -> Result<Proposal, Declined>,
    pub when: When,
}

/// When a route is tried, if the user has not asked for it alone.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum When {
    /// Unless an earlier one has given a fine mesh.
    InTurn,
    /// The same, if the input has tets already. Making them takes longer than most routes do.
    WithTets,
    /// Only if no other has given a sound mesh.
    LastResort,
    Never,
}

/// In the order in which they are tried.
pub(crate) const WAYS: &[Way] = &[
    Way { route: Route::Sweep, lay_out: sweep::lay_out, when: When::InTurn },
    Way { route: Route::Field, lay_out: field::lay_out, when: When::WithTets },
    Way { route: Route::Warp, lay_out: grid::lay_out_warped, when: When::InTurn },
    Way { route: Route::Grid, lay_out: grid::lay_out_straight, when: When::Never },
    Way { route: Route::Split, lay_out: split::lay_out, when: When::LastResort },
];
