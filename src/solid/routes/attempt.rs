//! A mesh that some route has found.

use crate::solid::bound::BoundMesh;
use crate::solid::target::Target;
use crate::solid::verdict::Verdict;

/// How a solid gets its first hex mesh.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Route {
    /// Fit a parametrization to a frame field on the solid's tets
    Field,
    /// Take a grid where the solid is warped towards a polycube
    Warp,
    /// Take a grid as it is
    Grid,
    /// Split each tet into four hexes
    Split,
}

impl Route {
    /// As the command line and the reports spell it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Field => "field",
            Self::Warp => "warp",
            Self::Grid => "grid",
            Self::Split => "split",
        }
    }
}

/// A fitted mesh, as the judge sees it.
pub(crate) struct Attempt {
    pub route: Route,
    pub bound: BoundMesh,
    pub verdict: Verdict,
}

impl Attempt {
    pub(super) fn judged(target: &Target, route: Route, bound: BoundMesh) -> Self {
        Self { route, verdict: target.judge(&bound), bound }
    }

    /// The first of those that rank highest.
    pub(super) fn best(attempts: impl IntoIterator<Item = Self>) -> Option<Self> {
        attempts.into_iter().reduce(|best, other| if other.verdict.rank() > best.verdict.rank() { other } else { best })
    }
}
