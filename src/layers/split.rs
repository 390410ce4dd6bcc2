//! Splits a sheet into layers whose heights grow by a constant factor along each column of vertices.

use rustc_hash::FxHashMap;

use super::Stack;
use crate::extract::Extraction;
use crate::geometry::Vector;
use crate::mesh::{Anchor, Projector, Stars, area_vector};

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
pub(crate) fn split(extraction: &mut Extraction, project: &Projector, stack: &Stack) {
    let Extraction { mesh, anchors, marks, sheets, .. } = extraction;
    let start = mesh.hexes.len() - sheets.wall_hexes;
    let (sheet, blocks) = (mesh.hexes.split_off(start), mesh.blocks.split_off(start));
    let walls: Vec<[u32; 4]> = sheet.iter().map(|&[.., a, b, c, d]| [a, b, c, d]).collect();
    let stars = Stars::new(mesh.points.len(), &walls);

    // From each vertex on the wall to its copy.
    let mut columns = FxHashMap::<u32, Vec<u32>>::default();
    let (mut growths, mut shortfall) = (Vec::new(), None);
    for [outer, inner] in sheet.iter().flat_map(|hex| (0..4).map(|corner| [hex[corner + 4], hex[corner]])) {
        columns.entry(outer).or_insert_with(|| {
            let [from, to] = [outer, inner].map(|vertex| Vector::from(mesh.points[vertex as usize]));
            let normal = |&quad: &u32| area_vector(&mesh.points, &walls[quad as usize]).try_normalize(0.0);
            let heights = stars.around(outer).iter().filter_map(normal).map(|normal| normal.dot(&(from - to)));
            let total = heights.sum::<f64>() / stars.around(outer).len() as f64 / stack.first;
            let growth = growth(total, stack.count);
            let whole = if stack.count == 1 { total.max(1.0 / MOST_STRETCH) } else { height(growth, stack.count) };
            if total / whole < shortfall.map_or(0.9, |(share, _)| share) {
                shortfall = Some((total / whole, from.into()));
            }
            growths.extend((stack.count > 1).then_some(growth));

            // A column on another patch follows that, unless the optimizer has moved it on to a third.
            let anchor = anchors[inner as usize];
            let is_on = |end: Vector| (project(anchor, end) - end).norm() < 1e-3 * stack.first;
            let follows = anchor != Anchor::Free && is_on(from) && is_on(to);
            let place = |layer: u32| {
                let point = from.lerp(&to, height(growth, layer) / whole);
                if follows { project(anchor, point) } else { point }.into()
            };
            if stack.count == 1 {
                mesh.points[inner as usize] = place(1);
            }
            let first = mesh.points.len() as u32;
            mesh.points.extend((1..stack.count).map(place));
            anchors.resize(mesh.points.len(), anchor);
            [outer].into_iter().chain(first..first + stack.count - 1).chain([inner]).collect()
        });
    }
    growths.sort_by(f64::total_cmp);
    (sheets.growth, sheets.shortfall) = (growths.get(growths.len() / 2).copied(), shortfall);

    let count = stack.count as usize;
    let copies: FxHashMap<_, _> = columns.iter().map(|(&outer, column)| (column[count], outer)).collect();
    let layers = Columns { columns, originals: copies, count };
    mesh.hexes.extend(sheet.into_iter().flat_map(|hex| layers.of(hex)));
    mesh.blocks.extend(blocks.into_iter().flat_map(|block| std::iter::repeat_n(block, count)));
    layers.split(&mut mesh.boundary);
    layers.split(&mut marks.quads);
    layers.split(&mut marks.edges);
}

/// The vertices of the layers.
struct Columns {
    /// From each vertex on the wall inwards.
    columns: FxHashMap<u32, Vec<u32>>,
    /// The vertex on the wall for the last of each column.
    originals: FxHashMap<u32, u32>,
    count: usize,
}

impl Columns {
    /// The parts of an edge, a quad or a hex that spans the sheet. Any other is its own only part.
    fn of<const N: usize>(&self, cell: [u32; N]) -> impl Iterator<Item = [u32; N]> {
        let spans = cell.iter().any(|vertex| self.originals.get(vertex).is_some_and(|outer| cell.contains(outer)));
        (0..if spans { self.count } else { 1 }).map(move |layer| {
            cell.map(|vertex| match self.originals.get(&vertex) {
                _ if !spans => vertex,
                Some(outer) => self.columns[outer][layer + 1],
                None => self.columns[&vertex][layer],
            })
        })
    }

    fn split<const N: usize, T: Copy>(&self, cells: &mut Vec<([u32; N], T)>) {
        *cells = cells.iter().flat_map(|&(cell, mark)| self.of(cell).map(move |part| (part, mark))).collect();
    }
}
