//! A solid, prepared for any number of meshes.

use super::bound::BoundMesh;
use super::judge::Judge;
use super::outline::Outline;
use super::verdict::Verdict;
use crate::geometry::Vector;
use crate::intake::Solid;
use crate::mesh::{Anchor, Faces, HexMesh};

pub(crate) struct Target {
    pub solid: Solid,
    pub outline: Outline,
    pub(super) judge: Judge,
}

impl Target {
    /// `sharp_angle` is in degrees.
    pub fn new(solid: Solid, sharp_angle: f64, tolerance: Option<f64>) -> Self {
        let outline = Outline::new(&solid, sharp_angle.to_radians(), tolerance);
        Self { judge: Judge::new(&outline), outline, solid }
    }

    pub fn judge(&self, bound: &BoundMesh) -> Verdict {
        let quads = |outer: bool| {
            let faces = bound.faces.iter().filter(|face| self.outline.sides[face.1].ahead.is_none() == outer);
            Vec::from_iter(faces.map(|face| face.0.quad(&bound.mesh.hexes)))
        };
        self.judge.judge(&self.outline, &bound.mesh, &quads(true), Some(&quads(false)))
    }

    /// Judges any mesh that is a manifold, by its boundary alone.
    pub fn judge_boundary(&self, mesh: &HexMesh) -> Verdict {
        let quads: Vec<_> = Faces::of_hexes(&mesh.hexes).boundary().map(|side| side.quad(&mesh.hexes)).collect();
        self.judge.judge(&self.outline, mesh, &quads, None)
    }

    /// The nearest point on any of `anchors`, or on any patch if there are none.
    pub fn nearest(&self, anchors: &[Anchor], point: Vector) -> Vector {
        let feet = anchors.iter().map(|&anchor| self.outline.project(anchor, point));
        let nearest = feet.min_by(|a, b| (a - point).norm().total_cmp(&(b - point).norm()));
        nearest.or_else(|| Some(self.judge.surface.nearest(point)?.point)).unwrap_or(point)
    }

    /// The Euler characteristic of each shell of the boundary, sorted.
    pub fn shells(&self) -> &[i64] {
        &self.judge.shells
    }
}
