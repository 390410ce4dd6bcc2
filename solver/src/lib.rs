//! Integer arc lengths nearest to given targets, under linear constraints.
//!
//! This is Eq. 9 and 10 of Brückler et al., *The 3D Motorcycle Complex for Structured Volume
//! Decomposition*: minimize the sum of `(steps - scale * length)²` over the arcs, such that certain
//! sums of steps are equal, and others reach a minimum.
//!
//! ```
//! use motohex_solver::{Equation, Minimum, Program};
//!
//! // One arc lies opposite two others.
//! let program = Program::new(&[2.9, 2.6, 0.3], &[Equation { left: vec![0], right: vec![1, 2] }]);
//! let mut session = program.session(1.0, 0, None);
//! assert_eq!(session.solve()?.steps, [3, 3, 0]);
//! session.require(&Minimum { arcs: vec![2], steps: 1 });
//! assert_eq!(session.solve()?.steps, [3, 2, 1]);
//! # Ok::<(), motohex_solver::SolveError>(())
//! ```
//!
//! Arcs that are forced equal become one variable, and variables that no constraint links are solved
//! apart. Secants between neighbouring integers represent each square exactly, so the relaxation is a
//! linear program. It is mostly integral. If not, a short branch and bound runs on the warm relaxation,
//! and what that leaves open goes to the integer solver of HiGHS. [`Session::draft`] stops before that.

#![warn(missing_docs)]

mod branch;
mod elimination;
mod integer;
mod problem;
mod program;
mod relaxation;
mod session;
mod switches;
#[cfg(test)]
mod tests;
mod threads;

pub use program::Program;
pub use session::Session;
pub use switches::{Table, cheapest_setting};

/// Two sums of arcs that must be equal. An arc may repeat.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Equation {
    /// The arcs of one sum.
    pub left: Vec<usize>,
    /// The arcs of the other.
    pub right: Vec<usize>,
}

/// A lower bound on a sum of arcs. An arc may repeat.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Minimum {
    /// The arcs of the sum.
    pub arcs: Vec<usize>,
    /// The least that it may be.
    pub steps: u32,
}

/// Integer lengths that meet every constraint.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    /// The length of each arc.
    pub steps: Vec<u32>,
    /// The sum of `(steps - scale * length)²`.
    pub objective: f64,
    /// Whether it is proved that no solution is better.
    pub optimal: bool,
    /// The share of `objective` that a better solution might save. Zero if this one is optimal.
    pub gap: f64,
}

/// Why there is no [`Solution`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The equations force arcs to zero that must be longer.
    #[error("no arc lengths meet all constraints")]
    Infeasible,
    /// A scaled length is not a number, or an arc needs more steps than a `u32` holds.
    #[error("the scaled length of an arc is not a number of steps below 2^32")]
    OutOfRange,
    /// HiGHS gave up, with this status.
    #[error("the solver HiGHS failed: {0}")]
    Highs(String),
}

impl SolveError {
    fn highs(status: impl std::fmt::Debug) -> Self {
        Self::Highs(format!("{status:?}"))
    }
}
