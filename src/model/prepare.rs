//! From any kind of input to a seamless map.

use super::error::Error;
use super::input::Model;
use super::log::Log;
use super::options::Options;
use super::solid::{self, Fitter};
use crate::format::Input;
use crate::mesh::{HexMesh, Numbering, Parametrization};
use crate::sanitize::{SanitizeError, SanitizeOptions, SeamlessMap, sanitize};

/// What is known of an input beside its map. It holds for any map on the same tets.
#[derive(Debug, Default)]
pub(super) struct Origin {
    /// The hexes that the tets were cut from, in order.
    pub hexes: Option<Vec<[u32; 8]>>,
    pub numbering: Numbering,
    pub fitter: Option<Fitter>,
}

/// The parametrization that a model is, or that its hexes give.
pub(super) fn parametrize(model: Model, options: &Options) -> Result<(Parametrization, Origin, Log), Error> {
    options.check()?;
    let (contents, mut log) = (model.contents, model.log.continued(&options.progress));
    let (mesh, origin) = match contents.input {
        Input::Parametrization(map) => return Ok((map, Origin::default(), log)),
        Input::Hexes(mesh) => (mesh, Origin { numbering: contents.numbering, ..Origin::default() }),
        _ => {
            let first = solid::first_mesh(contents, options, &mut log)?;
            (first.mesh, Origin { fitter: Some(first.fitter), ..Origin::default() })
        }
    };
    let map = log.stage("sanitize", |_| mesh.parametrize().map_err(Error::input))?;
    let HexMesh { hexes, .. } = mesh;
    Ok((map, Origin { hexes: Some(hexes), ..origin }, log))
}

pub(super) fn prepare(model: Model, options: &Options) -> Result<(SeamlessMap, Origin, Log), Error> {
    let (input, origin, mut log) = parametrize(model, options)?;
    let tets = input.mesh.tets.len();
    let rules = SanitizeOptions { ignore_features: options.ignore_features, ..SanitizeOptions::default() };
    let map = log.stage("sanitize", |_| sanitize(input, rules).map_err(|error| origin.explain(error, tets)))?;
    // The tets of a hex mesh are our own, and nothing that its user could mend.
    map.warnings().iter().filter(|_| origin.hexes.is_none()).for_each(|warning| log.warn_of_input(warning));
    Ok((map, origin, log))
}

impl Origin {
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
