//! `motohex mesh`

use std::path::PathBuf;

use anyhow::Result;
use serde_json::json;

use super::html::Html;
use super::job::Job;
use super::options::{Finishing, Method, Rules, Size, scaled_jacobian};
use super::solver::{Solver, warn_of_millimetres};
use super::source::Source;
use crate::{Density, Mesh, Options, Report};

const EXAMPLES: &str = "\
Examples:
  motohex mesh part.stl -o part.inp --size 2
  motohex mesh part.hexex -o part.vtk --hexes 5000
  motohex mesh part.hexex -o coarsest.vtu --scale 0
  motohex mesh part.hexex -o usable.msh --min-quality 0.3
  motohex mesh hexes.mesh -o twice_as_fine.inp --scale 2";

/// Make a hex mesh of a solid or a parametrization, or coarsen or refine a hex mesh
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// .vtk, .vtu, .mesh, .msh, .inp, .exo, polyMesh, .foam, .vtm (a grid for each block) or .hexex (the integer-grid map)
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    size: Size,
    /// Search for the coarsest mesh whose least scaled Jacobian is at least Q
    #[arg(long, value_name = "Q", value_parser = scaled_jacobian, group = "density", conflicts_with = "no_optimize")]
    min_quality: Option<f64>,
    #[command(flatten)]
    finishing: Finishing,
    #[command(flatten)]
    solver: Solver,
    /// How to quantize
    #[arg(long, value_enum, default_value_t = Method::Mc)]
    method: Method,
    #[command(flatten)]
    rules: Rules,
    /// Also write the quantized complex
    #[arg(long, value_name = "FILE.json")]
    complex_out: Option<PathBuf>,
    #[command(flatten)]
    html: Html,
    /// Write the figures as JSON
    #[arg(long, value_name = "FILE.json")]
    report: Option<PathBuf>,
}

pub fn run(arguments: &Arguments, job: &mut Job) -> Result<()> {
    let Arguments { source, output, method, .. } = arguments;
    Mesh::check_format(output)?;
    job.outputs.protect(&source.input);
    job.outputs.check_free(output)?;
    job.outputs.set_options(arguments.solver.options(output)?);
    let mut finishing = arguments.finishing.options(job);
    finishing.nodes = arguments.solver.nodes(arguments.finishing.nodes)?;
    let (complex, quantize) = (method.kind().into(), arguments.rules.options());
    let mut options = Options { complex, quantize, ..source.reading.options(job) };
    options.sizes.plain = arguments.size.size;
    let mut blocks = source.read(job)?.decompose(&options)?;
    let mut density = arguments.min_quality.map_or(arguments.size.density(), Density::Quality);
    if *method == Method::Round {
        (blocks, density) = (blocks.round(density, &job.progress())?, Density::Default);
    }
    let mesh = blocks.mesh_with(density, &finishing)?;

    if source.reading.units.is_none() {
        warn_of_millimetres(output, job);
    }
    job.write(|outputs| mesh.stage(outputs, output))?;
    if let Some(path) = &arguments.complex_out {
        mesh.stage_complex(&mut job.outputs, path)?;
    }
    arguments.html.write(job, || mesh.page())?;
    let report @ Report { hexes, blocks, scale, min_scaled_jacobian: least, mean_scaled_jacobian: mean, .. } =
        &mesh.report();
    let route = report.route.map_or(String::new(), |route| format!(", by the {route} route"));
    let result = format!(
        "{}: {hexes} hexes from {blocks} blocks at scale {scale:.4}{route}; scaled Jacobian at least {least:.3}, \
         mean {mean:.3}",
        output.display()
    );
    job.finish(arguments.report.as_deref(), json!(report), result)
}
