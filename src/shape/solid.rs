//! The shape of a solid: its sharp and marked edges make up curves, and those bound the patches.

use std::collections::BTreeSet;

use super::curved::CurvedTriangle;
use super::features::{self, Edges};
use super::{Curve, Patch, Shape};
use crate::geometry::{Bounds, Vector};
use crate::intake::Solid;
use crate::mesh::{Hinges, TOLERANCE, chains, edges_of, kinks, links};

impl Shape {
    /// `sharp_angle` is in radians.
    pub fn of_solid(solid: &Solid, sharp_angle: f64, tolerance: Option<f64>) -> Self {
        let Solid { points, triangles, .. } = solid;
        let mut shape = Self::new(points.clone());
        shape.add_cad_faces(solid);
        let diagonal = Bounds::of(triangles.as_flattened().iter().map(|&vertex| shape.point(vertex))).diagonal();
        shape.tolerance = tolerance.unwrap_or(TOLERANCE * diagonal);

        let hinges = Hinges::new(points, triangles);
        let Edges { sharp, major, minor } = features::edges(solid, &shape, &hinges, sharp_angle);
        let corners = features::corners(solid, &major, sharp_angle, shape.tolerance);
        let lines = chains(&major, |vertex| corners.binary_search(&vertex).is_ok());
        let between_kinks = |edges: &[[u32; 2]]| {
            let kinks = BTreeSet::from_iter(kinks(points, edges, sharp_angle));
            chains(edges, |vertex| kinks.contains(&vertex))
        };
        for (lines, is_feature) in [(lines, true), (between_kinks(&minor), false)] {
            for vertices in lines {
                let is_outer = |triangle: usize| solid.sides[triangle].ahead.is_none();
                let on_boundary = links(&vertices).any(|edge| hinges.at(edge).any(is_outer));
                let valence = if on_boundary { 2 } else { 4 };
                shape.curves.push(Curve { vertices, valence, on_boundary, is_feature });
            }
        }
        shape.sharp = between_kinks(&sharp);
        shape.feature_vertices = corners.clone();
        shape.corners = corners.into();

        let patches = hinges.regions(|edge| major.binary_search(&edge).is_ok());
        let faces = match &solid.cad {
            Some(cad) => cad.faces.clone(),
            None => hinges.regions(|edge| sharp.binary_search(&edge).is_ok()),
        };
        for (number, &patch) in patches.iter().enumerate() {
            if patch as usize == shape.patches.len() {
                shape.patches.push(Patch { triangles: Vec::new(), faces: Vec::new(), sides: solid.sides[number] });
            }
            let patch = &mut shape.patches[(patch as usize).into()];
            patch.triangles.push(triangles[number]);
            patch.faces.push(faces[number]);
        }
        shape.measure(tolerance);
        shape.blunt_cusps();
        shape.prepare_search();
        shape
    }

    fn add_cad_faces(&mut self, solid: &Solid) {
        let Some(cad) = &solid.cad else { return };
        self.is_cad = true;
        // Where surfaces branch, triangles share a directed edge. The boundary comes first, and keeps it.
        for (triangle, nodes) in solid.triangles.iter().zip(&cad.nodes).rev() {
            if let Some(curved) = CurvedTriangle::new(*triangle, nodes.map(Vector::from)) {
                self.curved.extend(edges_of(triangle).map(|edge| (edge, curved.clone())));
            }
        }
    }
}
