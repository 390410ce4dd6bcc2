//! `motohex check`

use std::path::PathBuf;

use anyhow::{Result, bail};
use serde::Serialize;
use serde_json::json;

use super::job::Job;
use super::source::Source;
use crate::Model;
use crate::mesh::{Group, Labels};

const EXAMPLES: &str = "\
Examples:
  motohex check part.hexex
  motohex check part.vtk --against part.hexex

The exit status is 1 if a hex is inverted, or if the mesh has lost the topology or a sharp edge of --against.";

/// The text names this many labels of a kind, and the report all.
const MOST_NAMED: usize = 30;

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
    let labels = listed(model.given_labels());
    against.iter().for_each(|path| job.outputs.protect(path));
    let against = against.as_ref().map(|path| Model::read_with(path, &source.reading.read_options(job))).transpose()?;
    let check = model.check(against, &source.reading.options(job))?;
    let mut report = json!(check);
    report["labels"] = json!(labels);
    job.finish(arguments.report.as_deref(), report, format_args!("{check}{}", in_words(&labels)))?;
    if !check.is_valid() {
        bail!("{}: {}", source.input.display(), check.faults.join("; "));
    }
    Ok(())
}

#[derive(Serialize)]
struct Label {
    kind: &'static str,
    name: Option<String>,
    number: Option<i32>,
    /// How many cells or bodies, faces, edges or vertices it has.
    members: usize,
    #[serde(skip)]
    title: String,
}

fn listed(labels: &Labels) -> Vec<Label> {
    fn of_kind<T>(kind: &'static str, groups: &[Group<T>]) -> impl Iterator<Item = Label> {
        groups.iter().map(move |it| Label {
            kind,
            name: it.name.clone(),
            number: it.number,
            members: it.members.len(),
            title: it.title(),
        })
    }
    let solid = of_kind("volume", &labels.volumes).chain(of_kind("surface", &labels.surfaces));
    solid.chain(of_kind("curve", &labels.curves)).chain(of_kind("vertices", &labels.vertices)).collect()
}

/// A new line for each kind of label.
fn in_words(labels: &[Label]) -> String {
    let line = |run: &[Label]| {
        let named = run.iter().take(MOST_NAMED).map(|label| format!("{:.80?} ({})", label.title, label.members));
        let more = (run.len() > MOST_NAMED).then(|| format!("and {} more", run.len() - MOST_NAMED));
        format!("\n{} labels: {}", run[0].kind, Vec::from_iter(named.chain(more)).join(", "))
    };
    labels.chunk_by(|a, b| a.kind == b.kind).map(line).collect()
}
