//! A finished mesh.

use std::path::PathBuf;

use bytemuck::{NoUninit, cast_slice};
use motohex::mesh::{Face, Group};
use motohex::view::Page;
use pyo3::prelude::*;
use serde_json::json;

use crate::job::{Note, detached, note};
use crate::model::RawGroup;
use crate::settings::outputs;

#[pyclass(frozen)]
pub struct Mesh(pub motohex::Mesh);

#[pymethods]
impl Mesh {
    /// The corners, and then any middle nodes.
    fn points(&self) -> Vec<u8> {
        let middles = self.0.mid_nodes().map_or(&[][..], |nodes| &nodes.points);
        [cast_slice(&self.0.hex_mesh().points), cast_slice(middles)].concat()
    }

    /// The corners of each hex, the nodes on its edges, and its centres. The last two can be empty.
    fn hexes(&self) -> [&[u8]; 3] {
        let [edges, centres] =
            self.0.mid_nodes().map_or([&[][..]; 2], |it| [cast_slice(&it.edges), cast_slice(&it.centres)]);
        [cast_slice(&self.0.hex_mesh().hexes), edges, centres]
    }

    fn blocks(&self) -> &[u8] {
        cast_slice(&self.0.hex_mesh().blocks)
    }

    fn steps(&self) -> &[u8] {
        cast_slice(self.0.steps())
    }

    /// Rows of a quad and its patch.
    fn boundary(&self) -> Vec<u8> {
        let rows = self.0.hex_mesh().boundary.iter().map(|&([a, b, c, d], patch)| [a, b, c, d, patch]);
        cast_slice(&Vec::from_iter(rows)).to_vec()
    }

    fn scaled_jacobians(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        detached(py, || Ok(cast_slice(&self.0.hex_mesh().scaled_jacobians()).to_vec()))
    }

    fn groups(&self) -> Vec<RawGroup<Vec<u8>>> {
        let labels = self.0.labels();
        let quads = |group: &Group<Face>| group.with(group.members.iter().flat_map(Face::vertices).copied().collect());
        let volumes = labels.volumes.iter().map(|group| raw("volume", 1, group));
        let surfaces = labels.surfaces.iter().map(|group| raw::<u32>("surface", 4, &quads(group)));
        let curves = labels.curves.iter().map(|group| raw("curve", 2, group));
        volumes.chain(surfaces).chain(curves).chain(labels.vertices.iter().map(|it| raw("vertices", 1, it))).collect()
    }

    fn quality(&self) -> String {
        json!(self.0.quality()).to_string()
    }

    fn report(&self) -> String {
        json!(self.0.report()).to_string()
    }

    fn warnings(&self) -> Vec<Note> {
        self.0.warnings().iter().map(note).collect()
    }

    fn html(&self, py: Python<'_>) -> PyResult<String> {
        html(&detached(py, || self.0.page())?)
    }

    fn write(&self, py: Python<'_>, path: PathBuf, settings: &str) -> PyResult<Vec<Note>> {
        let mut outputs = outputs(settings)?;
        let warnings = detached(py, || {
            let warnings = self.0.stage(&mut outputs, &path)?;
            outputs.commit()?;
            Ok(warnings)
        })?;
        Ok(warnings.iter().map(note).collect())
    }
}

fn raw<T: NoUninit>(kind: &str, width: usize, group: &Group<T>) -> RawGroup<Vec<u8>> {
    (kind.to_owned(), group.number, group.name.clone(), width, cast_slice(&group.members).to_vec())
}

pub fn html(page: &Page) -> PyResult<String> {
    let mut bytes = Vec::new();
    page.write(&mut bytes)?;
    Ok(String::from_utf8(bytes)?)
}
