//! Splits a pillow into several sheets.

use rustc_hash::FxHashMap;

use super::AnchoredMesh;
use crate::geometry::Vector;

impl AnchoredMesh {
    /// Splits the last `hexes`, which [`Self::pillow`] has made, into `count` layers each. For an outer vertex and its
    /// copy, `column` gives the place of the inner end of each layer, from the outside in.
    pub fn split_pillow(&mut self, hexes: usize, count: usize, mut column: impl FnMut(&Self, [u32; 2]) -> Vec<Vector>) {
        let start = self.mesh.hexes.len() - hexes;
        let sheet = self.mesh.hexes.split_off(start);
        let mut columns = Columns { count, ..Columns::default() };
        for [outer, inner] in sheet.iter().flat_map(|hex| (0..4).map(|corner| [hex[corner + 4], hex[corner]])) {
            if columns.originals.insert(inner, outer).is_some() {
                continue;
            }
            let places = column(self, [outer, inner]);
            let first = self.mesh.points.len() as u32;
            self.mesh.points[inner as usize] = places[count - 1].into();
            self.mesh.points.extend(places[..count - 1].iter().map(|&place| <[f64; 3]>::from(place)));
            self.anchors.resize(self.mesh.points.len(), self.anchors[inner as usize]);
            let between = first..self.mesh.points.len() as u32;
            columns.vertices.insert(outer, [outer].into_iter().chain(between).chain([inner]).collect());
        }
        self.mesh.hexes.extend(sheet.into_iter().flat_map(|hex| columns.parts(hex)));
        repeat_from(&mut self.materials, start, count);
        repeat_from(&mut self.mesh.blocks, start, count);
        columns.split(&mut self.quads);
        columns.split(&mut self.edges);
    }
}

fn repeat_from<T: Copy>(items: &mut Vec<T>, start: usize, count: usize) {
    let tail = items.split_off(start.min(items.len()));
    items.extend(tail.into_iter().flat_map(|item| std::iter::repeat_n(item, count)));
}

/// The vertices of the layers.
#[derive(Default)]
struct Columns {
    /// From each outer vertex inwards.
    vertices: FxHashMap<u32, Vec<u32>>,
    /// The outer vertex for the last of each column.
    originals: FxHashMap<u32, u32>,
    count: usize,
}

impl Columns {
    /// The parts of an edge, a quad or a hex that spans the sheet. Any other is its own only part.
    fn parts<const N: usize>(&self, cell: [u32; N]) -> impl Iterator<Item = [u32; N]> {
        let spans = cell.iter().any(|vertex| self.originals.get(vertex).is_some_and(|outer| cell.contains(outer)));
        (0..if spans { self.count } else { 1 }).map(move |layer| {
            cell.map(|vertex| match self.originals.get(&vertex) {
                _ if !spans => vertex,
                Some(outer) => self.vertices[outer][layer + 1],
                None => self.vertices[&vertex][layer],
            })
        })
    }

    fn split<const N: usize, T: Copy>(&self, cells: &mut Vec<([u32; N], T)>) {
        *cells = cells.iter().flat_map(|&(cell, mark)| self.parts(cell).map(move |part| (part, mark))).collect();
    }
}
