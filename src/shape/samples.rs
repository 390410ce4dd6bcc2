//! Points that stand for a shape's surfaces when distances are measured.

use rustc_hash::FxHashSet;

use super::{PatchId, Shape};
use crate::geometry::{Vector, lazily};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Sample {
    pub point: Vector,
    pub patch: PatchId,
}

impl Shape {
    /// How far apart samples are. A gap changes little over twice its own width; the bounds keep their number in hand.
    pub fn spacing(&self) -> f64 {
        (2.0 * self.tolerance).clamp(self.diagonal / 300.0, self.diagonal / 50.0)
    }

    /// Points on all patches, about `spacing` apart at most, and no more than a few to a cube of that size.
    pub fn samples(&self) -> &[Sample] {
        lazily::<Vec<Sample>>(&self.samples, || {
            let mut taken = FxHashSet::<[i64; 3]>::default();
            let mut is_new =
                |point: Vector| taken.insert(point.map(|x| (3.0 * x / self.spacing()).floor() as i64).into());
            let mut samples = Vec::new();
            // A mesh is farthest from a surface at its vertices and edges, so those go first.
            for is_inside in [false, true] {
                for (patch, triangles) in self.patches.entries().map(|(id, patch)| (id, &patch.triangles)) {
                    let points = triangles.iter().flat_map(|&triangle| self.rows(triangle, is_inside));
                    samples.extend(points.filter(|&point| is_new(point)).map(|point| Sample { point, patch }));
                }
            }
            samples
        })
    }

    /// Rows of points along the shortest side of a triangle: their ends, or all that is between those.
    fn rows(&self, mut triangle: [u32; 3], is_inside: bool) -> Vec<Vector> {
        let opposite = |k: usize| (self.point(triangle[(k + 1) % 3]) - self.point(triangle[(k + 2) % 3])).norm();
        let sharpest = (0..3).min_by(|&p, &q| opposite(p).total_cmp(&opposite(q)));
        triangle.rotate_left(sharpest.unwrap_or_default());
        let piece = self.piece(triangle);
        let [apex, a, b] = piece.corners;
        let steps = |length: f64| (length / self.spacing()).ceil().max(1.0) as u32;
        let rows = steps((a - apex).norm());
        let mut points = Vec::new();
        for down in (0..=rows).map(|row| f64::from(row) / f64::from(rows)) {
            let columns = steps(down * (b - a).norm());
            for column in (0..=columns).filter(|column| is_inside == (1..columns).contains(column)) {
                let across = f64::from(column) / f64::from(columns);
                points.push(piece.at(Vector::new(1.0 - down, down * (1.0 - across), down * across)));
            }
        }
        points
    }
}
