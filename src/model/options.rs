//! What a user can choose. Start from `default()`, and set what differs.

use super::error::Error;
use super::progress::Progress;
use crate::complex::ComplexOptions;
use crate::mesh::SHARP_ANGLE;
use crate::pipeline::QuantizeOptions;
use crate::route::Route;
use crate::sizes::Sizes;

/// How to take in a [`Model`](super::Model).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Join separate parts of a mesh whose points coincide. The default is `true`.
    pub weld: bool,
    /// For a CAD file: the unit of the result, and of all lengths in options. The default is the millimetre.
    pub units: Option<crate::format::Unit>,
    /// Who hears of the stages.
    pub progress: Progress,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self { weld: true, units: None, progress: Progress::default() }
    }
}

/// How to get from a [`Model`](super::Model) to its [`Blocks`](super::Blocks).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Which decomposition.
    pub complex: ComplexOptions,
    /// The rules for every mesh of the blocks.
    pub quantize: QuantizeOptions,
    /// Where the surface of a hex mesh or a solid turns by more degrees, it has a sharp edge. The default is 30.
    pub sharp_angle: f64,
    /// How far a mesh may stray from the input, in its units. For a solid, the default is 0.5% of its diagonal.
    pub tolerance: Option<f64>,
    /// The one route to try for a solid. By default each is tried until one gives a good mesh.
    pub route: Option<Route>,
    /// How long edges should be, and where.
    pub sizes: Sizes,
    /// Make each face of a CAD file that has no name a surface `face`*n*, numbered as Gmsh does.
    pub cad_faces: bool,
    /// Let singular arcs merge and cancel, for fewer blocks.
    pub simplify: bool,
    /// Go on as if the input marked no features and had no labels.
    pub ignore_features: bool,
    /// Decompose a hex mesh by its connectivity alone, as the paper does, with no regard to sharp edges or labels.
    pub connectivity_only: bool,
    /// Who hears of the stages.
    pub progress: Progress,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            complex: ComplexOptions::default(),
            quantize: QuantizeOptions::default(),
            sharp_angle: SHARP_ANGLE,
            tolerance: None,
            route: None,
            sizes: Sizes::default(),
            cad_faces: false,
            simplify: false,
            ignore_features: false,
            connectivity_only: false,
            progress: Progress::default(),
        }
    }
}

impl Options {
    pub(super) fn check(&self) -> Result<(), Error> {
        let angle = self.sharp_angle;
        require(angle > 0.0 && angle <= 180.0, "the sharp angle must be above 0 and at most 180 degrees", angle)?;
        self.tolerance.map_or(Ok(()), |tolerance| require_length("the tolerance", tolerance))?;
        let Sizes { plain, on, within, at_points, per_circle, through, growth, .. } = &self.sizes;
        let balls = within.iter().copied().chain(at_points.iter().map(|&(point, size)| (point, 0.0, size)));
        for (centre, radius, size) in balls {
            centre.into_iter().try_for_each(|x| require(x.is_finite(), "the place of a size must be finite", x))?;
            require(radius.is_finite() && radius >= 0.0, "the radius of a size must be at least 0", radius)?;
            require_length("a size", size)?;
        }
        plain.iter().chain(on.iter().map(|(_, size)| size)).try_for_each(|&size| require_length("a size", size))?;
        let per_circle = per_circle.map_or(0.0, f64::from);
        require(
            per_circle == 0.0 || (3.0..=1e4).contains(&per_circle),
            "the edges round a circle must be 0, or from 3 to 10000",
            per_circle,
        )?;
        let through = through.map_or(1.0, f64::from);
        require((1.0..=1e3).contains(&through), "the hexes through a wall must be from 1 to 1000", through)?;
        require((1.01..=4.0).contains(growth), "the growth must be from 1.01 to 4", *growth)
    }
}

/// How fine a mesh is to be.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Density {
    /// Scale 1. For a hex mesh that is its own density, and for a solid one that keeps the tolerance and the details.
    #[default]
    Default,
    /// Hexes per unit of parameter length: `s` in Eq. 10. 0 asks for the coarsest mesh.
    Scale(f64),
    /// As near to this many hexes as a scale gives.
    Hexes(u64),
    /// Edges about this long, in the input's units.
    Size(f64),
    /// The coarsest mesh found whose least scaled Jacobian is at least this. Not to find one is an error.
    Quality(f64),
}

impl Density {
    pub(super) fn check(self) -> Result<(), Error> {
        match self {
            Self::Default => Ok(()),
            Self::Scale(scale) => require(scale.is_finite() && scale >= 0.0, "the scale must be at least 0", scale),
            Self::Hexes(count) => require(count > 0, "the number of hexes must be at least 1", count as f64),
            Self::Size(size) => require_length("the size", size),
            Self::Quality(least) => {
                require(least > 0.0 && least <= 1.0, "the quality must be above 0 and at most 1", least)
            }
        }
    }
}

/// What is done to a [`Mesh`](super::Mesh) once its hexes are chosen.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MeshOptions {
    /// Improve the hexes, rather than leave vertices where the piecewise-affine map puts them. The default is `true`.
    pub optimize: bool,
    /// Optimize the inside only.
    pub fix_boundary: bool,
    /// Add a sheet of hexes where one would have to hold a flat angle of the boundary.
    pub pad: bool,
    /// Boundary layers.
    pub layers: Option<Layers>,
    /// The nodes of each hex.
    pub nodes: Nodes,
    /// Who hears of the stages.
    pub progress: Progress,
}

impl Default for MeshOptions {
    fn default() -> Self {
        Self {
            optimize: true,
            fix_boundary: false,
            pad: false,
            layers: None,
            nodes: Nodes::Eight,
            progress: Progress::default(),
        }
    }
}

/// Thin hexes along walls, whose heights grow by a constant factor towards those of the hexes behind them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Layers {
    /// From 1 to 100.
    pub count: u32,
    /// The height of the layer at the wall, in the input's units.
    pub first: f64,
    /// The names or numbers of the surfaces that get layers. If there are none, the whole boundary does.
    pub on: Vec<String>,
}

impl Layers {
    /// On the whole boundary.
    pub fn new(count: u32, first: f64) -> Self {
        Self { count, first, on: Vec::new() }
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        require((1..=100).contains(&self.count), "the number of layers must be from 1 to 100", self.count.into())?;
        require_length("the height of the first layer", self.first)
    }
}

/// The nodes of a hex. Those on the surface lie on the input, unless that would fold the hex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Nodes {
    /// Its corners.
    #[cfg_attr(feature = "cli", value(name = "8"))]
    Eight,
    /// Also the middles of its edges.
    #[cfg_attr(feature = "cli", value(name = "20"))]
    Twenty,
    /// Also the centres of its faces, and its own.
    #[cfg_attr(feature = "cli", value(name = "27"))]
    TwentySeven,
}

fn require_length(name: &str, length: f64) -> Result<(), Error> {
    require(length.is_finite() && length > 0.0, &format!("{name} must be a length above 0"), length)
}

fn require(holds: bool, rule: &str, value: f64) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::options(format!("{rule}, not {value}"))) }
}
