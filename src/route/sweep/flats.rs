//! The flat faces of a shape.

use std::collections::BTreeMap;

use crate::geometry::Vector;
use crate::mesh::area_vector;
use crate::shape::{PatchId, Shape};

/// A flat face's area vectors add up to its area, within this share: they differ by a tenth of a degree.
const FLAT: f64 = 1e-6;

#[derive(Clone, Copy, Debug)]
pub(super) struct Flat {
    pub patch: PatchId,
    pub area: f64,
    pub centre: Vector,
    pub normal: Vector,
}

/// The largest come first.
pub(super) fn flats(shape: &Shape) -> Vec<Flat> {
    let mut faces = BTreeMap::new();
    for (id, patch) in shape.patches.entries() {
        for (triangle, &face) in patch.triangles.iter().zip(&patch.faces) {
            let empty = Flat { patch: id, area: 0.0, centre: Vector::zeros(), normal: Vector::zeros() };
            let sum = faces.entry((id, face)).or_insert(empty);
            let area = area_vector(&shape.points, triangle) / 2.0;
            sum.area += area.norm();
            sum.centre += triangle.iter().map(|&vertex| shape.point(vertex)).sum::<Vector>() * area.norm() / 3.0;
            sum.normal += area;
        }
    }
    let flat = faces.into_values().filter(|sum| sum.normal.norm() > (1.0 - FLAT) * sum.area);
    let mut flats =
        Vec::from_iter(flat.map(|sum| Flat { centre: sum.centre / sum.area, normal: sum.normal.normalize(), ..sum }));
    flats.sort_by(|a, b| b.area.total_cmp(&a.area));
    flats
}
