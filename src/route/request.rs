//! What a route is given, and what it gives back.

use crate::anchored::AnchoredMesh;
use crate::check::{Judge, Verdict};
use crate::fit::Guides;
use crate::mesh::TetMesh;
use crate::shape::{MaterialId, Shape};
use crate::sizes::SizeField;
use crate::warning::{Topic, Warning};

/// How a solid gets its layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Route {
    /// Move quads along a path: for extruded, turned, bent and thin parts
    Sweep,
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
            Self::Sweep => "sweep",
            Self::Field => "field",
            Self::Warp => "warp",
            Self::Grid => "grid",
            Self::Split => "split",
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub shape: &'a Shape,
    pub sizes: &'a SizeField,
    /// The route that the user has asked for alone.
    pub only: Option<Route>,
    /// For the fit.
    pub guides: &'a Guides,
    /// For a route that chooses among layouts of its own.
    pub judge: &'a Judge,
    /// Whether the input came with tets.
    pub has_tets: bool,
    /// The solid's tets. For a CAD file they are made by this call.
    pub tets: &'a (dyn Fn() -> Result<Tets, Declined> + Sync),
    /// Tells the user of the next step, and fails if the job is cancelled.
    pub announce: &'a (dyn Fn(&str) -> Result<(), Declined> + Sync),
}

/// Tets with positive volumes, whose first points are those of the solid's surface.
pub(crate) struct Tets {
    pub mesh: TetMesh,
    pub materials: Vec<MaterialId>,
}

pub(crate) struct Proposal {
    pub route: Route,
    /// Each vertex lies on its anchor.
    pub layout: AnchoredMesh,
    /// Whether layers are copies of each other, which no fit should disturb while the hexes are fair.
    pub is_exact: bool,
    /// If the route has had it judged already.
    pub verdict: Option<Verdict>,
}

impl Proposal {
    pub fn warning(&self) -> Option<Warning> {
        let message =
            "each tet was split into four hexes, the last resort; they are valid, but skewed and unstructured";
        (self.route == Route::Split).then(|| Warning::loss(Topic::Other, message))
    }
}

/// Why a route has no layout, as the end of a sentence.
#[derive(Clone, Debug)]
pub(crate) struct Declined(pub String);

impl Declined {
    pub fn because(reason: impl ToString) -> Self {
        Self(reason.to_string())
    }
}
