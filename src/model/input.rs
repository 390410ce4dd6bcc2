//! The input of a job.

use std::path::Path;

use super::error::Error;
use super::log::Log;
use super::options::ReadOptions;
use super::warning::Warning;
use crate::format::{self, Contents, Input};
use crate::mesh::Labels;

/// A solid, a hex mesh or a parametrization, with its labels.
#[derive(Clone, Debug)]
pub struct Model {
    pub(super) contents: Contents,
    pub(super) log: Log,
}

impl Model {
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
        Self::load(path.display().to_string(), options, || format::load(path).map_err(Error::input))
    }

    /// Takes arrays that are in memory. `name` stands for the file in messages.
    ///
    /// # Errors
    /// If an index is out of range, or a coordinate is not finite.
    pub fn new(name: &str, input: Input, labels: Labels, options: &ReadOptions) -> Result<Self, Error> {
        Self::load(name.to_owned(), options, || Ok(Contents { labels, ..input.into() }))
    }

    fn load(
        name: String,
        options: &ReadOptions,
        read: impl FnOnce() -> Result<Contents, Error>,
    ) -> Result<Self, Error> {
        let mut log = Log { name, progress: options.progress.clone(), ..Log::default() };
        let mut contents = log.stage("read", |_| read())?;
        contents.warnings.drain(..).for_each(|warning| log.warn_of_input(warning));
        Ok(Self { contents, log })
    }

    /// The points and cells.
    pub fn input(&self) -> &Input {
        &self.contents.input
    }

    /// The materials, named surfaces and marked edges.
    pub fn labels(&self) -> &Labels {
        &self.contents.labels
    }

    /// What was odd about the input.
    pub fn warnings(&self) -> &[Warning] {
        &self.log.warnings
    }
}
