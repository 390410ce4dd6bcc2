//! Small solids for the tests of all stages, and the tests of their shapes.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::{Anchor, Shape};
use crate::geometry::Vector;
use crate::intake::from_triangles;
use crate::mesh::{Labels, SHARP_ANGLE, TriangleMesh};

/// The solid that a profile of radii and heights sweeps round the z axis, with so many facets.
pub(crate) fn turned(profile: &[[f64; 2]], facets: u32) -> TriangleMesh {
    let ring = |&[radius, z]: &[f64; 2]| {
        (0..facets)
            .map(move |at| TAU * f64::from(at) / f64::from(facets))
            .map(move |it| [radius * it.cos(), radius * it.sin(), z])
    };
    let vertex = |row: u32, at: u32| row % profile.len() as u32 * facets + at % facets;
    let quads = (0..profile.len() as u32).flat_map(|row| (0..facets).map(move |at| (row, at)));
    let quads =
        quads.map(|(row, at)| [vertex(row, at), vertex(row, at + 1), vertex(row + 1, at + 1), vertex(row + 1, at)]);
    TriangleMesh::new(
        profile.iter().flat_map(ring).collect(),
        quads.flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]).collect(),
    )
}

pub(crate) fn shape_of(surface: &TriangleMesh) -> Arc<Shape> {
    let (solid, _) = from_triangles(surface, &Labels::default()).unwrap();
    Arc::new(Shape::of_solid(&solid, SHARP_ANGLE.to_radians(), None))
}

#[test]
fn a_small_countersink_has_both_its_rims() {
    let shape = shape_of(&turned(&[[1.3, 0.0], [40.0, 0.0], [40.0, 6.0], [2.3, 6.0], [1.3, 5.0]], 48));
    assert_eq!((shape.patches.len(), shape.curves.len(), shape.corners.len()), (5, 5, 0));
}

#[test]
fn points_go_to_their_own_patch_and_volumes_add_up() {
    let shape = shape_of(&turned(&[[1.0, 0.0], [2.0, 0.0], [2.0, 3.0], [1.0, 3.0]], 40));
    let polygon = 20.0 * (TAU / 40.0).sin();
    assert!((shape.volume - 9.0 * polygon).abs() < 1e-9 && (shape.volume_of(0.into()) - shape.volume).abs() < 1e-9);
    let (top, foot) = shape.nearest(Vector::new(1.5, 0.0, 2.9)).unwrap();
    assert!((foot - Vector::new(1.5, 0.0, 3.0)).norm() < 1e-12 && shape.is_flat(Anchor::Patch(top)));
    assert_eq!(shape.project(Anchor::Patch(top), Vector::new(5.0, 0.0, 0.0)), Vector::new(2.0, 0.0, 3.0));
    assert_eq!(shape.neighbours(Anchor::Patch(top)).count(), 3);
}
