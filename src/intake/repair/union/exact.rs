//! Points at which triangles on the lattice cross, as exact fractions.

use std::cmp::Ordering;

use num_bigint::BigInt;

use crate::geometry::{Point, Vector, minus, normal, other_axes};

/// The bits after the point with which `near` is worked out. A double has 13 left beside those of the lattice.
const FRACTION_BITS: u32 = 20;
/// Well over the error of a difference of two `near` coordinates, and the rounding of a product with it.
const ERROR: f64 = 1.0 / 512.0;

#[derive(Clone, Debug)]
pub struct Exact {
    numerators: [BigInt; 3],
    /// Positive.
    denominator: BigInt,
    /// The nearest doubles, which decide most questions.
    pub near: Vector,
}

/// Six times the volume of a triangle with a point, positive if that is in front of it.
pub fn height(triangle: [Point; 3], point: Point) -> i128 {
    let (normal, offset) = (normal(triangle), minus(point, triangle[0]));
    (0..3).map(|axis| normal[axis] * i128::from(offset[axis])).sum()
}

impl Exact {
    fn new(numerators: [BigInt; 3], denominator: BigInt) -> Self {
        if denominator < BigInt::ZERO {
            return Self::new(numerators.map(|it| -it), -denominator);
        }
        let near = |axis: usize| i128::try_from((&numerators[axis] << FRACTION_BITS) / &denominator).unwrap_or(0);
        let near = Vector::from_fn(|axis, _| near(axis) as f64 / f64::from(1 << FRACTION_BITS));
        Self { numerators, denominator, near }
    }

    pub fn of_vertex(point: Point) -> Self {
        Self { numerators: point.map(BigInt::from), denominator: 1.into(), near: point.map(|x| x as f64).into() }
    }

    /// Where an edge passes through the plane of a triangle, as it must.
    pub fn of_edge([from, to]: [Point; 2], triangle: [Point; 3]) -> Self {
        let [start, end] = [from, to].map(|point| BigInt::from(height(triangle, point)));
        Self::new([0, 1, 2].map(|axis| &start * to[axis] - &end * from[axis]), start - end)
    }

    /// Where the planes of three triangles meet, by Cramer's rule. `None` if they do not in just one point.
    pub fn of_planes(triangles: [[Point; 3]; 3]) -> Option<Self> {
        let normals = triangles.map(|triangle| normal(triangle).map(BigInt::from));
        let levels = [0, 1, 2].map(|i| (0..3).map(|axis| &normals[i][axis] * triangles[i][0][axis]).sum::<BigInt>());
        let with_levels =
            |axis: usize| [0, 1, 2].map(|i| [0, 1, 2].map(|k| if k == axis { &levels[i] } else { &normals[i][k] }));
        let denominator = determinant(normals.each_ref().map(|row| row.each_ref()));
        (denominator != BigInt::ZERO)
            .then(|| Self::new([0, 1, 2].map(|axis| determinant(with_levels(axis))), denominator))
    }

    pub fn centre([a, b, c]: [&Self; 3]) -> Self {
        let weights =
            [&b.denominator * &c.denominator, &a.denominator * &c.denominator, &a.denominator * &b.denominator];
        let sum = |axis: usize| [a, b, c].iter().zip(&weights).map(|(it, weight)| &it.numerators[axis] * weight).sum();
        Self::new([0, 1, 2].map(sum), 3 * &a.denominator * &weights[0])
    }

    /// By x, then y, then z. On a line, that is the order along it.
    pub fn compare(&self, other: &Self) -> Ordering {
        let along = |axis: usize| {
            (&self.numerators[axis] * &other.denominator).cmp(&(&other.numerators[axis] * &self.denominator))
        };
        along(0).then_with(|| along(1)).then_with(|| along(2))
    }

    /// `Greater` if the point is in front of the triangle.
    pub fn side_of(&self, triangle: [Point; 3]) -> Ordering {
        let normal = normal(triangle);
        let term = |axis: usize| (&self.numerators[axis] - &self.denominator * triangle[0][axis]) * normal[axis];
        (0..3).map(term).sum::<BigInt>().cmp(&BigInt::ZERO)
    }
}

/// `Greater` if three points run counter-clockwise, seen from far out along `axis`.
pub fn turn([a, b, c]: [&Exact; 3], axis: usize) -> Ordering {
    let [u, v] = other_axes(axis);
    let (p, q) = (b.near - a.near, c.near - a.near);
    let area = p[u] * q[v] - p[v] * q[u];
    if area.abs() > ERROR * (p[u].abs() + p[v].abs() + q[u].abs() + q[v].abs() + 1.0) {
        return area.total_cmp(&0.0);
    }
    determinant([a, b, c].map(|it| [&it.numerators[u], &it.numerators[v], &it.denominator])).cmp(&BigInt::ZERO)
}

fn determinant([a, b, c]: [[&BigInt; 3]; 3]) -> BigInt {
    a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2]) + a[2] * (b[0] * c[1] - b[1] * c[0])
}
