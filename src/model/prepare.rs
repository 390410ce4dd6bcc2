//! From a parametrization or a hex mesh to a seamless map.

use nalgebra::Matrix3x4;

use super::error::Error;
use super::input::{Model, points_of};
use super::log::Log;
use super::numbered;
use super::options::Options;
use super::target::Target;
use crate::check::transforms;
use crate::field::{CubeCoverError, Mended, sanitize_or_mend};
use crate::format::Input;
use crate::geometry::tet_volume;
use crate::intake::Materials;
use crate::mesh::{Features, HexFeatures, HexMesh, Labels, Numbering, Parametrization};
use crate::sanitize::{SanitizeError, SanitizeOptions, SeamlessMap, sanitize};
use crate::shape::{Labelling, MaterialId, Names};
use crate::warning::{Topic, Warning};

/// What is known of an input beside its map. It holds for any map on the same tets.
#[derive(Debug, Default)]
pub(super) struct Origin {
    /// The hexes that the tets were cut from, in order.
    hexes: Option<Vec<[u32; 8]>>,
    numbering: Numbering,
    /// The members of its volumes are materials.
    pub labelling: Labelling,
    /// Of each of the input's cells, if it has labels.
    pub materials: Vec<MaterialId>,
    /// The input's own. A map may add points after these.
    point_count: usize,
    /// The sharp and the marked edges of those hexes.
    borders: Option<Vec<[u32; 2]>>,
    /// In degrees.
    sharp_angle: f64,
    tolerance: Option<f64>,
    /// From each periodic surface to its copy.
    pub periodic: Vec<Matrix3x4<f64>>,
}

/// The parametrization that a model is, or that its hexes give, with the features that keep its shape and labels.
pub(super) fn parametrize(model: Model, options: &Options) -> Result<(Parametrization, Origin, Log), Error> {
    options.check()?;
    let contents = model.contents;
    let mut log = model.log.continued(&options.progress);
    let labels = if options.ignore_features { Labels::default() } else { contents.labels };
    let mut origin = Origin {
        periodic: transforms(&contents.periodic, points_of(&contents.input)),
        point_count: points_of(&contents.input).len(),
        numbering: contents.numbering,
        sharp_angle: options.sharp_angle,
        tolerance: options.tolerance,
        ..Origin::default()
    };
    let map = match contents.input {
        Input::Parametrization(mut map) => {
            if options.ignore_features {
                map.features = Features::default();
            }
            origin.label(Labelling::of_tets(labels, &map.mesh.tets, &mut map.features), map.mesh.tets.len());
            map
        }
        Input::Hexes(mesh) => log.stage("sanitize", |_| match options.connectivity_only {
            true => origin.cut_into_tets(mesh, Labels::default(), None),
            false => {
                let sharp = mesh.sharp_features(options.sharp_angle);
                origin.cut_into_tets(mesh, labels, Some(sharp))
            }
        })?,
        _ => return Err(log.named(Error::input("a bare solid has no parametrization"))),
    };
    Ok((map, origin, log))
}

/// The exact map of a model. With `may_mend`, a parametrization that has flat or inverted tets is mended if it can be.
pub(super) fn prepare(model: Model, options: &Options, may_mend: bool) -> Result<(SeamlessMap, Origin, Log), Error> {
    let (input, origin, mut log) = parametrize(model, options)?;
    let tets = input.mesh.tets.len();
    let map = log.stage("sanitize", |log| {
        // Mending splits tets, and labels would be left on the old ones.
        if !may_mend || origin.hexes.is_some() || !origin.labelling.labels.is_empty() {
            return sanitize(input, SanitizeOptions::default()).map_err(|error| origin.explain(error, tets));
        }
        let (map, mended) = sanitize_or_mend(input, SanitizeOptions::default()).map_err(|error| match error {
            CubeCoverError::Invalid(error) => origin.explain(error, tets),
            error => Error::input(error),
        })?;
        if let Some(Mended { places, tet, .. }) = mended {
            let (name, count) = (&log.name, places.len());
            let message = format!("{name}: the map was mended where tets were flat or inverted in it, as tet {tet} was (such tets: {count})");
            log.warn(Warning::loss(Topic::Repair, message).at(places));
        }
        Ok(map)
    })?;
    // The tets of a hex mesh are our own, and nothing that its user could mend.
    map.warnings().iter().filter(|_| origin.hexes.is_none()).for_each(|warning| log.warn_of_input(warning));
    Ok((map, origin, log))
}

impl Origin {
    /// For the natural map of a layout, whose hexes have these `materials`.
    pub fn of_layout(materials: Vec<MaterialId>) -> Self {
        Self { materials, ..Self::default() }
    }

    /// The material of a tet of `map`.
    pub fn material(&self, map: &SeamlessMap, tet: usize) -> MaterialId {
        match self.materials.len() {
            0 => MaterialId::from(0),
            cells => self.materials[tet / (map.tet_count() / cells)],
        }
    }

    /// What the meshes of `map` are held to.
    pub fn target(&self, map: &SeamlessMap) -> Target {
        self.target_within(map, self.tolerance)
    }

    pub fn target_within(&self, map: &SeamlessMap, tolerance: Option<f64>) -> Target {
        let mut volumes = vec![0.0; self.materials.iter().max().map_or(0, |last| last.index() + 1)];
        for (number, tet) in map.tets.iter().enumerate().filter(|_| !self.materials.is_empty()) {
            volumes[self.material(map, number).index()] += tet_volume(tet.map(|vertex| map.shape.point(vertex)));
        }
        let names = Names::new(&self.labelling, &map.shape, self.point_count, |it| f64::abs(volumes[it.index()]));
        Target::of_map(map.shape.clone(), names, self.borders.as_deref(), self.sharp_angle, tolerance)
    }

    fn label(&mut self, mut labelling: Labelling, cell_count: usize) {
        if !labelling.labels.is_empty() {
            let materials = Materials::new(cell_count, &labelling.labels);
            self.materials = (0..cell_count as u32).map(|cell| materials.of(cell)).collect();
            labelling.labels = materials.labels;
        }
        self.labelling = labelling;
    }

    fn cut_into_tets(
        &mut self,
        mesh: HexMesh,
        labels: Labels,
        sharp: Option<HexFeatures>,
    ) -> Result<Parametrization, Error> {
        let marked = labels.curves.iter().flat_map(|group| &group.members);
        self.borders = sharp.as_ref().map(|sharp| sharp.edges.iter().chain(marked).copied().collect());
        let mut features = sharp.unwrap_or_default();
        self.label(Labelling::of_hexes(labels, &mesh.hexes, &mut features), mesh.hexes.len());
        let map = mesh
            .parametrize_with(&features)
            .map_err(|error| Error::input(numbered::of_hexes(error, &self.numbering)))?;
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
