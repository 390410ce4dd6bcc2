//! From any kind of input to a seamless map.

use nalgebra::Matrix3x4;

use super::carry::{Carrier, Outlines, transforms};
use super::error::Error;
use super::input::{Model, points_of};
use super::log::Log;
use super::numbered;
use super::options::Options;
use super::solid::{self, FirstMesh, Fitter};
use crate::field::{CubeCoverError, Mended, sanitize_or_mend};
use crate::format::Input;
use crate::mesh::{Features, HexFeatures, HexMesh, Labels, Numbering, Parametrization};
use crate::sanitize::{SanitizeError, SanitizeOptions, SeamlessMap, sanitize};
use crate::warning::{Warning, WarningKind};

/// What is known of an input beside its map. It holds for any map on the same tets.
#[derive(Debug, Default)]
pub(super) struct Origin {
    /// The hexes that the tets were cut from, in order.
    pub hexes: Option<Vec<[u32; 8]>>,
    pub numbering: Numbering,
    pub carrier: Carrier,
    /// The sharp and the marked edges of those hexes.
    pub borders: Option<Vec<[u32; 2]>>,
    /// In degrees.
    pub sharp_angle: f64,
    /// From each periodic surface to its copy.
    pub periodic: Vec<Matrix3x4<f64>>,
    pub fitter: Option<Fitter>,
}

/// The parametrization that a model is, or that its hexes give, with the features that keep its shape and labels.
pub(super) fn parametrize(model: Model, options: &Options) -> Result<(Parametrization, Origin, Log), Error> {
    options.check()?;
    let (mut contents, mut log) = (model.contents, model.log.continued(&options.progress));
    if options.ignore_features {
        contents.labels = Labels::default();
    }
    let periodic = transforms(&contents.periodic, points_of(&contents.input));
    let mut origin = Origin { periodic, sharp_angle: options.sharp_angle, ..Origin::default() };
    let map = match contents.input {
        Input::Parametrization(mut map) => {
            if options.ignore_features {
                map.features = Features::default();
            }
            let outlines = Outlines::of_tets(&contents.labels, &map.mesh.tets);
            outlines.add_to_tets(&mut map.features);
            origin.carrier = Carrier::new(contents.labels, outlines, map.mesh.tets.len(), map.mesh.points.len());
            map
        }
        Input::Hexes(mesh) => log.stage("sanitize", |_| {
            origin.numbering = contents.numbering;
            if options.connectivity_only {
                return origin.cut_into_tets(mesh, Labels::default(), None);
            }
            let sharp = mesh.sharp_features(options.sharp_angle);
            origin.cut_into_tets(mesh, contents.labels, Some(sharp))
        })?,
        _ => {
            let FirstMesh { mesh, labels, sharp, fitter } = solid::first_mesh(&contents, options, &mut log)?;
            origin.fitter = Some(fitter);
            log.stage("sanitize", |_| origin.cut_into_tets(mesh, labels, Some(sharp)))?
        }
    };
    Ok((map, origin, log))
}

/// The exact map of a model. With `may_mend`, a parametrization that has flat or inverted tets is mended if it can be.
pub(super) fn prepare(model: Model, options: &Options, may_mend: bool) -> Result<(SeamlessMap, Origin, Log), Error> {
    let (input, origin, mut log) = parametrize(model, options)?;
    let tets = input.mesh.tets.len();
    let map = log.stage("sanitize", |log| {
        // Mending splits tets, and labels would be left on the old ones.
        if !may_mend || origin.hexes.is_some() || !origin.carrier.is_empty() {
            return sanitize(input, SanitizeOptions::default()).map_err(|error| origin.explain(error, tets));
        }
        let (map, mended) = sanitize_or_mend(input, SanitizeOptions::default()).map_err(|error| match error {
            CubeCoverError::Invalid(error) => origin.explain(error, tets),
            error => Error::input(error),
        })?;
        if let Some(Mended { places, tet, .. }) = mended {
            let (name, count) = (&log.name, places.len());
            let message = format!("{name}: the map was mended where tets were flat or inverted in it, as tet {tet} was (such tets: {count})");
            log.warn(Warning::note(WarningKind::Input, message).at(places));
        }
        Ok(map)
    })?;
    // The tets of a hex mesh are our own, and nothing that its user could mend.
    map.warnings().iter().filter(|_| origin.hexes.is_none()).for_each(|warning| log.warn_of_input(warning));
    Ok((map, origin, log))
}

impl Origin {
    fn cut_into_tets(
        &mut self,
        mesh: HexMesh,
        labels: Labels,
        sharp: Option<HexFeatures>,
    ) -> Result<Parametrization, Error> {
        let marked = labels.curves.iter().flat_map(|group| &group.members);
        self.borders = sharp.as_ref().map(|sharp| sharp.edges.iter().chain(marked).copied().collect());
        let (mut features, outlines) = (sharp.unwrap_or_default(), Outlines::of_hexes(&labels, &mesh.hexes));
        outlines.add_to_hexes(&mut features);
        let map = mesh
            .parametrize_with(&features)
            .map_err(|error| Error::input(numbered::of_hexes(error, &self.numbering)))?;
        self.carrier = Carrier::new(labels, outlines, mesh.hexes.len(), mesh.points.len());
        self.hexes = Some(mesh.hexes);
        Ok(map)
    }

    /// Sanitizing sees only tets, so this adds to its errors what a user needs to find the hex.
    fn explain(&self, error: SanitizeError, tets: usize) -> Error {
        let Some(hexes) = &self.hexes else {
            return match error.concerns_feature() {
                true => Error::input(error).advising("--ignore-features goes on without features"),
                false => Error::input(error),
            };
        };
        let hex_with = |vertices: &[u32]| hexes.iter().position(|hex| vertices.iter().all(|it| hex.contains(it)));
        let hex = match error {
            SanitizeError::NonManifoldEdge { vertices } => hex_with(&vertices),
            SanitizeError::NonManifoldVertex { vertex } => hex_with(&[vertex]),
            _ => None,
        };
        Error::input(error).at(match hex {
            Some(hex) => format!("hex {}", self.numbering.cell(hex)),
            None => format!("with each hex cut into {} tets, in order", tets / hexes.len()),
        })
    }
}
