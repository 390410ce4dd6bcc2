//! The groups of arguments that several commands share.

use std::time::Duration;

use clap::{Args, ValueEnum};
use serde::Serialize;

use super::job::Job;
use crate::complex::Kind;
use crate::pipeline::QuantizeOptions;
use crate::{Density, Layers, MeshOptions, Nodes};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Method {
    /// Quantize on the motorcycle complex
    Mc,
    /// Quantize on the base complex
    Base,
    /// Round the parametrization iteratively, as CubeCover does; this fails if it inverts tets
    Round,
}

impl Method {
    pub fn kind(self) -> Kind {
        match self {
            Self::Mc | Self::Round => Kind::Reduced,
            Self::Base => Kind::Base,
        }
    }
}

#[derive(Args)]
pub struct Size {
    /// Hexes per unit of parameter length; 0 asks for the coarsest mesh [default: 1, which for a solid keeps the tolerance]
    #[arg(long, value_name = "S", value_parser = not_negative, group = "density")]
    pub scale: Option<f64>,
    /// Search for the scale whose mesh is nearest to N hexes
    #[arg(long, value_name = "N", value_parser = count, group = "density")]
    pub hexes: Option<u64>,
    /// Make edges about this long, in the input's units
    #[arg(long, value_name = "H", value_parser = positive, group = "density")]
    pub size: Option<f64>,
}

impl Size {
    pub fn density(&self) -> Density {
        let asked = self.hexes.map(Density::Hexes).or(self.scale.map(Density::Scale));
        asked.or(self.size.map(Density::Size)).unwrap_or_default()
    }
}

#[derive(Args)]
pub struct Finishing {
    /// Leave vertices where the piecewise-affine map puts them
    #[arg(long)]
    no_optimize: bool,
    /// Optimize the inside only, so that periodic faces still match
    #[arg(long)]
    fix_boundary: bool,
    /// Add a sheet of hexes where one would have to hold a flat angle of the boundary
    #[arg(long)]
    pad: bool,
    /// Add this many boundary layers
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100), requires = "first_layer")]
    layers: Option<u32>,
    /// The height of the layer at the wall, in the input's units
    #[arg(long, value_name = "H", value_parser = positive, requires = "layers")]
    first_layer: Option<f64>,
    /// Put layers only on the surfaces with these names or numbers
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', requires = "layers")]
    layers_on: Vec<String>,
    /// The nodes of each hex that is written [default: 8]
    #[arg(long, value_enum)]
    pub nodes: Option<Nodes>,
}

impl Finishing {
    pub fn options(&self, job: &Job) -> MeshOptions {
        let Self { no_optimize, fix_boundary, pad, .. } = *self;
        let nodes = self.nodes.unwrap_or(Nodes::Eight);
        let layers =
            self.layers.zip(self.first_layer).map(|(count, first)| Layers { count, first, on: self.layers_on.clone() });
        MeshOptions { optimize: !no_optimize, fix_boundary, pad, layers, nodes, progress: job.progress() }
    }
}

#[derive(Args)]
pub struct Rules {
    /// The least length of an arc; 1 is the paper's rule
    #[arg(long, value_name = "0|1", default_value_t = 0, value_parser = clap::value_parser!(u8).range(0..=1))]
    pub min_arc: u8,
    /// After this long in a whole search or sweep, settle for the best valid quantization so far
    #[arg(long, value_name = "SECONDS", default_value_t = 60.0, value_parser = not_negative)]
    pub time_limit: f64,
    /// Refuse to make more hexes than this
    #[arg(long, value_name = "N", value_parser = count, default_value_t = QuantizeOptions::default().max_hexes)]
    pub max_hexes: u64,
}

impl Rules {
    pub fn options(&self) -> QuantizeOptions {
        let time_limit = Duration::try_from_secs_f64(self.time_limit).ok();
        QuantizeOptions {
            zero_arcs: self.min_arc == 0,
            time_limit,
            max_hexes: self.max_hexes,
            ..QuantizeOptions::default()
        }
    }
}

pub fn not_negative(text: &str) -> Result<f64, String> {
    number(text, |number| number >= 0.0, "of at least 0, such as 1.5")
}

pub fn positive(text: &str) -> Result<f64, String> {
    number(text, |number| number > 0.0, "above 0, such as 1.5")
}

/// A count may have an exponent, as in 1e6.
pub fn count(text: &str) -> Result<u64, String> {
    number(text, |number| number >= 1.0 && number.fract() == 0.0, "that is whole and at least 1, such as 5000 or 1e6")
        .map(|number| number as u64)
}

pub fn degrees(text: &str) -> Result<f64, String> {
    number(text, |number| number > 0.0 && number <= 180.0, "above 0 and at most 180, such as 45")
}

pub fn scaled_jacobian(text: &str) -> Result<f64, String> {
    number(text, |number| number > 0.0 && number <= 1.0, "above 0 and at most 1, such as 0.2")
}

fn number(text: &str, is_allowed: fn(f64) -> bool, range: &str) -> Result<f64, String> {
    let number = text.trim().parse::<f64>().ok().filter(|&number| number.is_finite() && is_allowed(number));
    // Without its sign, -0 prints as 0.
    number.map(f64::abs).ok_or_else(|| format!("expected a number {range}"))
}

impl std::fmt::Display for Method {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.to_possible_value().map_or(Ok(()), |value| formatter.pad(value.get_name()))
    }
}
