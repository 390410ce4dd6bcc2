//! The input of a job.

use std::path::Path;
use std::sync::OnceLock;

use super::error::Error;
use super::log::Log;
use super::options::ReadOptions;
use crate::format::{self, CadOptions, Contents, Input, Unit};
use crate::mesh::{Face, Labels, Parametrization};
use crate::warning::{Topic, Warning};

/// A solid, a hex mesh or a parametrization, with its labels.
#[derive(Clone, Debug)]
pub struct Model {
    pub(super) contents: Contents,
    pub(super) log: Log,
    /// A CAD part as a tet mesh, once a caller has asked for its cells. `None` within if Gmsh has failed.
    filled: OnceLock<Option<Contents>>,
}

impl Model {
    pub(super) fn of(contents: Contents, log: Log) -> Self {
        Self { contents, log, filled: OnceLock::new() }
    }

    /// Reads a file of any format that [`format::load`] knows.
    ///
    /// # Errors
    /// If the file cannot be read, or holds no mesh.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read_with(path, &ReadOptions::default())
    }

    /// As [`read`](Self::read), with options.
    pub fn read_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, Error> {
        let path = path.as_ref();
        let is_cancelled = || options.progress.is_cancelled();
        let cad = CadOptions { weld: options.weld, unit: options.units, is_cancelled: &is_cancelled };
        let mut model =
            Self::load(path.display().to_string(), options, || format::load_surface(path, cad).map_err(Error::input))?;
        model.log.file = path.canonicalize().ok();
        Ok(model)
    }

    /// Takes arrays that are in memory. `name` stands for the file in messages.
    ///
    /// # Errors
    /// If an index is out of range, or a coordinate is not finite.
    pub fn new(name: &str, input: Input, labels: Labels, options: &ReadOptions) -> Result<Self, Error> {
        Self::load(name.to_owned(), options, || checked(input, labels).map_err(Error::input))
    }

    fn load(
        name: String,
        options: &ReadOptions,
        read: impl FnOnce() -> Result<Contents, Error>,
    ) -> Result<Self, Error> {
        let mut log = Log { name, progress: options.progress.clone(), ..Log::default() };
        let mut contents = log.stage("read", |log| {
            // A read that was cancelled fails as such.
            let mut contents = read().or_else(|error| log.check_cancelled().and(Err(error)))?;
            contents.warnings.drain(..).for_each(|warning| log.warn_of_input(warning));
            contents.mend(options.weld).map(|()| contents).map_err(Error::input)
        })?;
        contents.warnings.drain(..).for_each(|repair| log.warn_named(Warning::remark(Topic::Repair, repair)));
        contents.findings.drain(..).for_each(|warning| log.warn_named(warning));
        log.unit = contents.unit;
        if contents.unit.is_none() && options.units.is_some() {
            log.warn_named(Warning::remark(
                Topic::Units,
                "only a CAD file has a unit, so the lengths stay as they are",
            ));
        }
        Ok(Self::of(contents, log))
    }

    /// The points and cells. For a CAD file those are tets, which Gmsh makes at the first call, or else triangles.
    pub fn input(&self) -> &Input {
        &self.shown().input
    }

    pub(crate) fn is_parametrization(&self) -> bool {
        matches!(self.contents.input, Input::Parametrization(_))
    }

    fn shown(&self) -> &Contents {
        let filled =
            self.contents.cad.as_ref().map(|_| self.filled.get_or_init(|| self.contents.clone().filled().ok()));
        filled.and_then(Option::as_ref).unwrap_or(&self.contents)
    }

    /// The materials, named surfaces and marked edges.
    pub fn labels(&self) -> &Labels {
        &self.shown().labels
    }

    /// The unit of length, if the input was a CAD file.
    pub fn units(&self) -> Option<Unit> {
        self.log.unit
    }

    /// The labels as they were read, which for a CAD file takes no tets.
    #[cfg(feature = "cli")]
    pub(crate) fn given_labels(&self) -> &Labels {
        &self.contents.labels
    }

    /// What was odd about the input.
    pub fn warnings(&self) -> &[Warning] {
        &self.log.warnings
    }
}

pub(super) fn points_of(input: &Input) -> &[[f64; 3]] {
    match input {
        Input::Parametrization(Parametrization { mesh, .. }) | Input::Tets(mesh) => &mesh.points,
        Input::Hexes(mesh) => &mesh.points,
        Input::Triangles(mesh) => &mesh.points,
    }
}

/// Makes sure of what a reader does for a file.
fn checked(input: Input, mut labels: Labels) -> Result<Contents, String> {
    let points = points_of(&input);
    if let Some(at) = points.iter().position(|point| !point.iter().all(|x| x.is_finite())) {
        return Err(format!("point {at} is not finite"));
    }
    let (corners, cells) = match &input {
        Input::Parametrization(Parametrization { mesh, .. }) | Input::Tets(mesh) => {
            (mesh.tets.as_flattened(), mesh.tets.len())
        }
        Input::Hexes(mesh) => (mesh.hexes.as_flattened(), mesh.hexes.len()),
        Input::Triangles(mesh) => (mesh.triangles.as_flattened(), mesh.triangles.len()),
    };
    if corners.is_empty() {
        return Err("there are no cells".to_owned());
    }
    let of_faces = labels.surfaces.iter().flat_map(|group| &group.members).flat_map(Face::vertices);
    let of_edges = labels.curves.iter().flat_map(|group| group.members.as_flattened());
    let mut named =
        corners.iter().chain(of_faces).chain(of_edges).chain(labels.vertices.iter().flat_map(|it| &it.members));
    if let Some(vertex) = named.find(|&&vertex| vertex as usize >= points.len()) {
        return Err(format!("vertex {vertex} is named, but there are only {} points", points.len()));
    }
    if let Some(cell) = labels.volumes.iter().flat_map(|group| &group.members).find(|&&cell| cell as usize >= cells) {
        return Err(format!("a label names cell {cell}, but there are only {cells}"));
    }
    let warnings = match &input {
        Input::Parametrization(Parametrization { mesh, .. }) | Input::Tets(mesh) => {
            labels.keep_on(&mesh.tets, points.len())
        }
        Input::Hexes(mesh) => labels.keep_on(&mesh.hexes, points.len()),
        Input::Triangles(_) => Vec::new(),
    };
    Ok(Contents { labels, warnings, ..input.into() })
}
