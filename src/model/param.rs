//! Models that are parametrizations: making them, and writing them.

use std::path::Path;

use super::error::Error;
use super::input::Model;
use super::numbered;
use super::options::{Density, MeshOptions, Options};
use super::prepare::parametrize;
use crate::field::split_labels;
use crate::field::{Fitted, follow};
use crate::format::{Contents, Input, Outputs};
use crate::mesh::{Features, Labels};
use crate::shape::{Labelling, names_are_lost};
use crate::warning::{Topic, Warning};

impl Model {
    /// The natural parametrization of a hex mesh, or of a solid's default mesh, in which every hex is a unit cube.
    /// Sharp edges and the outlines of labels are its features. A parametrization stays as it is, unless it is simplified.
    ///
    /// # Errors
    /// If the hexes do not meet face to face, or a solid is not closed.
    pub fn parametrize(self, options: &Options) -> Result<Self, Error> {
        if self.is_parametrization() && !options.simplify {
            return Ok(self);
        }
        if options.simplify || options.sizes.are_local() || !matches!(self.contents.input, Input::Hexes(_)) {
            let finishing = MeshOptions { progress: options.progress.clone(), ..MeshOptions::default() };
            return self.decompose(options)?.mesh_with(Density::Default, &finishing)?.parametrize(&options.progress);
        }
        let (map, origin, mut log) = parametrize(self, options)?;
        if !origin.labelling.labels.is_empty() {
            log.warn(names_are_lost());
        }
        Ok(Self::of(Input::Parametrization(map).into(), log))
    }

    /// A parametrization of this model's tets that follows `frames`: three vectors for each tet, or for each vertex.
    /// It keeps features and labels. Tets are split where they would be flat.
    ///
    /// # Errors
    /// If the model has no tets, or no map without inverted tets is found.
    pub fn fit(self, frames: &[[f64; 9]], options: &Options) -> Result<Self, Error> {
        let mut log = self.log.continued(&options.progress);
        let contents = self.contents.filled().map_err(|error| log.named(Error::input(error)))?;
        let (mesh, mut features) = match contents.input {
            Input::Tets(mesh) => (mesh, Features::default()),
            Input::Parametrization(map) => (map.mesh, map.features),
            _ => return Err(log.named(Error::options("--frames needs a tet mesh"))),
        };
        let (frames, mut labels) = (mesh.frames_on_tets(frames), contents.labels);
        if options.ignore_features {
            (features, labels) = Default::default();
        }
        let (Fitted { map, parents }, is_repaired) = log.stage("fit", |log| {
            Labelling::of_tets(labels.clone(), &mesh.tets, &mut features);
            let fitted = follow(&mesh, &features, &frames).or_else(|error| {
                let has_features = features != Features::default();
                let bare = has_features.then(|| follow(&mesh, &Features::default(), &frames).ok()).flatten();
                let fitted = bare.ok_or(error)?;
                let message = "no map of these frames follows the input's features and labels, so they are all lost";
                log.warn(Warning::loss(Topic::Label, message));
                labels = Labels::default();
                Ok(fitted)
            });
            fitted.map_err(|error| Error::failed(numbered::of_fit(error, &contents.numbering)))
        })?;
        if is_repaired {
            log.warn_of_input(
                "the frames have no valid map as they are, so they were smoothed and their singular curves moved",
            );
        }
        let labels = split_labels(labels, &mesh, &map.mesh, &parents);
        Ok(Self::of(Contents { labels, periodic: contents.periodic, ..Input::Parametrization(map).into() }, log))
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
        self.log.protect_input(outputs);
        let Input::Parametrization(map) = &self.contents.input else {
            return Err(self.log.named(Error::options("only a model that is a parametrization can be written")));
        };
        if self.labels().is_empty() {
            outputs.write_parametrization(path, map)?;
            return Ok(Vec::new());
        }
        let mut map = map.clone();
        Labelling::of_tets(self.labels().clone(), &map.mesh.tets, &mut map.features);
        outputs.write_parametrization(path, &map)?;
        Ok(vec![names_are_lost()])
    }
}
