//! Where the plane of a wall meets the edges and facets of a tet.

use crate::geometry::{Point, Region, normal, other_axes};

pub(super) fn mix(a: Point, b: Point, share: f64) -> [f64; 3] {
    std::array::from_fn(|axis| a[axis] as f64 + share * (b[axis] - a[axis]) as f64)
}

/// The corners of a facet, as bits.
pub(super) fn corners_but(apex: usize) -> u8 {
    0b1111 ^ 1 << apex
}

/// Whether `rectangle` holds all that its plane has of `simplex`, so that the fire need not look back there.
#[inline]
pub(super) fn covers(rectangle: &Region, simplex: &[Point]) -> bool {
    let bounds = Region::around(simplex);
    let holds = |a: usize| (rectangle.low[a] <= bounds.low[a]) & (bounds.high[a] <= rectangle.high[a]);
    (0..3).fold(true, |all, axis| all & (rectangle.is_flat(axis) | holds(axis)))
}

/// The ends of the segment in which the plane of zero height passes through a facet.
#[inline]
pub(super) fn section(chart: &[Point; 4], heights: [i64; 4], mut corners: [usize; 3]) -> Option<[[f64; 3]; 2]> {
    for (a, b) in [(0, 1), (1, 2), (0, 1)] {
        if heights[corners[a]] > heights[corners[b]] {
            corners.swap(a, b);
        }
    }
    let [low, middle, high] = corners;
    let crossing = |a: usize, b: usize| mix(chart[a], chart[b], heights[a] as f64 / (heights[a] - heights[b]) as f64);
    (heights[low] < 0 && heights[high] > 0)
        .then(|| [crossing(low, high), crossing(middle, if heights[middle] < 0 { high } else { low })])
}

/// The lattice line in which an edge or a facet meets the plane of `rectangle`, if it is one.
/// Only on such a line can the fire run into another wall.
pub(super) fn line_through(simplex: &[Point], rectangle: &Region, axis: usize) -> Option<Region> {
    let [u, v] = other_axes(axis);
    [(u, v), (v, u)].into_iter().find_map(|(across, along)| {
        let value = match *simplex {
            [a, b, c] => {
                let normal = normal([a, b, c]);
                let rise = normal[axis] * i128::from(rectangle.low[axis] - a[axis]);
                let is_on_lattice = normal[along] == 0 && rise.checked_rem(normal[across]) == Some(0);
                is_on_lattice.then(|| a[across] - (rise / normal[across]) as i64)?
            }
            _ => (simplex[0][across] == simplex[1][across]).then_some(simplex[0][across])?,
        };
        Some(rectangle.flattened(across, value))
    })
}
