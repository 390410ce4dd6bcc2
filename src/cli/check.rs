//! `motohex check`

use std::path::PathBuf;

use anyhow::{Result, bail};
use serde_json::json;

use super::job::Job;
use super::source::Source;
use crate::Model;

const EXAMPLES: &str = "\
Examples:
  motohex check part.hexex
  motohex check part.vtk --against part.hexex

The exit status is 1 if a hex is inverted, or if the mesh has lost the topology or a sharp edge of --against.";

/// Judge a solid or a parametrization, or the validity and quality of a hex mesh
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Also compare the hex mesh's surface and topology with those of this input
    #[arg(long, value_name = "IN")]
    against: Option<PathBuf>,
    /// Write the figures as JSON
    #[arg(long, value_name = "FILE.json")]
    report: Option<PathBuf>,
}

pub fn run(arguments: &Arguments, job: &mut Job) -> Result<()> {
    let Arguments { source, against, .. } = arguments;
    let model = source.read(job)?;
    let against = against.as_ref().map(|path| Model::read_with(path, &source.reading.read_options(job))).transpose()?;
    let check = model.check(against, &source.reading.options(job))?;
    job.finish(arguments.report.as_deref(), json!(check), &check)?;
    if !check.is_valid() {
        bail!("{}: {}", source.input.display(), check.faults.join("; "));
    }
    Ok(())
}
