//! Coordinates about an axis, and how exact a shape's points are.

use nalgebra::Matrix3;

use crate::geometry::Vector;
use crate::shape::Shape;

/// Right-handed, with the axis as z.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    pub origin: Vector,
    axes: Matrix3<f64>,
}

impl Frame {
    /// Its x is along one of the input's own axes, if one is across `axis`.
    pub fn new(origin: Vector, axis: Vector) -> Self {
        let across = Vector::ith(axis.map(|it| (it.abs() * 1e3).round()).imin(), 1.0);
        Self::towards(origin, axis, across)
    }

    pub fn towards(origin: Vector, axis: Vector, across: Vector) -> Self {
        let z = axis.normalize();
        let y = z.cross(&across).normalize();
        Self { origin, axes: Matrix3::from_columns(&[y.cross(&z), y, z]) }
    }

    pub fn axis(&self) -> Vector {
        self.axes.column(2).into()
    }

    pub fn local(&self, point: Vector) -> Vector {
        self.axes.tr_mul(&(point - self.origin))
    }

    pub fn global(&self, point: Vector) -> Vector {
        self.origin + self.direction(point)
    }

    /// The global direction of a local one.
    pub fn direction(&self, direction: Vector) -> Vector {
        self.axes * direction
    }

    pub fn local_points(&self, shape: &Shape) -> Vec<Vector> {
        shape.points.iter().map(|&point| self.local(point.into())).collect()
    }
}

/// How far rounding may have moved a point. Surface files have six or seven digits.
pub(super) fn noise(shape: &Shape) -> f64 {
    let farthest = shape.triangles().flatten().map(|vertex| shape.point(vertex).amax()).fold(0.0, f64::max);
    if shape.is_cad { 1e-6 * shape.diagonal } else { 1e-5 * shape.diagonal + 1e-6 * farthest }
}
