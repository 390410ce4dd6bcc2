//! `motohex param`

use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use serde_json::json;

use super::job::Job;
use super::options::{Rules, Size};
use super::source::Source;
use crate::format::{self, Input};
use crate::{Density, MeshOptions, Model, Options};

const EXAMPLES: &str = "\
Examples:
  motohex param hexes.mesh -o natural.hexex
  motohex param tets.mesh -o fitted.hexex --frames frames.txt
  motohex param part.hexex -o quantized.hexex --hexes 5000";

/// Write a parametrization: that of a hex mesh or a solid, one that fits a frame field, or with a density the quantized one of any input
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Where to write it
    #[arg(short, long, value_name = "OUT.hexex")]
    output: PathBuf,
    /// Fit a map on the tets of IN to these frames: nine numbers a row, or a .vtk or .vtu file's cell data
    #[arg(long, value_name = "FILE", conflicts_with = "density")]
    frames: Option<PathBuf>,
    #[command(flatten)]
    size: Size,
    #[command(flatten)]
    rules: Rules,
    /// Write the figures as JSON
    #[arg(long, value_name = "FILE.json")]
    report: Option<PathBuf>,
}

pub fn run(arguments: &Arguments, job: &mut Job) -> Result<()> {
    let model = parametrization(arguments, job)?;
    job.write(|outputs| model.stage(outputs, &arguments.output))?;
    let Input::Parametrization(map) = model.input() else { unreachable!("no other model can be written") };
    let (vertices, tets) = (map.mesh.points.len(), map.mesh.tets.len());
    let text = format!("{}: {tets} tets, {vertices} vertices", arguments.output.display());
    job.finish(arguments.report.as_deref(), json!({ "tets": tets, "vertices": vertices }), text)
}

fn parametrization(arguments: &Arguments, job: &mut Job) -> Result<Model> {
    let source = &arguments.source;
    let mut options = Options { quantize: arguments.rules.options(), ..source.reading.options(job) };
    options.sizes.plain = arguments.size.size;
    let model = source.read(job)?;
    match (&arguments.frames, arguments.size.density()) {
        (Some(path), _) => {
            job.outputs.protect(path);
            let frames =
                job.stage("read", |_| format::read_frames(path)).with_context(|| path.display().to_string())?;
            model.fit(&frames, &options).with_context(|| format!("with the frames of {}", path.display()))
        }
        (None, Density::Default) if model.is_parametrization() && !options.sizes.are_local() => {
            bail!("{}: this is a parametrization already; --scale or --hexes would quantize it", source.input.display())
        }
        (None, Density::Default) if !options.sizes.are_local() => Ok(model.parametrize(&options)?),
        (None, density) => {
            let finishing = MeshOptions { progress: job.progress(), ..MeshOptions::default() };
            Ok(model.decompose(&options)?.mesh_with(density, &finishing)?.parametrize(&job.progress())?)
        }
    }
}
