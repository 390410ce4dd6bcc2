//! Triangles and edges that follow the true surface of a CAD part.
//!
//! A curved triangle is the Lagrange polynomial of order 4 through 15 points of its CAD face. At 24 edges round a
//! circle that is true to 10⁻⁵ of the radius, where the flat triangle is off by 10⁻². A large part has triangles of
//! order 2, which come in the same form and are true to 10⁻⁴.

use std::sync::Arc;

use crate::geometry::{Bounds, Vector, closest_on_triangle, closest_weights, tet_volume};

/// The barycentric weights of the nodes in quarters, in Gmsh's order.
#[rustfmt::skip]
pub(super) const NODES: [[usize; 3]; 15] = [
    [4, 0, 0], [0, 4, 0], [0, 0, 4],
    [3, 1, 0], [2, 2, 0], [1, 3, 0], [0, 3, 1], [0, 2, 2], [0, 1, 3], [1, 0, 3], [2, 0, 2], [3, 0, 1],
    [2, 1, 1], [1, 2, 1], [1, 1, 2],
];
/// Dunavant's rule of degree 4: two weights, each with the barycentric weight that two corners share.
const QUADRATURE: [(f64, f64); 2] =
    [(0.223_381_589_678_011, 0.445_948_490_915_965), (0.109_951_743_655_322, 0.091_576_213_509_771)];
/// Each step towards the nearest point divides the error by the radius over the distance, or more.
const STEPS: usize = 4;
/// After a step of less than this share of a piece, its tangent is off by the square of that.
const SETTLED: f64 = 1e-5;
/// Nodes that are this near to the flat triangle, as a share of its size, differ from it by rounding alone.
const FLAT: f64 = 1e-10;

#[derive(Clone, Debug)]
pub(super) struct CurvedTriangle {
    vertices: [u32; 3],
    /// At `[j][k]`, the forward differences of the nodes, `j` times towards the second corner and `k` towards the third.
    differences: Arc<[[Vector; 5]; 5]>,
    /// No point of it is farther from the flat triangle.
    bulge: f64,
}

impl CurvedTriangle {
    /// `None` if it is flat, with straight sides.
    pub fn new(vertices: [u32; 3], nodes: [Vector; 15]) -> Option<Self> {
        let corners = [nodes[0], nodes[1], nodes[2]];
        let flat = |[i, j, k]: [usize; 3]| blend(&corners, Vector::new(i as f64, j as f64, k as f64) / 4.0);
        let farthest = NODES.into_iter().zip(&nodes).map(|(at, node)| (node - flat(at)).norm()).fold(0.0, f64::max);
        // Between its nodes, a parabola is less than a quarter higher than at the highest.
        let bulge = 1.25 * farthest;
        (bulge > FLAT * Bounds::of(corners).diagonal()).then(|| Self {
            vertices,
            differences: Arc::new(differences(nodes)),
            bulge,
        })
    }

    pub fn has(&self, vertex: u32) -> bool {
        self.vertices.contains(&vertex)
    }

    /// The point with these barycentric weights, and its derivative by each, from Newton's form of the polynomial.
    fn at(&self, weights: Vector) -> (Vector, [Vector; 3]) {
        let [v, w] = [lagrange_factors(weights.y), lagrange_factors(weights.z)];
        let [mut point, mut by_v, mut by_w] = [Vector::zeros(); 3];
        for j in (0..5).rev() {
            let [mut row, mut slope] = [self.differences[j][0], Vector::zeros()];
            for (difference, factor) in self.differences[j].iter().zip(w).take(5 - j).skip(1) {
                row += difference * factor.0;
                slope += difference * factor.1;
            }
            point += row * v[j].0;
            by_v += row * v[j].1;
            by_w += slope * v[j].0;
        }
        (point, [Vector::zeros(), by_v, by_w])
    }
}

fn differences(nodes: [Vector; 15]) -> [[Vector; 5]; 5] {
    let mut table = [[Vector::zeros(); 5]; 5];
    NODES.into_iter().zip(nodes).for_each(|([_, j, k], node)| table[j][k] = node);
    for along_rows in [true, false] {
        for (line, order) in (0..5).flat_map(|line| (1..5).map(move |order| (line, order))) {
            for place in (order..5 - line).rev() {
                let [[j, k], [before_j, before_k]] =
                    [place, place - 1].map(|it| if along_rows { [line, it] } else { [it, line] });
                let before = table[before_j][before_k];
                table[j][k] -= before;
            }
        }
    }
    table
}

/// For each `n`, the polynomial that is 0 at the first `n` quarters and 1 at the next, and its derivative.
fn lagrange_factors(x: f64) -> [(f64, f64); 5] {
    let mut factors = [(1.0, 0.0); 5];
    for n in 0..4 {
        let (value, slope) = factors[n];
        let root = 4.0 * x - n as f64;
        let scale = 1.0 / (n + 1) as f64;
        factors[n + 1] = (value * root * scale, (slope * root + 4.0 * value) * scale);
    }
    factors
}

/// A triangle of a shape, or an edge as a triangle that repeats its second corner.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub corners: [Vector; 3],
    /// With the place there of each of `corners`.
    curved: Option<(CurvedTriangle, [usize; 3])>,
}

impl Piece {
    pub(super) fn new(vertices: [u32; 3], corners: [Vector; 3], curved: Option<&CurvedTriangle>) -> Self {
        let with_places = |curved: &CurvedTriangle| {
            let place = |vertex: u32| curved.vertices.iter().position(|&it| it == vertex).unwrap_or_default();
            (curved.clone(), vertices.map(place))
        };
        Self { corners, curved: curved.map(with_places) }
    }

    /// No point of it is farther from the triangle of its corners.
    pub fn bulge(&self) -> f64 {
        self.curved.as_ref().map_or(0.0, |(curved, _)| curved.bulge)
    }

    /// The point with these barycentric weights, and the corners of the flat triangle that touches the piece there.
    fn tangent(&self, weights: Vector) -> (Vector, [Vector; 3]) {
        let Some((curved, places)) = &self.curved else { return (blend(&self.corners, weights), self.corners) };
        let mut own = Vector::zeros();
        (0..3).for_each(|corner| own[places[corner]] += weights[corner]);
        let (point, slopes) = curved.at(own);
        let origin = point - blend(&slopes, own);
        (point, [origin + slopes[places[0]], origin + slopes[places[1]], origin + slopes[places[2]]])
    }

    /// The point with these barycentric weights.
    pub fn at(&self, weights: Vector) -> Vector {
        self.tangent(weights).0
    }

    /// The unit normal of a triangle there, or the unit tangent of an edge. It is zero if there is none.
    pub fn direction(&self, weights: Vector) -> Vector {
        let [a, b, c] = self.tangent(weights).1;
        let direction = if b == c { b - a } else { (b - a).cross(&(c - a)) };
        direction.try_normalize(0.0).unwrap_or_default()
    }

    /// The point that is nearest to `point`, and its weights: by Newton's method, on one tangent triangle after another.
    pub fn nearest(&self, point: Vector) -> (Vector, Vector) {
        let mut weights = closest_weights(point, &self.corners);
        if self.curved.is_none() {
            return (closest_on_triangle(point, &self.corners), weights);
        }
        for _ in 0..STEPS {
            let (on_piece, tangent) = self.tangent(weights);
            let last = std::mem::replace(&mut weights, closest_weights(point, &tangent));
            let step = weights - last;
            if step.amax() < SETTLED {
                return (on_piece + blend(&tangent.map(|corner| corner - on_piece), step), weights);
            }
        }
        (self.at(weights), weights)
    }

    /// Whether these weights are on its rim, or at an end of an edge.
    pub fn is_on_rim(&self, weights: Vector) -> bool {
        weights.x.min(weights.y) <= 0.0 || weights.z <= 0.0 && self.corners[1] != self.corners[2]
    }

    pub fn area(&self) -> f64 {
        self.integral(|[a, b, c]| (b - a).cross(&(c - a)).norm() / 2.0)
    }

    /// The signed volume between the piece and `apex`.
    pub fn cone_volume(&self, apex: Vector) -> f64 {
        self.integral(|[a, b, c]| tet_volume([apex, a, b, c]))
    }

    /// The mean of a measure over the tangent triangles.
    fn integral(&self, measure: impl Fn([Vector; 3]) -> f64) -> f64 {
        if self.curved.is_none() {
            return measure(self.corners);
        }
        let mut sum = 0.0;
        for (weight, shared) in QUADRATURE {
            for corner in 0..3 {
                let mut place = Vector::repeat(shared);
                place[corner] = 1.0 - 2.0 * shared;
                sum += weight * measure(self.tangent(place).1);
            }
        }
        sum
    }
}

fn blend([a, b, c]: &[Vector; 3], weights: Vector) -> Vector {
    a * weights.x + b * weights.y + c * weights.z
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Half a strip of a unit cylinder, 15° wide and 2 high.
    fn on_cylinder() -> CurvedTriangle {
        let node = |[_, j, k]: [usize; 3]| {
            let (sine, cosine) = (15f64.to_radians() * j as f64 / 4.0).sin_cos();
            Vector::new(cosine, sine, k as f64 / 2.0)
        };
        CurvedTriangle::new([0, 1, 2], NODES.map(node)).unwrap()
    }

    fn piece(vertices: [u32; 3]) -> Piece {
        let curved = on_cylinder();
        Piece::new(vertices, vertices.map(|it| curved.at(Vector::ith(it as usize, 1.0)).0), Some(&curved))
    }

    #[test]
    fn the_nearest_point_is_on_the_cylinder() {
        let radial = Vector::new(0.1f64.cos(), 0.1f64.sin(), 0.0);
        let triangle = piece([1, 2, 0]);
        let (foot, weights) = triangle.nearest(1.02 * radial + 0.3 * Vector::z());
        assert!((foot - radial - 0.3 * Vector::z()).norm() < 1e-6, "{foot}");
        assert!((triangle.direction(weights) - radial).norm() < 1e-5);
        assert!((piece([1, 0, 0]).nearest(0.99 * radial - Vector::z()).0 - radial).norm() < 1e-6);
    }

    #[test]
    fn area_and_volume_are_those_of_the_cylinder() {
        let area = 15f64.to_radians();
        assert!((piece([0, 1, 2]).area() / area - 1.0).abs() < 1e-6);
        assert!((piece([0, 1, 2]).cone_volume(Vector::zeros()) / (area / 3.0) - 1.0).abs() < 1e-6);
    }
}
