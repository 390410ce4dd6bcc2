//! Points, angles and polylines in the plane.

use std::f64::consts::TAU;

/// A point or a direction in the plane.
pub(crate) type Vector2 = nalgebra::Vector2<f64>;

/// The wanted length of an edge at a point, along a unit direction.
pub(crate) type Size<'a> = &'a dyn Fn(Vector2, Vector2) -> f64;

/// The angle from one direction to another: positive to the left, and at most a half turn.
pub(crate) fn turn(from: Vector2, to: Vector2) -> f64 {
    from.perp(&to).atan2(from.dot(&to))
}

/// The counter-clockwise angle from one direction to another: over zero, and at most a full turn.
pub(super) fn opening(from: Vector2, to: Vector2) -> f64 {
    let angle = turn(from, to);
    if angle > 0.0 { angle } else { angle + TAU }
}

pub(super) fn rotated(direction: Vector2, angle: f64) -> Vector2 {
    nalgebra::Rotation2::new(angle) * direction
}

/// The point of the plane z = 0, for the tools that work in space.
pub(crate) fn lifted(point: Vector2) -> crate::geometry::Vector {
    point.push(0.0)
}

/// How far a polyline turns, left and right alike.
pub(super) fn total_turn(points: &[Vector2]) -> f64 {
    points.windows(3).map(|it| turn(it[1] - it[0], it[2] - it[1]).abs()).sum()
}

/// The share of a polyline's length that lies before each of its points.
pub(crate) fn shares<const D: usize>(points: &[nalgebra::SVector<f64, D>]) -> Vec<f64> {
    let mut lengths = vec![0.0];
    for pair in points.windows(2) {
        lengths.push(lengths[lengths.len() - 1] + (pair[1] - pair[0]).norm());
    }
    let total = lengths[lengths.len() - 1];
    lengths.iter().map(|length| length / total).collect()
}
