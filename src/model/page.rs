//! Web pages that show results.

use std::path::Path;

use serde_json::{Value, json};

use super::blocks::Blocks;
use super::error::{Error, ErrorKind};
use super::log::Log;
use super::mesh::Mesh;
use super::options::{Density, MeshOptions};
use super::sweep::SweepRow;
use crate::view::{Frame, Page};
use crate::warning::Warning;

/// The most meshes on the page of a sweep, and the most hexes in them all.
const MOST_FRAMES: usize = 25;
const MOST_HEXES: u64 = 600_000;

/// The keys of a report that a page shows, with their captions.
const FIGURES: [(&str, &str); 14] = [
    ("kind", "kind"),
    ("route", "route"),
    ("scale", "scale"),
    ("hexes", "hexes"),
    ("vertices", "vertices"),
    ("inverted", "inverted hexes"),
    ("min_scaled_jacobian", "least scaled Jacobian"),
    ("mean_scaled_jacobian", "mean scaled Jacobian"),
    ("blocks", "blocks"),
    ("walls", "walls"),
    ("arcs", "arcs"),
    ("t_arcs", "T-arcs"),
    ("nodes", "nodes"),
    ("optimal", "proved optimal"),
];

impl Mesh {
    /// A web page that shows the mesh in 3D, and works offline.
    ///
    /// # Errors
    /// If the mesh is too large for a browser.
    pub fn page(&self) -> Result<Page, Error> {
        Ok(self.blocks.page_of(vec![self.frame()?]))
    }

    fn frame(&self) -> Result<Frame, Error> {
        let frame = Frame::of_labelled_mesh(self.hex_mesh(), self.labels())
            .map_err(|error| Error::new(ErrorKind::Output, error))?;
        Ok(with_warnings(with_figures(frame, &json!(self.report())), &self.log, self.warnings()))
    }
}

impl Blocks {
    /// A web page that shows the blocks in 3D, and works offline.
    pub fn page(&self) -> Page {
        let frame = with_figures(Frame::of_complex(self.complex()), &json!(self.report()));
        self.page_of(vec![with_warnings(frame, &self.log, self.warnings())])
    }

    /// A web page with a slider over as many of the meshes of a [`sweep`](Self::sweep) as fit.
    ///
    /// # Errors
    /// If even the coarsest is too large for a browser.
    pub fn sweep_page(&self, rows: &[SweepRow], options: &MeshOptions) -> Result<Page, Error> {
        let counts = Vec::from_iter(rows.iter().map(|row| (row.scale, row.hexes)));
        let frame = |scale| Ok(self.mesh_with(Density::Scale(scale), options)?.frame()?.with_label(short(scale)));
        Ok(self.page_of(scales_to_show(&counts).into_iter().map(frame).collect::<Result<_, Error>>()?))
    }

    fn page_of(&self, frames: Vec<Frame>) -> Page {
        Page::new(&title(&self.log), frames)
    }
}

/// A page gets passed on, so it does not tell where its input was.
fn title(log: &Log) -> String {
    Path::new(&log.name).file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn with_warnings(frame: Frame, log: &Log, warnings: &[Warning]) -> Frame {
    let prefix = format!("{}: ", log.name);
    warnings.iter().fold(frame, |frame, warning| {
        frame.with_warning(warning.message.strip_prefix(&prefix).unwrap_or(&warning.message), &warning.places)
    })
}

/// As many evenly spread scales with different counts as a page holds, and at least the smallest.
fn scales_to_show(counts: &[(f64, u64)]) -> Vec<f64> {
    let mut counts = counts.to_vec();
    counts.sort_by(|a, b| a.0.total_cmp(&b.0));
    counts.dedup_by_key(|&mut (_, hexes)| hexes);
    let last = counts.iter().rposition(|&(_, hexes)| hexes <= MOST_HEXES / 2).unwrap_or(0);
    let spread = |frames: usize| (0..frames).map(move |frame| frame * last / (frames - 1).max(1));
    let fits = |&frames: &usize| spread(frames).map(|at| counts[at].1).sum::<u64>() <= MOST_HEXES;
    let frames = (2..=MOST_FRAMES.min(last + 1)).rev().find(fits).unwrap_or(1);
    spread(frames).filter_map(|at| Some(counts.get(at)?.0)).collect()
}

fn with_figures(frame: Frame, report: &Value) -> Frame {
    FIGURES.into_iter().fold(frame, |frame, (key, caption)| match &report[key] {
        Value::Null => frame,
        Value::Bool(holds) => frame.with_figure(caption, if *holds { "yes" } else { "no" }),
        Value::String(text) => frame.with_figure(caption, text),
        number if number.is_f64() => frame.with_figure(caption, short(number.as_f64().unwrap_or_default())),
        count => frame.with_figure(caption, count),
    })
}

/// Rounds to four significant digits.
fn short(number: f64) -> f64 {
    format!("{number:.3e}").parse().unwrap_or(number)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_page_holds_distinct_meshes_within_its_limits() {
        assert_eq!(scales_to_show(&[(2.0, 80), (0.0, 7), (0.5, 7), (90.0, 7_000_000)]), [0.0, 2.0]);
        assert_eq!(scales_to_show(&[(90.0, 1_000_000), (99.0, 2_000_000)]), [90.0]);
        let many: Vec<_> = (0..=100).map(|step| (step as f64, 3000 * step)).collect();
        assert_eq!(scales_to_show(&many), [0.0, 33.0, 66.0, 100.0]);
    }
}
