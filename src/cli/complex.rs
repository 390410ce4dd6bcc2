//! `motohex complex`

use std::path::PathBuf;

use anyhow::Result;
use serde_json::json;

use super::html::Html;
use super::job::Job;
use super::options::not_negative;
use super::source::Source;
use crate::complex::{ComplexOptions, Kind};
use crate::{Blocks, BlocksReport, Options};

const EXAMPLES: &str = "\
Examples:
  motohex complex part.hexex -o blocks.json
  motohex complex part.hexex -o blocks.vtk --explode 0.3
  motohex complex hexes.mesh --kind smallest

The blocks of a hex mesh follow its connectivity alone, as in the paper. With --sharp-angle they also
follow its sharp edges and labels, as those of `mesh` do.";

/// Decompose a solid, a hex mesh or a parametrization into blocks
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// .json for the structure; .vtk or .vtu for walls and arcs to look at
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The decomposition [default: reduced, or regular with --t-mesh]
    #[arg(long, value_enum)]
    kind: Option<Kind>,
    /// Split blocks until none touches itself
    #[arg(long)]
    split_self_adjacent: bool,
    /// Refine the regular or the base complex around singular arcs, for a solid T-spline
    #[arg(long)]
    t_mesh: bool,
    /// In a picture, move each block outwards by this share of its distance from the centre
    #[arg(long, value_name = "SHARE", value_parser = not_negative, num_args = 0..=1)]
    #[arg(default_value_t = 0.0, default_missing_value = "0.3")]
    explode: f64,
    #[command(flatten)]
    html: Html,
    /// Write the figures as JSON
    #[arg(long, value_name = "FILE.json")]
    report: Option<PathBuf>,
}

pub fn run(arguments: &Arguments, job: &mut Job) -> Result<()> {
    let Arguments { source, output, t_mesh, split_self_adjacent, .. } = arguments;
    output.as_deref().map(Blocks::check_format).transpose()?;
    let kind = arguments.kind.unwrap_or(if *t_mesh { Kind::Regular } else { Kind::Reduced });
    let complex = ComplexOptions { kind, t_mesh: *t_mesh, split_self_adjacent: *split_self_adjacent };
    let blocks = source.read(job)?.decompose(&Options { complex, ..source.reading.paper_options(job) })?;
    job.warn(blocks.warnings());
    job.stage("write", |outputs| output.iter().try_for_each(|path| blocks.stage(outputs, path, arguments.explode)))?;
    arguments.html.write(job, || Ok(blocks.page()))?;

    let report @ BlocksReport { counts, t_arc_share, .. } = &blocks.report();
    let is_refined = *t_mesh || *split_self_adjacent;
    let result = format!(
        "{} blocks{}, {} walls, {} arcs ({} T-arcs, {:.1}%), {} nodes",
        counts.blocks,
        if is_refined { format!(" ({} added)", counts.added_blocks) } else { String::new() },
        counts.walls,
        counts.arcs,
        counts.t_arcs,
        100.0 * t_arc_share,
        counts.nodes
    );
    job.finish(arguments.report.as_deref(), json!(report), result)
}
