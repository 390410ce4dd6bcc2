//! A decomposition.

use std::path::PathBuf;

use pyo3::prelude::*;
use serde_json::json;

use crate::job::{Job, detached, note};
use crate::mesh::{Mesh, html};
use crate::settings::mesh_options;

#[pyclass(frozen)]
pub struct Blocks(pub motohex::Blocks);

/// The arcs of a wall's sides, and its blocks.
type RawWall = ([Vec<usize>; 4], (usize, Option<usize>));

#[pymethods]
impl Blocks {
    fn mesh(&self, py: Python<'_>, job: &Job, settings: &str) -> PyResult<Mesh> {
        let (blocks, (density, mut options)) = (self.0.clone(), mesh_options(settings)?);
        job.run(py, move |progress| {
            options.progress = progress;
            blocks.mesh_with(density, &options).map(Mesh)
        })
    }

    fn sweep(&self, py: Python<'_>, job: &Job, scales: Vec<f64>) -> PyResult<String> {
        let blocks = self.0.clone();
        job.run(py, move |progress| Ok(json!(blocks.sweep(&scales, &progress)?).to_string()))
    }

    fn compare(&self, py: Python<'_>, job: &Job) -> PyResult<String> {
        let blocks = self.0.clone();
        job.run(py, move |progress| Ok(json!(blocks.compare(&progress)?).to_string()))
    }

    /// Warns of what a solid's default mesh loses.
    fn tell_losses(&self, py: Python<'_>, job: &Job) -> PyResult<()> {
        let mut losses = self.0.warnings().iter().filter(|warning| warning.is_loss);
        losses.try_for_each(|warning| job.warn(py, note(warning)))
    }

    fn report(&self) -> String {
        json!(self.0.report()).to_string()
    }

    fn nodes(&self, py: Python<'_>) -> PyResult<Vec<[f64; 3]>> {
        detached(py, || Ok(self.0.nodes().iter().map(|node| node.position).collect()))
    }

    fn arcs(&self) -> Vec<((usize, usize), f64, bool)> {
        self.0.arcs().iter().map(|arc| (arc.nodes.into(), arc.length, arc.is_singular)).collect()
    }

    fn walls(&self) -> Vec<RawWall> {
        self.0.walls().into_iter().map(|wall| (wall.sides, wall.blocks)).collect()
    }

    fn sizes(&self) -> Vec<[f64; 3]> {
        self.0.blocks().iter().map(|block| block.size).collect()
    }

    fn html(&self, py: Python<'_>) -> PyResult<String> {
        html(&detached(py, || Ok(self.0.page()))?)
    }

    fn write(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        detached(py, || self.0.write(path))
    }
}
