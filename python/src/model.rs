//! An input.

use std::path::PathBuf;

use bytemuck::pod_collect_to_vec as unpack;
use motohex::format::Input;
use motohex::mesh::{Face, Group, HexMesh, Labels, TetMesh, TriangleMesh};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use serde_json::json;

use crate::blocks::Blocks;
use crate::job::{InputError, Job, Note, detached, note};
use crate::settings::{options, read_options};

#[pyclass(frozen)]
pub struct Model(motohex::Model);

/// A group's kind, number and name, the indices in each of its members, and those members.
pub type RawGroup<Bytes> = (String, Option<i32>, Option<String>, usize, Bytes);

#[pymethods]
impl Model {
    #[staticmethod]
    fn read(py: Python<'_>, job: &Job, path: PathBuf, settings: &str) -> PyResult<Self> {
        let mut options = read_options(settings)?;
        let read = move |progress| {
            options.progress = progress;
            motohex::Model::read_with(path, &options)
        };
        job.run(py, read).map(Self)
    }

    #[staticmethod]
    fn of_arrays(
        py: Python<'_>,
        job: &Job,
        points: &[u8],
        cells: (usize, PyBackedBytes),
        groups: Vec<RawGroup<PyBackedBytes>>,
        settings: &str,
    ) -> PyResult<Self> {
        let (points, (corners, cells)) = (unpack(points), cells);
        let input = match corners {
            3 => Input::Triangles(TriangleMesh::new(points, unpack(&cells))),
            4 => Input::Tets(TetMesh { points, tets: unpack(&cells) }),
            8 => Input::Hexes(HexMesh { points, hexes: unpack(&cells), ..HexMesh::default() }),
            _ => return Err(InputError::new_err(format!("a cell has 3, 4 or 8 vertices, not {corners}"))),
        };
        let labels = labels(groups)?;
        let mut options = read_options(settings)?;
        let take = move |progress| {
            options.progress = progress;
            motohex::Model::new("arrays", input, labels, &options)
        };
        job.run(py, take).map(Self)
    }

    fn decompose(&self, py: Python<'_>, job: &Job, settings: &str) -> PyResult<Blocks> {
        self.run(py, job, settings, motohex::Model::decompose).map(Blocks)
    }

    fn parametrize(&self, py: Python<'_>, job: &Job, settings: &str) -> PyResult<Self> {
        self.run(py, job, settings, motohex::Model::parametrize).map(Self)
    }

    fn fit(&self, py: Python<'_>, job: &Job, frames: &[u8], settings: &str) -> PyResult<Self> {
        let frames: Vec<[f64; 9]> = unpack(frames);
        self.run(py, job, settings, move |model, options| model.fit(&frames, options)).map(Self)
    }

    /// The report, the text and the faults.
    fn check(
        &self,
        py: Python<'_>,
        job: &Job,
        against: Option<&Self>,
        settings: &str,
    ) -> PyResult<(String, String, Vec<String>)> {
        let against = against.map(|model| model.0.clone());
        let check = self.run(py, job, settings, |model, options| model.check(against, options))?;
        Ok((json!(check).to_string(), check.to_string(), check.faults))
    }

    fn write(&self, py: Python<'_>, path: PathBuf) -> PyResult<Vec<Note>> {
        Ok(detached(py, || self.0.write(path))?.iter().map(note).collect())
    }
}

impl Model {
    fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        job: &Job,
        settings: &str,
        work: impl FnOnce(motohex::Model, &motohex::Options) -> Result<T, motohex::Error> + Send + 'static,
    ) -> PyResult<T> {
        let (model, mut options) = (self.0.clone(), options(settings)?);
        options.sizes.function = job.size_function();
        job.run(py, move |progress| {
            options.progress = progress;
            work(model, &options)
        })
    }
}

pub fn labels(groups: Vec<RawGroup<PyBackedBytes>>) -> PyResult<Labels> {
    let mut labels = Labels::default();
    for (kind, number, name, width, members) in groups {
        let faces = |faces: Vec<Face>| Group::new(number, name.clone(), faces);
        match (kind.as_str(), width) {
            ("volume", 1) => labels.volumes.push(Group::new(number, name, unpack(&members))),
            ("surface", 3) => labels.surfaces.push(faces(unpack(&members).into_iter().map(Face::Triangle).collect())),
            ("surface", 4) => labels.surfaces.push(faces(unpack(&members).into_iter().map(Face::Quad).collect())),
            ("curve", 2) => labels.curves.push(Group::new(number, name, unpack(&members))),
            ("vertices", 1) => labels.vertices.push(Group::new(number, name, unpack(&members))),
            _ => return Err(InputError::new_err(format!("no group of the kind {kind:?} has rows of {width}"))),
        }
    }
    Ok(labels)
}
