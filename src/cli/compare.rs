//! `motohex compare`

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::ValueEnum;
use serde_json::{Value, json};

use super::example::Example;
use super::job::Job;
use super::source::Reading;
use crate::mesh::Labels;
use crate::pipeline::Comparison;
use crate::{Error, Model, format};

const EXAMPLES: &str = "\
Examples:
  motohex compare
  motohex compare parts/*.hexex --format markdown
  motohex compare parts/*.hexex -o table.csv";

const HEADINGS: [&str; 6] = ["input", "MC", "MC/round", "round", "inverted", "recovered"];

/// The keys of a row, in the order of the CSV columns.
const KEYS: [&str; 12] = [
    "input",
    "mc_hexes",
    "round_hexes",
    "round_scale",
    "ratio",
    "inverted_percent",
    "recovered",
    "collapsed",
    "integer_variables",
    "error",
    "pushed_scale",
    "pushed_hexes",
];

/// Compare the coarsest meshes from the motorcycle complex and from rounding, as the paper's Table 3 does
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Parametrizations, hex meshes or solids [default: the built-in examples]
    #[arg(value_name = "IN")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    /// How to print the table
    #[arg(long, value_enum, default_value = "text")]
    format: Style,
    /// Also write the table as .txt, .md, .csv or .json
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Keep the maps that rounding gives at the complex's coarseness, inverted or not, as DIR/NAME.hexex
    #[arg(long, value_name = "DIR")]
    keep: Option<PathBuf>,
    /// Write the figures as JSON
    #[arg(long, value_name = "FILE.json")]
    report: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Style {
    #[value(alias = "txt")]
    Text,
    #[value(alias = "md")]
    Markdown,
    Csv,
    Json,
}

struct Row {
    input: String,
    outcome: Result<Comparison>,
}

pub fn run(arguments: &Arguments, job: &mut Job) -> Result<()> {
    let with_style = |path| match Style::from_str(&format::extension(path), true) {
        Ok(style) => Ok((path, style)),
        Err(_) => bail!("{}: the table is written as .txt, .md, .csv or .json", path.display()),
    };
    let output = arguments.output.as_deref().map(with_style).transpose()?;
    arguments.inputs.iter().for_each(|path| job.outputs.protect(path));
    let (reading, options) = (arguments.reading.read_options(job), arguments.reading.paper_options(job));
    if let Some(folder) = &arguments.keep {
        std::fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {}", folder.display()))?;
    }
    let mut row = |input: String, model: Result<Model, Error>| {
        let compare = || -> Result<Comparison> {
            let blocks = model?.decompose(&options)?;
            let comparison = blocks.compare(&options.progress)?;
            if let Some(folder) = &arguments.keep {
                let map = blocks.rounded_map(comparison.pushed_scale)?;
                job.outputs.write_parametrization(&kept_name(folder, &input), &map)?;
            }
            Ok(comparison)
        };
        Row { outcome: compare().inspect_err(|error| job.fail(error)), input }
    };
    let mut rows = Vec::new();
    for path in &arguments.inputs {
        rows.push(row(path.display().to_string(), Model::read_with(path, &reading)));
    }
    let maps = Example::value_variants().iter().filter_map(|example| Some((example, example.bytes()?)));
    for (example, bytes) in maps.filter(|_| arguments.inputs.is_empty()) {
        let input = format::read_from(bytes, "hexex")?;
        rows.push(row(example.name(), Model::new(&example.name(), input, Labels::default(), &reading)));
    }

    if let Some((path, style)) = output {
        job.outputs.write_file(path, |out| writeln!(out, "{}", style.table(&rows)))?;
    }
    job.finish(arguments.report.as_deref(), report(&rows), arguments.format.table(&rows))?;
    match rows.iter().filter(|row| row.outcome.is_err()).count() {
        0 => Ok(()),
        failed => bail!("{failed} of {} inputs failed", rows.len()),
    }
}

impl Row {
    /// Every row has all of `KEYS`.
    fn json(&self) -> Value {
        let mut row = match &self.outcome {
            Ok(comparison) => json!(comparison),
            Err(error) => json!({ "error": format!("{error:#}") }),
        };
        row["input"] = json!(self.input);
        row["ratio"] = json!(self.outcome.as_ref().ok().and_then(ratio));
        KEYS.into_iter().map(|key| (key, row[key].take())).collect()
    }

    fn cells(&self) -> [String; 6] {
        let Ok(row) = &self.outcome else {
            return [self.input.as_str(), "failed", "-", "-", "-", "-"].map(String::from);
        };
        [
            self.input.clone(),
            row.mc_hexes.to_string(),
            ratio(row).map_or("-".into(), |ratio| format!("{:.1}%", 100.0 * ratio)),
            row.round_hexes.map_or("-".into(), |hexes| hexes.to_string()),
            format!("{:.1}%", row.inverted_percent),
            match (row.recovered, row.collapsed) {
                (true, _) => "yes".into(),
                (false, true) => "collapsed".into(),
                (false, false) => "no".into(),
            },
        ]
    }

    fn csv(&self) -> String {
        let row = self.json();
        let field = |key| match &row[key] {
            Value::Null => String::new(),
            Value::String(text) if text.contains([',', '"', '\n', '\r']) => {
                format!("\"{}\"", text.replace('"', "\"\""))
            }
            Value::String(text) => text.clone(),
            other => other.to_string(),
        };
        KEYS.map(field).join(",")
    }
}

/// `parts/ball.mesh.gz` becomes `FOLDER/ball.hexex`.
fn kept_name(folder: &Path, input: &str) -> PathBuf {
    let unpacked = Path::new(input.strip_suffix(".gz").unwrap_or(input));
    folder.join(unpacked.file_name().unwrap_or_default()).with_extension("hexex")
}

fn ratio(row: &Comparison) -> Option<f64> {
    Some(row.mc_hexes as f64 / row.round_hexes? as f64)
}

fn report(rows: &[Row]) -> Value {
    json!({ "rows": Vec::from_iter(rows.iter().map(Row::json)) })
}

impl Style {
    fn table(self, rows: &[Row]) -> String {
        let cells: Vec<_> = [HEADINGS.map(String::from)].into_iter().chain(rows.iter().map(Row::cells)).collect();
        let mut lines: Vec<String> = match self {
            Self::Json => vec![format!("{:#}", report(rows))],
            Self::Csv => [KEYS.join(",")].into_iter().chain(rows.iter().map(Row::csv)).collect(),
            Self::Text => aligned(&cells).map(|line| line.join("  ")).collect(),
            Self::Markdown => {
                let escaped: Vec<_> = cells.into_iter().map(|line| line.map(|cell| cell.replace('|', "\\|"))).collect();
                aligned(&escaped).map(|line| format!("| {} |", line.join(" | "))).collect()
            }
        };
        if matches!(self, Self::Markdown) {
            lines.insert(1, format!("|---|{}", "--:|".repeat(HEADINGS.len() - 1)));
        }
        lines.join("\n")
    }
}

/// Pads the first column on the right, and the others on the left.
fn aligned(cells: &[[String; 6]]) -> impl Iterator<Item = [String; 6]> {
    let width = |column: usize| cells.iter().map(|line| line[column].chars().count()).max().unwrap_or(0);
    let widths: [usize; 6] = std::array::from_fn(width);
    cells.iter().map(move |line| {
        std::array::from_fn(|column| match (&line[column], widths[column]) {
            (cell, width) if column == 0 => format!("{cell:<width$}"),
            (cell, width) => format!("{cell:>width$}"),
        })
    })
}
