//! Models that are parametrizations: making them, and writing them.

use std::path::Path;

use super::carry::{Outlines, names_are_lost};
use super::error::Error;
use super::input::Model;
use super::numbered;
use super::options::Options;
use super::prepare::parametrize;
use super::warning::Warning;
use crate::format::{Contents, Input, Outputs};
use crate::mesh::{Labels, Parametrization};
use crate::round;

impl Model {
    /// The natural parametrization of a hex mesh, or of a solid's first mesh, in which every hex is a unit cube.
    /// Sharp edges and the outlines of labels are its features. A parametrization stays as it is.
    ///
    /// # Errors
    /// If the hexes do not meet face to face, or a solid is not closed.
    pub fn parametrize(self, options: &Options) -> Result<Self, Error> {
        if let Input::Parametrization(_) = self.input() {
            return Ok(self);
        }
        let (map, origin, mut log) = parametrize(self, options)?;
        if !origin.carrier.is_empty() {
            log.warn(names_are_lost());
        }
        Ok(Self { contents: Input::Parametrization(map).into(), log })
    }

    /// A parametrization of this model's tets that follows `frames`: for each tet or each vertex, its three vectors in turn.
    ///
    /// # Errors
    /// If the model has no tets, or no map without inverted tets is found.
    pub fn fit(self, frames: &[[f64; 9]], options: &Options) -> Result<Self, Error> {
        let (contents, mut log) = (self.contents, self.log.continued(&options.progress));
        let (Input::Tets(mesh) | Input::Parametrization(Parametrization { mesh, .. })) = contents.input else {
            return Err(log.named(Error::options("--frames needs a tet mesh")));
        };
        let map = log.stage("fit", |_| {
            let map = round::parametrize(&mesh, &mesh.frames_on_tets(frames));
            map.map_err(|error| Error::failed(numbered::of_fit(error, &contents.numbering)))
        })?;
        let labels = if options.ignore_features { Labels::default() } else { contents.labels };
        Ok(Self { contents: Contents { input: Input::Parametrization(map), labels, ..contents }, log })
    }

    /// Writes a parametrization as `.hexex`, and returns a warning for whatever that format cannot hold.
    ///
    /// # Errors
    /// If the model is of another kind, or the file cannot be written. An earlier file then stays as it is.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<Vec<Warning>, Error> {
        let mut outputs = Outputs::default();
        let warnings = self.stage(&mut outputs, path.as_ref())?;
        outputs.commit()?;
        Ok(warnings)
    }

    /// As [`write`](Self::write), as one of several files.
    pub fn stage(&self, outputs: &mut Outputs, path: &Path) -> Result<Vec<Warning>, Error> {
        let Input::Parametrization(map) = self.input() else {
            return Err(self.log.named(Error::options("only a model that is a parametrization can be written")));
        };
        if self.labels().is_empty() {
            outputs.write_parametrization(path, map)?;
            return Ok(Vec::new());
        }
        let mut map = map.clone();
        Outlines::of_tets(self.labels(), &map.mesh.tets).add_to_tets(&mut map.features);
        outputs.write_parametrization(path, &map)?;
        Ok(vec![names_are_lost()])
    }
}
