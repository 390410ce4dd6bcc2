//! Judging an input, or a mesh against its input.

use std::fmt;

use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};

use super::error::Error;
use super::input::Model;
use super::log::Log;
use super::numbered;
use super::options::Options;
use super::prepare::prepare;
use super::solid;
use crate::check::{
    Judge, Quality, SharpCurve, SurfaceDistance, Topology, Verdict, quality, sharp_chains, surface_distance, topology,
};
use crate::format::Input;

use super::target::Target;
use crate::mesh::{HexMesh, Numbering};
use crate::shape::Names;
use crate::warning::{Topic, Warning};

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
                    check.add_comparison(&mesh, input, options, &mut log)?;
                }
            }
            _ if against.is_some() => return Err(log.named(Error::options("--against needs a hex mesh to check"))),
            Input::Tets(_) | Input::Triangles(_) => {
                let (solid, target) = solid::take_in(&self.contents, options, &mut log)?;
                check.add_solid(&target, solid.tets.len());
            }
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

    fn add_solid(&mut self, target: &Target, tets: usize) {
        let shape = &target.shape;
        let (volume, area, diagonal) = (shape.volume, shape.area, shape.diagonal);
        let triangles = shape.triangles().count();
        let shells = target.judge.shells.len();
        let genus = target.judge.shells.iter().map(|euler| 1 - euler / 2).sum::<i64>();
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
        let corners = shape.true_corners().len();
        let cusps = shape.corners.len() - corners;
        self.add(
            json!({ "patches": patches, "curves": curves, "corners": corners, "cusps": cusps }),
            format!("{patches} patches, {curves} sharp curves and {corners} corners, of which {cusps} are cusps"),
        );
    }

    /// Returns whether the mesh has the solid's topology.
    fn add_solid_comparison(&mut self, mesh: &HexMesh, target: &Target, log: &mut Log) -> bool {
        let verdict = target.judge.judge_boundary(mesh);
        let shape = &target.shape;
        let vertices = mesh.boundary_quads().concat().into_iter().map(|vertex| mesh.points[vertex as usize].into());
        let off = vertices.filter_map(|point| Some((shape.nearest(point)?.1 - point).norm())).fold(0.0, f64::max);
        self.add_distance(SurfaceDistance {
            mesh_to_input: off / shape.diagonal,
            input_to_mesh: verdict.gaps[1].distance / shape.diagonal,
            volume_ratio: verdict.volume_ratio,
        });
        self.add_verdict(&verdict, log);
        verdict.has_topology
    }

    fn add_distance(&mut self, distance: SurfaceDistance) {
        self.add(json!(distance), distance);
        self.distance = Some(distance);
    }

    /// Every loss is a warning. One of the shape itself is a fault too.
    fn add_verdict(&mut self, verdict: &Verdict, log: &mut Log) {
        let curves = &verdict.sharp.curves;
        let farthest = curves.first().map_or(String::new(), |curve| format!("; at worst, {curve}"));
        self.add(json!({ "sharp_curves": curves }), format!("{} sharp curves{farthest}", curves.len()));
        self.sharp_curves = curves.clone();
        let is_astray = !verdict.is_near();
        for warning in verdict.warnings().into_iter().filter(|warning| warning.topic != Topic::Inverted) {
            if warning.topic == Topic::SharpEdge || warning.topic == Topic::Distance && is_astray {
                self.faults.push(warning.message.clone());
            }
            log.warn(warning);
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
            let message = format!("{inverted} of {hexes} hexes are inverted; the worst is {worst}");
            log.warn(Warning::loss(Topic::Inverted, &message).at([worst.position]));
            self.faults.push(message);
        }
        self.quality = Some(quality);
        Ok(())
    }

    fn add_comparison(&mut self, mesh: &HexMesh, input: Model, options: &Options, log: &mut Log) -> Result<(), Error> {
        let mut of_input = input.log.continued(&options.progress);
        let fault = if matches!(input.contents.input, Input::Tets(_) | Input::Triangles(_)) {
            let (_, target) = solid::take_in(&input.contents, options, &mut of_input)?;
            let is_same = self.add_solid_comparison(mesh, &target, log);
            (!is_same).then(|| format!("the boundary does not have the shells and the genus of {}", of_input.name))
        } else {
            let wanted = self.add_map_comparison(mesh, input, options, log)?;
            let is_same = self.topology.as_ref() == Some(&wanted);
            (!is_same).then(|| format!("the topology is not that of {}, which has: {wanted}", of_input.name))
        };
        self.add(
            json!({ "same_topology": fault.is_none() }),
            if fault.is_none() { "same topology" } else { "other topology" },
        );
        self.faults.extend(fault);
        Ok(())
    }

    /// Returns the topology of the input, with its singular arcs.
    fn add_map_comparison(
        &mut self,
        mesh: &HexMesh,
        input: Model,
        options: &Options,
        log: &mut Log,
    ) -> Result<Topology, Error> {
        let distance = input.log.continued(&options.progress).stage("check", |_| {
            let distance = match input.input() {
                Input::Parametrization(map) => surface_distance(mesh, &map.mesh),
                Input::Hexes(hexes) => surface_distance(mesh, &hexes.parametrize().map_err(Error::input)?.mesh),
                _ => return Err(Error::input("it has no surface to compare with")),
            };
            distance.map_err(Error::input)
        })?;
        self.add_distance(distance);
        let of_hexes = match input.input() {
            Input::Hexes(hexes) => Some(sharp_chains(&hexes.points, &hexes.boundary_quads(), options.sharp_angle)),
            _ => None,
        };
        let bare = Options { ignore_features: true, connectivity_only: true, ..options.clone() };
        let (map, origin, _) = prepare(input, &bare, true)?;
        // The tets of a map may sample a round surface so coarsely that only the stricter test of the guides will do.
        let sharp = of_hexes.unwrap_or_else(|| {
            let guides = origin.target(&map).guides;
            [guides.marked_chains, guides.unmarked_chains].concat()
        });
        let judge = Judge::new(map.shape.clone(), Names::default(), &sharp, options.tolerance);
        self.add_verdict(&judge.judge_boundary(mesh), log);
        Ok(Topology::of_map(&map))
    }
}

impl fmt::Display for Check {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.lines.join("\n"))
    }
}

impl Serialize for Check {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut figures = self.figures.clone();
        figures.insert("valid".into(), self.is_valid().into());
        figures.insert("warnings".into(), json!(self.warnings));
        figures.serialize(serializer)
    }
}
