//! Judging an input, or a mesh against its input.

use std::fmt;

use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};

use super::error::Error;
use super::input::Model;
use super::log::Log;
use super::losses::rounded;
use super::numbered;
use super::options::Options;
use super::prepare::prepare;
use super::solid;
use crate::check::{
    Quality, SharpCurve, SurfaceDistance, Topology, measure_curves, quality, sharp_curves, surface_distance, topology,
};
use crate::format::Input;
use crate::geometry::{Bounds, spelled};
use crate::mesh::{HexMesh, Numbering};
use crate::optimize::Guides;
use crate::solid::Target;
use crate::warning::Warning;

/// What [`Model::check`] found. It displays as the text of `motohex check`, and serializes as its report.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Check {
    /// What is wrong. Empty if all is well.
    pub faults: Vec<String>,
    /// Of a hex mesh or a parametrization.
    pub topology: Option<Topology>,
    /// Of a hex mesh.
    pub quality: Option<Quality>,
    /// From a hex mesh to the input that it was checked against.
    pub distance: Option<SurfaceDistance>,
    /// The sharp curves of that input, the farthest from the mesh first.
    pub sharp_curves: Vec<SharpCurve>,
    /// All warnings, from reading on.
    pub warnings: Vec<Warning>,
    figures: Map<String, Value>,
    lines: Vec<String>,
}

impl Model {
    /// Judges a model. A hex mesh can be judged `against` the input that it is a mesh of.
    ///
    /// # Errors
    /// If the model is too broken to be measured, such as a mesh that is not a manifold. Inverted hexes and a lost
    /// shape are [`Check::faults`].
    pub fn check(self, against: Option<Self>, options: &Options) -> Result<Check, Error> {
        options.check()?;
        let (mut check, mut log) = (Check::default(), self.log.continued(&options.progress));
        match self.contents.input {
            Input::Hexes(mut mesh) => {
                log.stage("check", |log| check.add_hexes(&mut mesh, &self.contents.numbering, log))?;
                if let Some(input) = against {
                    check.add_comparison(&mesh, input, options)?;
                }
            }
            _ if against.is_some() => return Err(log.named(Error::options("--against needs a hex mesh to check"))),
            Input::Tets(_) | Input::Triangles(_) => check.add_solid(&solid::target(&self.contents, options, &mut log)?),
            _ => log = check.add_map(self, options)?,
        }
        Ok(Check { warnings: log.warnings, ..check })
    }
}

impl Check {
    /// Whether there is no fault.
    pub fn is_valid(&self) -> bool {
        self.faults.is_empty()
    }

    /// Takes an object of figures, and the text that says the same.
    pub(super) fn add(&mut self, figures: Value, text: impl ToString) {
        if let Value::Object(figures) = figures {
            self.figures.extend(figures);
        }
        self.lines.push(text.to_string());
    }

    fn add_topology(&mut self, topology: Topology) {
        self.add(json!(topology), &topology);
        self.topology = Some(topology);
    }

    fn add_map(&mut self, model: Model, options: &Options) -> Result<Log, Error> {
        let (map, _, log) = prepare(model, options, false)?;
        let (tets, volume, noise) = (map.tet_count(), map.parametric_volume(), map.noise());
        self.add(
            json!({ "tets": tets, "parametric_volume": volume, "noise": noise }),
            format!("{tets} tets, seamless and aligned to within {noise:.1e}; about {volume:.0} hexes at scale 1"),
        );
        self.add_topology(Topology::of_map(&map));
        Ok(log)
    }

    fn add_solid(&mut self, target: &Target) {
        let (outline, shape) = (&target.outline, &target.outline.shape);
        let (volume, area, diagonal) = (outline.volume, outline.area, outline.diagonal);
        let (triangles, tets, shells) = (outline.triangles.len(), target.solid.tets.len(), target.shells().len());
        let genus = target.shells().iter().map(|euler| 1 - euler / 2).sum::<i64>();
        self.add(
            json!({ "triangles": triangles, "tets": tets, "boundary_shells": shells, "genus": genus }),
            format!(
                "a closed solid of {triangles} triangles and {tets} tets; boundary shells: {shells}; genus {genus}"
            ),
        );
        self.add(
            json!({ "volume": volume, "area": area, "diagonal": diagonal }),
            format!("volume {}, area {}, diagonal {}", volume as f32, area as f32, diagonal as f32),
        );
        let (patches, curves) = (shape.patches.len(), shape.curves.len());
        let corners = outline.true_corners().len();
        let cusps = shape.corners.len() - corners;
        self.add(
            json!({ "patches": patches, "curves": curves, "corners": corners, "cusps": cusps }),
            format!("{patches} patches, {curves} sharp curves and {corners} corners, of which {cusps} are cusps"),
        );
    }

    fn add_solid_comparison(&mut self, mesh: &HexMesh, target: &Target, name: &str) {
        let (verdict, diagonal) = (target.judge_boundary(mesh), target.outline.diagonal);
        let vertices = mesh.boundary_quads().concat().into_iter().map(|vertex| mesh.points[vertex as usize].into());
        let off = vertices.map(|point| (target.nearest(&[], point) - point).norm()).fold(0.0, f64::max);
        let (input_to_mesh, volume_ratio) = (verdict.gaps[1].distance / diagonal, verdict.volume_ratio);
        let distance = SurfaceDistance { mesh_to_input: off / diagonal, input_to_mesh, volume_ratio };
        self.add(json!(distance), distance);
        self.distance = Some(distance);
        let is_same = verdict.has_topology;
        self.add(json!({ "same_topology": is_same }), if is_same { "same topology" } else { "other topology" });
        if !is_same {
            self.faults.push(format!("the boundary does not have the shells and the genus of {name}"));
        }
        if verdict.is_astray() {
            let (gap, percent) = (verdict.gap(), 100.0 * volume_ratio);
            let (distance, place) = (rounded(gap.distance), spelled(gap.place));
            self.faults
                .push(format!("the mesh is {distance} from {name} at {place}, and has {percent:.1}% of its volume"));
        }
    }

    fn add_hexes(&mut self, mesh: &mut HexMesh, numbering: &Numbering, log: &mut Log) -> Result<(), Error> {
        if let mirrored @ 1.. = mesh.orient().map_err(|error| Error::input(numbered::of_hexes(error, numbering)))? {
            log.warn_of_input(format_args!("{mirrored} hexes are ordered inside out, and are judged as if turned"));
        }
        if let unused @ 1.. = mesh.drop_unused_points() {
            log.warn_of_input(format_args!("{unused} vertices belong to no hex, and are not counted"));
        }
        let (hexes, vertices) = (mesh.hexes.len(), mesh.points.len());
        self.add(json!({ "hexes": hexes, "vertices": vertices }), format!("{hexes} hexes, {vertices} vertices"));
        self.add_topology(topology(mesh).map_err(Error::input)?);

        // Figures give indices, and text gives the file's numbers.
        let quality = quality(mesh);
        let mut numbered = quality.clone();
        numbered.worst.iter_mut().for_each(|worst| worst.hex = numbering.cell(worst.hex) as usize);
        self.add(json!(quality), &numbered);
        if let (inverted @ 1.., Some(worst)) = (quality.inverted, numbered.worst.first()) {
            self.faults.push(format!("{inverted} of {hexes} hexes are inverted; the worst is {worst}"));
        }
        self.quality = Some(quality);
        Ok(())
    }

    /// Takes the input's sharp curves, the farthest from the mesh first.
    pub(super) fn add_curves(&mut self, curves: Vec<SharpCurve>) {
        let farthest = curves.first().map_or(String::new(), |curve| format!("; at worst, {curve}"));
        self.add(json!({ "sharp_curves": curves }), format!("{} sharp curves{farthest}", curves.len()));
        if let lost @ [first, ..] = &Vec::from_iter(curves.iter().filter(|curve| curve.lost))[..] {
            self.faults.push(format!("{} of {} sharp curves are lost; at worst, {first}", lost.len(), curves.len()));
        }
        self.sharp_curves = curves;
    }

    fn add_comparison(&mut self, mesh: &HexMesh, input: Model, options: &Options) -> Result<(), Error> {
        let mut log = input.log.continued(&options.progress);
        let (angle, tolerance) = (options.sharp_angle, options.tolerance);
        if matches!(input.contents.input, Input::Tets(_) | Input::Triangles(_)) {
            let target = solid::target(&input.contents, options, &mut log)?;
            self.add_solid_comparison(mesh, &target, &log.name);
            let outer = target.solid.triangles.iter().zip(&target.solid.sides).filter(|it| it.1.ahead.is_none());
            let outer = Vec::from_iter(outer.map(|it| *it.0));
            self.add_curves(sharp_curves(mesh, &target.solid.points, &outer, angle, tolerance));
            return Ok(());
        }
        let distance = log.stage("check", |_| {
            let distance = match input.input() {
                Input::Parametrization(map) => surface_distance(mesh, &map.mesh),
                Input::Hexes(hexes) => surface_distance(mesh, &hexes.parametrize().map_err(Error::input)?.mesh),
                _ => return Err(Error::input("it has no surface to compare with")),
            };
            distance.map_err(Error::input)
        })?;
        self.add(json!(distance), distance);
        self.distance = Some(distance);

        let of_hexes = match input.input() {
            Input::Hexes(hexes) => Some(sharp_curves(mesh, &hexes.points, &hexes.boundary_quads(), angle, tolerance)),
            _ => None,
        };
        let bare = Options { ignore_features: true, connectivity_only: true, ..options.clone() };
        let map = prepare(input, &bare, true)?.0;
        // The tets of a map may sample a round surface so coarsely that only the optimizer's stricter test will do.
        self.add_curves(of_hexes.unwrap_or_else(|| {
            let (guides, points) = (Guides::new(&map.shape, Some(angle.to_radians())), &map.shape.points);
            let (chains, bounds) =
                ([guides.marked_chains, guides.unmarked_chains].concat(), Bounds::of(points.iter().copied()));
            measure_curves(mesh, &mesh.boundary_quads(), points, &chains, bounds.diagonal(), tolerance)
        }));

        let wanted = Topology::of_map(&map);
        let is_same = self.topology.as_ref() == Some(&wanted);
        self.add(json!({ "same_topology": is_same }), if is_same { "same topology" } else { "other topology" });
        if !is_same {
            self.faults.push(format!("the topology is not that of {}, which has: {wanted}", log.name));
        }
        Ok(())
    }
}

impl fmt::Display for Check {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.lines.join("\n"))
    }
}

impl Serialize for Check {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let valid = ("valid".to_owned(), self.is_valid().into());
        serializer.collect_map(self.figures.iter().chain([(&valid.0, &valid.1)]))
    }
}
