//! A mesh that was unpickled. It has its arrays, but not the blocks that they came from.

use std::path::PathBuf;

use bytemuck::pod_collect_to_vec as unpack;
use motohex::mesh::{HexMesh, Labels, MidNodes};
use motohex::view::{Frame, Page};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::job::{InputError, Note, detached};
use crate::mesh::html;
use crate::model::{RawGroup, labels};
use crate::settings::outputs;

#[pyclass(frozen)]
pub struct Copy {
    mesh: HexMesh,
    labels: Labels,
    mid_nodes: Option<MidNodes>,
}

#[pymethods]
impl Copy {
    /// The arguments are what the methods of `Mesh` with those names return.
    #[new]
    fn new(
        points: &[u8],
        hexes: [PyBackedBytes; 3],
        blocks: &[u8],
        boundary: &[u8],
        groups: Vec<RawGroup<PyBackedBytes>>,
    ) -> PyResult<Self> {
        let mut points: Vec<[f64; 3]> = unpack(points);
        let mut mid_nodes = MidNodes::default();
        mid_nodes.edges = unpack(&hexes[1]);
        mid_nodes.centres = unpack(&hexes[2]);
        let first_middle = mid_nodes.edges.iter().flatten().min().map(|&node| points.len().min(node as usize));
        let hexes: Vec<[u32; 8]> = unpack(&hexes[0]);
        let corners = hexes.iter().flatten().max().map_or(0, |&last| last as usize + 1);
        mid_nodes.points = points.split_off(first_middle.map_or(points.len(), |first| first.min(corners)));
        let boundary = unpack(boundary).into_iter().map(|[a, b, c, d, patch]: [u32; 5]| ([a, b, c, d], patch));
        Ok(Self {
            mesh: HexMesh { points, hexes, blocks: unpack(blocks), boundary: boundary.collect() },
            labels: labels(groups)?,
            mid_nodes: first_middle.map(|_| mid_nodes),
        })
    }

    fn html(&self) -> PyResult<String> {
        let frame = Frame::of_labelled_mesh(&self.mesh, &self.labels);
        html(&Page::new("mesh", vec![frame.map_err(|error| InputError::new_err(error.to_string()))?]))
    }

    fn write(&self, py: Python<'_>, path: PathBuf, settings: &str) -> PyResult<Vec<Note>> {
        let mut outputs = outputs(settings)?;
        let losses = detached(py, || {
            let losses = outputs.write_labelled(&path, &self.mesh, &self.labels, self.mid_nodes.as_ref())?;
            outputs.commit()?;
            Ok(losses)
        })?;
        let note = |loss| ("output".into(), format!("{}: {loss}", path.display()), Vec::new(), "other".into(), true);
        Ok(losses.iter().map(note).collect())
    }
}
