//! Splits a sheet into layers whose heights grow by a constant factor along each column of vertices.

use super::{Sheets, Stack};
use crate::anchored::AnchoredMesh;
use crate::geometry::Vector;
use crate::mesh::{Stars, area_vector};
use crate::shape::{Anchor, Shape};

/// Where a sheet is too thin, layers may shrink inwards by this factor before the first one gives way.
const LEAST_GROWTH: f64 = 0.9;
/// A lone layer can only get its height by moving the hexes behind it, and pushes them by at most this factor.
const MOST_STRETCH: f64 = 1.2;

/// Of `count` layers, in heights of the first.
pub(super) fn height(growth: f64, count: u32) -> f64 {
    (0..count).fold(0.0, |sum, _| 1.0 + growth * sum)
}

/// The growth at which `count` layers are `total` times as high as the first.
fn growth(total: f64, count: u32) -> f64 {
    let halve = |[low, high]: [f64; 2], _| match low.midpoint(high) {
        middle if height(middle, count) < total => [middle, high],
        middle => [low, middle],
    };
    (0..80).fold([LEAST_GROWTH, total.max(1.0)], halve)[0]
}

/// Splits the sheet that was inserted for `stack`.
pub(crate) fn split(mesh: &mut AnchoredMesh, sheets: &mut Sheets, shape: &Shape, stack: &Stack) {
    let sheet = &mesh.mesh.hexes[mesh.mesh.hexes.len() - sheets.wall_hexes..];
    let walls = Vec::from_iter(sheet.iter().map(|&[.., a, b, c, d]| [a, b, c, d]));
    let stars = Stars::new(mesh.mesh.points.len(), &walls);
    let mut growths = Vec::new();
    mesh.split_pillow(sheets.wall_hexes, stack.count as usize, |mesh, [outer, inner]| {
        let [from, to] = [outer, inner].map(|vertex| mesh.point(vertex));
        let normal = |&quad: &u32| area_vector(&mesh.mesh.points, &walls[quad as usize]).try_normalize(0.0);
        let heights = stars.around(outer).iter().filter_map(normal).map(|normal| normal.dot(&(from - to)));
        let total = heights.sum::<f64>() / stars.around(outer).len() as f64 / stack.first;
        let growth = growth(total, stack.count);
        let whole = if stack.count == 1 { total.max(1.0 / MOST_STRETCH) } else { height(growth, stack.count) };
        if total / whole < sheets.shortfall.map_or(LEAST_GROWTH, |(share, _)| share) {
            sheets.shortfall = Some((total / whole, from.into()));
        }
        growths.extend((stack.count > 1).then_some(growth));

        // A column on another patch follows that, unless the fit has moved it on to a third.
        let is_on = |end: Vector| (shape.project(mesh.anchors[inner as usize], end) - end).norm() < 1e-3 * stack.first;
        let anchor = if is_on(from) && is_on(to) { mesh.anchors[inner as usize] } else { Anchor::Free };
        (1..=stack.count).map(|layer| shape.project(anchor, from.lerp(&to, height(growth, layer) / whole))).collect()
    });
    growths.sort_by(f64::total_cmp);
    sheets.growth = growths.get(growths.len() / 2).copied();
}
