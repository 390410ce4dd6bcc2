//! `motohex example`

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::ValueEnum;
use flate2::read::GzDecoder;
use serde_json::Value;

use super::job::Job;
use crate::{format, shapes};

const EXAMPLES: &str = "\
Examples:
  motohex example
  motohex example bracket
  motohex example ball -o ball.hexex";

/// Write a built-in input, or list them
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Which one
    name: Option<Example>,
    /// Where to write it [default: NAME.hexex, or bracket.stl]
    #[arg(short, long, value_name = "OUT", requires = "name")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Example {
    /// A single block
    Box,
    /// A box with concave edges
    Notch,
    /// A ball with arcs of valence 3
    Ball,
    /// A ring that is twisted by a quarter turn
    Ring,
    /// A curved part with arcs of valence 3 and 5, and T-junctions
    Rocker,
    /// A bare solid as STL, with holes, a boss, a chamfer, a fillet and named faces
    Bracket,
}

impl Example {
    pub fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }

    /// A gzipped `.hexex` file, unless it is a bare solid.
    pub fn bytes(self) -> Option<&'static [u8]> {
        Some(match self {
            Self::Box => include_bytes!("../../data/box.hexex.gz"),
            Self::Notch => include_bytes!("../../data/notch.hexex.gz"),
            Self::Ball => include_bytes!("../../data/ball.hexex.gz"),
            Self::Ring => include_bytes!("../../data/ring.hexex.gz"),
            Self::Rocker => include_bytes!("../../data/rocker.hexex.gz"),
            Self::Bracket => return None,
        })
    }
}

pub fn run(arguments: &Arguments, job: &mut Job) -> Result<()> {
    let Some(example) = arguments.name else {
        let values = Example::value_variants().iter().filter_map(ValueEnum::to_possible_value);
        let lines = values.map(|it| format!("{:<9}{}", it.get_name(), it.get_help().cloned().unwrap_or_default()));
        return job.finish(None, Value::Null, Vec::from_iter(lines).join("\n"));
    };
    let extension = example.bytes().map_or("stl", |_| "hexex");
    let path = arguments.output.clone().unwrap_or_else(|| format!("{}.{extension}", example.name()).into());
    if format::extension(&path) != extension {
        bail!("{}: this example is written as .{extension} or .{extension}.gz", path.display());
    }
    job.outputs.write_file(&path, |out| match example.bytes() {
        Some(bytes) => std::io::copy(&mut GzDecoder::new(bytes), out).map(drop),
        None => shapes::write_bracket(out),
    })?;
    job.finish(None, Value::Null, format_args!("{}: the example {}", path.display(), example.name()))
}
