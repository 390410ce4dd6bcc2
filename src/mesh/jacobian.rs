//! The scaled Jacobian, the usual measure of a hex's quality.

use rayon::prelude::*;

use super::{HEX_EDGES, HexMesh};
use crate::geometry::Vector;

/// The edges at each of the eight corners, as indices into `HEX_EDGES`, and then the three axes through
/// the centre, which are numbered after the edges.
pub(crate) const HEX_FRAMES: [[usize; 3]; 9] =
    [[0, 4, 8], [0, 5, 9], [1, 5, 10], [1, 4, 11], [2, 6, 8], [2, 7, 9], [3, 7, 10], [3, 6, 11], [12, 13, 14]];

impl HexMesh {
    /// The scaled Jacobian of each hex, as VTK and Verdict define it: the least determinant of three unit edge
    /// directions, over the eight corners and the centre.
    ///
    /// It is 1 for a box. A hex with a collapsed edge gets -1. At 0 or less a hex is inverted, but it can also be
    /// inverted at more: [`Self::inverted_hexes`] decides.
    ///
    /// # Panics
    ///
    /// If a hex has an index beyond `points`.
    pub fn scaled_jacobians(&self) -> Vec<f64> {
        let of_hex = |hex: &[u32; 8]| scaled_jacobian(&hex.map(|vertex| self.points[vertex as usize]));
        self.hexes.par_iter().with_min_len(1 << 10).map(of_hex).collect()
    }
}

pub(crate) fn scaled_jacobian(corners: &[[f64; 3]; 8]) -> f64 {
    let edges = HEX_EDGES.map(|[from, to]| Vector::from(corners[to]) - Vector::from(corners[from]));
    let centre = [0, 4, 8].map(|first| edges[first..first + 4].iter().sum::<Vector>().normalize());
    let directions = edges.map(|edge| edge.normalize());
    let frames = HEX_FRAMES.iter().map(|at| at.map(|k| if k < 12 { directions[k] } else { centre[k - 12] }));
    // A vector of length zero has a direction of NaNs.
    frames.map(|[u, v, w]| u.cross(&v).dot(&w)).fold(1.0, |least, x| if x.is_nan() { -1.0 } else { x.min(least) })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::HEX_CORNERS;

    fn of_mapped_cube(map: impl Fn([f64; 3]) -> [f64; 3]) -> f64 {
        scaled_jacobian(&HEX_CORNERS.map(|corner| map(corner.map(|x| x as f64))))
    }

    #[test]
    fn measures_angles_and_not_lengths() {
        assert_eq!(of_mapped_cube(|[x, y, z]| [4e-9 * x, 2.0 * y, 8e9 * z]), 1.0);
        assert_eq!(of_mapped_cube(|[x, y, z]| [-x, y, z]), -1.0);
        assert!((of_mapped_cube(|[x, y, z]| [x + y, y, z]) - 0.5f64.sqrt()).abs() < 1e-15);
    }

    #[test]
    fn a_collapsed_edge_is_the_worst() {
        assert_eq!(of_mapped_cube(|[x, y, z]| [x * y.max(z), y, z]), -1.0);
    }
}
