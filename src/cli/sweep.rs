//! `motohex sweep`

use std::fmt::Write;
use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde::Serialize;
use serde_json::json;

use super::html::Html;
use super::job::Job;
use super::options::{Finishing, Method, Rules, not_negative};
use super::source::Source;
use crate::view::{Series, sweep_plot};
use crate::{Density, Mesh, Options, SweepRow, format};

/// Without a list or a range, the sweep ends at about this many hexes.
const DEFAULT_HEXES: f64 = 100_000.0;

const EXAMPLES: &str = "\
Examples:
  motohex sweep part.hexex --scales 0,0.5,1
  motohex sweep part.hexex --range 0:2 --count 100 --method mc,base -o counts.csv --plot counts.svg
  motohex sweep part.hexex --scales 1,2,4 --keep meshes/part.vtk";

/// Count the hexes at many scales, tracing only once
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// The scales, with commas between them
    #[arg(long, value_name = "S,...", value_delimiter = ',', value_parser = not_negative)]
    #[arg(conflicts_with_all = ["range", "count"])]
    scales: Vec<f64>,
    /// The first and the last scale [default: from 0 to about 100,000 hexes]
    #[arg(long, value_name = "FROM:TO", value_parser = range)]
    range: Option<(f64, f64)>,
    /// How many evenly spaced scales the range has
    #[arg(long, value_name = "N", default_value_t = 21, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    count: u32,
    /// The complexes to quantize on
    #[arg(long, value_delimiter = ',', default_value = "mc")]
    #[arg(value_parser = PossibleValuesParser::new(["mc", "base"]).try_map(|name| Method::from_str(&name, false)))]
    method: Vec<Method>,
    #[command(flatten)]
    rules: Rules,
    /// Write the table as .csv or .json
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Plot the hexes against the cube of the scale
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Keep every mesh, under this name with the method and the scale added
    #[arg(long, value_name = "NAME.vtk")]
    keep: Option<PathBuf>,
    #[command(flatten)]
    finishing: Finishing,
    #[command(flatten)]
    html: Html,
    /// Write the figures as JSON
    #[arg(long, value_name = "FILE.json")]
    report: Option<PathBuf>,
}

#[derive(Serialize)]
struct Row {
    method: Method,
    #[serde(flatten)]
    row: SweepRow,
}

pub fn run(arguments: &Arguments, job: &mut Job) -> Result<()> {
    let Arguments { source, output, keep, .. } = arguments;
    if let Some(path) = output.as_ref().filter(|path| !["csv", "json"].contains(&format::extension(path).as_str())) {
        bail!("{}: the table is written as .csv or .json", path.display());
    }
    if let Some(path) = arguments.plot.as_ref().filter(|path| format::extension(path) != "svg") {
        bail!("{}: the plot is written as .svg", path.display());
    }
    if let Some(pattern) = keep {
        Mesh::check_format(&kept_name(pattern, Method::Mc, 0.0))?;
    }
    let (complex, quantize) = (arguments.method[0].kind().into(), arguments.rules.options());
    let first = source.read(job)?.decompose(&Options { complex, quantize, ..source.reading.options(job) })?;
    job.warn(first.warnings());
    let (scales, finishing) = (arguments.scales(first.parametric_volume()), arguments.finishing.options(job));
    let (mut rows, mut series) = (Vec::new(), Vec::new());
    for &method in &arguments.method {
        let blocks = if rows.is_empty() { first.clone() } else { first.retrace(method.kind(), &job.progress())? };
        let found = blocks.sweep(&scales, &job.progress())?;
        if let Some(pattern) = keep {
            for &scale in &scales {
                let mesh = blocks.mesh_with(Density::Scale(scale), &finishing)?;
                job.write(|outputs| mesh.stage(outputs, &kept_name(pattern, method, scale)))?;
            }
        }
        let name = if method == Method::Mc { "motorcycle complex" } else { "base complex" };
        series.push(Series { name: name.into(), counts: found.iter().map(|row| (row.scale, row.hexes)).collect() });
        rows.extend(found.into_iter().map(|row| Row { method, row }));
    }

    let svg = sweep_plot(&series, first.parametric_volume());
    if let Some(path) = &arguments.plot {
        job.outputs.write_file(path, |out| out.write_all(svg.as_bytes()))?;
    }
    let shown = Vec::from_iter(rows[..scales.len()].iter().map(|it| it.row));
    arguments.html.write(job, || Ok(first.sweep_page(&shown, &finishing)?.with_plot(&svg)))?;
    let report = json!({ "rows": rows });
    match output {
        Some(path) if format::extension(path) == "csv" => job.outputs.write_file(path, |out| csv(&rows, out))?,
        Some(path) => job.outputs.write_file(path, |out| writeln!(out, "{report:#}"))?,
        None => {}
    }
    job.finish(arguments.report.as_deref(), report, table(&rows)?)
}

impl Arguments {
    fn scales(&self, volume: f64) -> Vec<f64> {
        if !self.scales.is_empty() {
            return self.scales.clone();
        }
        let (from, to) = self.range.unwrap_or((0.0, (DEFAULT_HEXES / volume).cbrt()));
        (0..self.count).map(|step| from + (to - from) * f64::from(step) / f64::from(self.count - 1).max(1.0)).collect()
    }
}

fn range(text: &str) -> Result<(f64, f64), String> {
    let (from, to) = text.split_once(':').ok_or("expected two scales and a colon, such as 0:2")?;
    Ok((not_negative(from)?, not_negative(to)?))
}

/// `part.vtk` becomes `part-mc-0.5.vtk`.
fn kept_name(pattern: &std::path::Path, method: Method, scale: f64) -> PathBuf {
    let name = pattern.file_name().unwrap_or_default().to_string_lossy();
    let (stem, extension) = name.split_once('.').unwrap_or((&name, "vtk"));
    pattern.with_file_name(format!("{stem}-{method}-{scale}.{extension}"))
}

fn csv(rows: &[Row], out: &mut dyn std::io::Write) -> std::io::Result<()> {
    writeln!(out, "method,scale,hexes,ideal,objective,optimal")?;
    rows.iter().try_for_each(|Row { method, row: SweepRow { scale, hexes, ideal, objective, optimal } }| {
        writeln!(out, "{method},{scale},{hexes},{ideal},{objective},{optimal}")
    })
}

fn table(rows: &[Row]) -> Result<String> {
    let mut table = format!("{:<6} {:>12} {:>12} {:>12}", "method", "scale", "hexes", "s³·volume");
    for Row { method, row: SweepRow { scale, hexes, ideal, .. } } in rows {
        write!(table, "\n{method:<6} {scale:>12.5} {hexes:>12} {ideal:>12.0}")?;
    }
    Ok(table)
}
