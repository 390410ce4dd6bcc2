//! The turn that makes most of a surface face the axes.

use nalgebra::{Matrix3, Rotation3};
use rustc_hash::FxHashMap;

use crate::geometry::Vector;
use crate::mesh::area_vector;
use crate::route::grid::outline::Outline;

/// Normals are gathered in bins of this width.
const BIN: f64 = 0.02;
/// Frames are made from pairs among this many of the commonest normals.
const COMMONEST: usize = 12;

/// Its rows are the directions that become the axes.
pub(super) fn upright(outline: &Outline) -> Matrix3<f64> {
    let mut bins = FxHashMap::<[i32; 3], Vector>::default();
    let (mut centre, mut moments) = (Vector::zeros(), Matrix3::zeros());
    for triangle in &outline.triangles {
        let area = area_vector(&outline.shape.points, triangle);
        let Some(normal) = area.try_normalize(0.0) else { continue };
        *bins.entry((normal / BIN).map(|x| x.round() as i32).into()).or_default() += area;
        let middle = triangle.map(|vertex| outline.shape.point(vertex)).iter().sum::<Vector>() / 3.0
            - outline.shape.point(outline.triangles[0][0]);
        centre += middle * area.norm();
        moments += middle * middle.transpose() * area.norm();
    }
    let mut areas: Vec<Vector> = bins.into_values().collect();
    areas.sort_by(|a, b| b.norm_squared().total_cmp(&a.norm_squared()));
    let total: f64 = areas.iter().map(Vector::norm).sum();
    let principal = (moments - centre * centre.transpose() / total).symmetric_eigen().eigenvectors;

    let mut directions: Vec<Vector> = areas.iter().take(COMMONEST).copied().collect();
    directions.extend(principal.column_iter().map(Vector::from));
    let pairs = directions.iter().flat_map(|&a| directions.iter().map(move |&b| (a, b)));
    // The root favours some faces that are exactly upright over many that are nearly so.
    let cost = |turn: &Matrix3<f64>| -> f64 {
        areas.iter().map(|area| area.norm() * ((turn * area).abs().sum() / area.norm() - 0.99).sqrt()).sum()
    };
    let mut best = (Matrix3::identity(), cost(&Matrix3::identity()));
    let mut try_turn = |turn: &dyn Fn(Matrix3<f64>) -> Matrix3<f64>, gain: f64| {
        let turn = turn(best.0);
        let value = cost(&turn);
        best = if value < (1.0 - gain) * best.1 { (turn, value) } else { best };
    };
    pairs.filter_map(frame).for_each(|frame| try_turn(&|_| frame, 1e-6));
    for angle in [0.3, -0.3, 0.15, -0.15, 0.07, -0.07, 0.03, -0.03] {
        for axis in [Vector::x(), Vector::y(), Vector::z()] {
            try_turn(&|turn| Rotation3::new(axis * angle) * turn, 2e-3);
        }
    }
    best.0
}

fn frame((first, second): (Vector, Vector)) -> Option<Matrix3<f64>> {
    let x = first.normalize();
    let z = x.cross(&second.normalize()).try_normalize(0.1)?;
    Some(Matrix3::from_columns(&[x, z.cross(&x), z]).transpose())
}
