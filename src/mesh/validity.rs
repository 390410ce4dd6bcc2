//! Whether the Jacobian determinant of a hex is positive everywhere (Johnen, Weill and Remacle, *Robust and
//! efficient validation of the linear hexahedral element*, 2017).
//!
//! The determinant is a polynomial, of degree 2 along each axis of an 8-node hex and of degree 5 for a 27-node one.
//! Its Bézier coefficients bound it from below, and those at the corners are its values. So a box of the hex is
//! valid if all coefficients are positive, and the hex is not if one at a corner is not. Any other box is halved,
//! which brings its coefficients four times nearer to the values.

use std::array::from_fn;

use rayon::prelude::*;

use super::hexes::{HEX_CORNERS, HexMesh};
use super::jacobian::scaled_jacobian;
use crate::geometry::Vector;

/// A determinant that is undecided after so many halvings, in all or in a row, is zero but for rounding.
const MOST_HALVINGS: usize = 1 << 16;
const MOST_DEPTH: u32 = 72;

/// The nodes that follow the corners in VTK's hexes of second order, in half edge lengths.
#[rustfmt::skip]
const MIDDLES: [[usize; 3]; 19] = [
    [1, 0, 0], [2, 1, 0], [1, 2, 0], [0, 1, 0], [1, 0, 2], [2, 1, 2], [1, 2, 2], [0, 1, 2],
    [0, 0, 1], [2, 0, 1], [2, 2, 1], [0, 2, 1],
    [0, 1, 1], [2, 1, 1], [1, 0, 1], [1, 2, 1], [1, 1, 0], [1, 1, 2], [1, 1, 1],
];

/// Control points or coefficients, `N` along each axis.
type Net<T, const N: usize> = [[[T; N]; N]; N];

impl HexMesh {
    /// The hexes whose Jacobian determinant is not positive everywhere, in order.
    ///
    /// These are the hexes whose scaled Jacobian is not positive, and the *folded* ones, which are negative only
    /// between their corners.
    ///
    /// # Panics
    ///
    /// If a hex has an index beyond `points`.
    pub fn inverted_hexes(&self) -> Vec<usize> {
        let is_inverted = |&hex: &usize| !is_valid_hex(&self.hexes[hex].map(|vertex| self.points[vertex as usize]));
        (0..self.hexes.len()).into_par_iter().with_min_len(1 << 10).filter(is_inverted).collect()
    }
}

/// Whether the Jacobian determinant is positive all over a hex of 8 nodes.
pub(crate) fn is_valid_hex(corners: &[[f64; 3]; 8]) -> bool {
    let mut net = [[[Vector::zeros(); 2]; 2]; 2];
    for (corner, [i, j, k]) in corners.iter().zip(HEX_CORNERS) {
        net[i as usize][j as usize][k as usize] = Vector::from(*corner);
    }
    // Where a corner is flat but for rounding, the two tests must not disagree.
    let determinant = determinant::<2, 3>(&net);
    let scale = determinant.as_flattened().as_flattened().iter().sum::<f64>();
    is_above(determinant, 1e-9 * scale) || (scaled_jacobian(corners) > 0.0 && is_above(determinant, 0.0))
}

/// The same for a hex of 20 or 27 nodes, in VTK's order.
pub(crate) fn is_valid_quadratic_hex(nodes: &[[f64; 3]]) -> bool {
    let mut net = [[[Vector::zeros(); 3]; 3]; 3];
    let places = HEX_CORNERS.map(|corner| corner.map(|x| 2 * x as usize)).into_iter().chain(MIDDLES);
    for (node, place @ [i, j, k]) in places.clone().enumerate() {
        // A node that a 20-node hex lacks is a blend of the corners and the edges' middles around it.
        let blend = || {
            let around = places.clone().zip(nodes).filter(|(at, _)| (0..3).all(|a| place[a] == 1 || place[a] == at[a]));
            let of_middle = if place == [1; 3] { 0.25 } else { 0.5 };
            around.map(|(at, &node)| Vector::from(node) * if at.contains(&1) { of_middle } else { -0.25 }).sum()
        };
        net[i][j][k] = nodes.get(node).map_or_else(blend, |&node| node.into());
    }
    for axis in 0..3 {
        for line in lines::<3>(axis) {
            let [a, middle, b] = line.map(|[i, j, k]| net[i][j][k]);
            let [i, j, k] = line[1];
            net[i][j][k] = 2.0 * middle - (a + b) / 2.0;
        }
    }
    is_above(determinant::<3, 6>(&net), 0.0)
}

/// The places of a net, in lines along `axis`.
fn lines<const N: usize>(axis: usize) -> impl Iterator<Item = [[usize; 3]; N]> {
    (0..N * N).map(move |line| from_fn(|along| from_fn(|k| [along, line / N, line % N][(3 + k - axis) % 3])))
}

#[inline(always)]
fn each_place([x, y, z]: [usize; 3], mut visit: impl FnMut([usize; 3])) {
    for i in 0..x {
        for j in 0..y {
            for k in 0..z {
                visit([i, j, k]);
            }
        }
    }
}

/// The coefficients of a positive multiple of the determinant, `M` = 3 `N` − 3 along each axis.
///
/// Times their binomials, Bézier coefficients multiply as those of any polynomial do.
fn determinant<const N: usize, const M: usize>(net: &Net<Vector, N>) -> Net<f64, M> {
    let binomials = |counts: [usize; 3], place: [usize; 3]| -> f64 {
        const ROWS: [&[f64]; 7] = [&[], &[1.], &[1., 1.], &[1., 2., 1.], &[], &[], &[1., 5., 10., 10., 5., 1.]];
        ROWS[counts[0]][place[0]] * ROWS[counts[1]][place[1]] * ROWS[counts[2]][place[2]]
    };
    let counts = [[N - 1, N, N], [N, N - 1, N], [N, N, N - 1]];
    let [mut u, mut v, mut w] = [[[[Vector::zeros(); N]; N]; N]; 3];
    each_place(counts[0], |at @ [i, j, k]| u[i][j][k] = (net[i + 1][j][k] - net[i][j][k]) * binomials(counts[0], at));
    each_place(counts[1], |at @ [i, j, k]| v[i][j][k] = (net[i][j + 1][k] - net[i][j][k]) * binomials(counts[1], at));
    each_place(counts[2], |at @ [i, j, k]| w[i][j][k] = (net[i][j][k + 1] - net[i][j][k]) * binomials(counts[2], at));

    let (mut normals, mut products) = ([[[Vector::zeros(); M]; M]; M], [[[0.0; M]; M]; M]);
    each_place(counts[0], |[i, j, k]| {
        each_place(counts[1], |[a, b, c]| normals[i + a][j + b][k + c] += u[i][j][k].cross(&v[a][b][c]));
    });
    each_place([2 * N - 2, 2 * N - 2, 2 * N - 1], |[i, j, k]| {
        each_place(counts[2], |[a, b, c]| products[i + a][j + b][k + c] += normals[i][j][k].dot(&w[a][b][c]));
    });
    each_place([M; 3], |at @ [i, j, k]| products[i][j][k] /= binomials([M; 3], at));
    products
}

/// Whether the polynomial with these coefficients stays above the size of `floor`.
fn is_above<const M: usize>(coefficients: Net<f64, M>, floor: f64) -> bool {
    let is_high = |&value: &f64| value > floor.abs();
    let is_settled = |net: &Net<f64, M>| net.as_flattened().as_flattened().iter().all(is_high);
    if is_settled(&coefficients) {
        return true;
    }
    let mut open = vec![(coefficients, 0)];
    for _ in 0..MOST_HALVINGS {
        let Some((net, depth)) = open.pop() else { return true };
        let corners = HEX_CORNERS.map(|corner| corner.map(|x| (M - 1) * x as usize)).map(|[i, j, k]| net[i][j][k]);
        if depth == MOST_DEPTH || !corners.iter().all(is_high) {
            return false;
        }
        open.extend(halves(&net).into_iter().filter(|half| !is_settled(half)).map(|half| (half, depth + 1)));
    }
    false
}

/// De Casteljau's halving, across the axis along which the coefficients bend most.
fn halves<const M: usize>(net: &Net<f64, M>) -> [Net<f64, M>; 2] {
    let values = |line: [[usize; 3]; M]| line.map(|[i, j, k]| net[i][j][k]);
    let bend = |line| values(line).windows(3).map(|it| (it[0] - 2.0 * it[1] + it[2]).abs()).fold(0.0, f64::max);
    let axis = Vector::from_fn(|axis, _| lines::<M>(axis).map(bend).fold(0.0, f64::max)).imax();
    let [mut low, mut high] = [*net; 2];
    for line in lines::<M>(axis) {
        let mut row = values(line);
        for done in 0..M {
            let ([i, j, k], [a, b, c]) = (line[done], line[M - 1 - done]);
            (low[i][j][k], high[a][b][c]) = (row[0], row[M - 1 - done]);
            (1..M - done).for_each(|at| row[at - 1] = row[at - 1].midpoint(row[at]));
        }
    }
    [low, high]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn nodes(map: impl Fn([f64; 3]) -> [f64; 3]) -> Vec<[f64; 3]> {
        let middles = MIDDLES.map(|place| place.map(|x| x as f64 / 2.0));
        HEX_CORNERS.map(|corner| corner.map(|x| x as f64)).into_iter().chain(middles).map(map).collect()
    }

    /// The determinant is (3z − 1)² + gap z², positive at z = 0, ½ and 1.
    #[test]
    fn a_twisted_hex_is_valid_until_its_waist_closes() {
        for (gap, is_valid) in [(1.0, true), (1e-8, true), (0.0, false), (-1e-8, false), (-0.5, false)] {
            let nodes = nodes(|[x, y, z]| [(1.0 - 3.0 * z) * x - gap * z * y, z * x + (1.0 - 3.0 * z) * y, z]);
            let corners = nodes.first_chunk().unwrap();
            assert!(scaled_jacobian(corners) > 0.0);
            assert_eq!(is_valid_hex(corners), is_valid, "{gap}");
            if gap != 0.0 {
                assert_eq!([20, 27].map(|count| is_valid_quadratic_hex(&nodes[..count])), [is_valid; 2], "{gap}");
            }
        }
    }

    /// The determinant is 1 − 4 bulge x (1 − x), least in the middle.
    #[test]
    fn a_curved_face_may_not_cross_the_opposite_one() {
        for (bulge, is_valid) in [(0.99, true), (1.01, false)] {
            let nodes = nodes(|[x, y, z]| [x, y, z + 4.0 * bulge * x * (1.0 - x) * (1.0 - z)]);
            assert_eq!([20, 27].map(|count| is_valid_quadratic_hex(&nodes[..count])), [is_valid; 2]);
        }
    }

    #[test]
    fn no_hex_that_is_negative_at_a_sample_is_called_valid() {
        let (mut random, mut folds) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..20_000 {
            let corners = HEX_CORNERS.map(|corner| corner.map(|x| x as f64 + 1.8 * random.f64()));
            if scaled_jacobian(&corners) > 0.0 {
                let mut least = f64::INFINITY;
                each_place([13; 3], |place| {
                    let weight = |corner: [i64; 3], k: usize| (place[k] as f64 / 12.0 + corner[k] as f64 - 1.0).abs();
                    let [u, v, w] = [0, 1, 2].map(|k| -> Vector {
                        let slope =
                            |at: [i64; 3]| (2 * at[k] - 1) as f64 * weight(at, (k + 1) % 3) * weight(at, (k + 2) % 3);
                        HEX_CORNERS.into_iter().zip(corners).map(|(at, point)| Vector::from(point) * slope(at)).sum()
                    });
                    least = least.min(u.cross(&v).dot(&w));
                });
                folds += usize::from(least <= 0.0);
                assert!(if is_valid_hex(&corners) { least > 0.0 } else { least < 0.01 }, "{corners:?}");
            }
        }
        assert!(folds > 0);
    }
}
