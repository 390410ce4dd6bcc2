//! Which cells share a face.

use super::hexes::HEX_FACES;
use super::stars::Stars;
use super::tets::TET_FACES;
use crate::geometry::{Vector, tet_volume};

/// A face as one of its cells sees it: the cell, and the face's place in `HEX_FACES` or `TET_FACES`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Side {
    pub cell: u32,
    pub face: u8,
}

impl Side {
    /// Across its hex.
    pub fn opposite(self) -> Self {
        Self { face: self.face ^ 1, ..self }
    }

    /// Facing out of its hex.
    pub fn quad(self, hexes: &[[u32; 8]]) -> [u32; 4] {
        HEX_FACES[usize::from(self.face)].map(|corner| hexes[self.cell as usize][corner])
    }

    /// Facing out of its tet, if that has a positive volume.
    pub fn triangle(self, tets: &[[u32; 4]]) -> [u32; 3] {
        TET_FACES[usize::from(self.face)].map(|corner| tets[self.cell as usize][corner])
    }
}

/// The sides of cells with `F` faces each, matched by their vertices.
pub(crate) struct Faces<const F: usize> {
    /// For each side, the next of the same face, in a ring. Sides are numbered `F` to a cell.
    next: Vec<u32>,
}

impl Faces<6> {
    pub fn of_hexes(hexes: &[[u32; 8]]) -> Self {
        Self::matching(hexes.len(), |side| side.quad(hexes))
    }
}

impl Faces<4> {
    pub fn of_tets(tets: &[[u32; 4]]) -> Self {
        Self::matching(tets.len(), |side| side.triangle(tets))
    }
}

impl<const F: usize> Faces<F> {
    /// Gathers the sides at their least vertex, where few are left to compare.
    fn matching<const K: usize>(cells: usize, vertices: impl Fn(Side) -> [u32; K]) -> Self {
        let numbers = 0..(F * cells) as u32;
        let least = |number: u32| [vertices(Self::side(number)).into_iter().fold(u32::MAX, u32::min)];
        let least: Vec<[u32; 1]> = numbers.clone().map(least).collect();
        let vertex_count = least.iter().max().map_or(0, |&[vertex]| vertex as usize + 1);
        let (stars, mut keys) = (Stars::new(vertex_count, &least), Vec::new());
        drop(least);
        let mut next: Vec<u32> = numbers.collect();
        for vertex in 0..vertex_count as u32 {
            keys.clear();
            keys.extend(stars.around(vertex).iter().map(|&number| {
                let others = sorted(vertices(Self::side(number))).into_iter().skip(1);
                others.chain([number]).fold(0, |key, part| key << 32 | u128::from(part))
            }));
            keys.sort_unstable();
            for pair in keys.windows(2).filter(|pair| pair[0] >> 32 == pair[1] >> 32) {
                next.swap(pair[0] as u32 as usize, pair[1] as u32 as usize);
            }
        }
        Self { next }
    }

    fn side(number: u32) -> Side {
        Side { cell: number / F as u32, face: (number % F as u32) as u8 }
    }

    /// Every side, in order.
    pub fn sides(&self) -> impl Iterator<Item = Side> + use<F> {
        (0..self.next.len() as u32).map(Self::side)
    }

    /// Another side of the same face, or `None` on the boundary.
    pub fn twin(&self, side: Side) -> Option<Side> {
        Some(Self::side(self.next[F * side.cell as usize + usize::from(side.face)])).filter(|&twin| twin != side)
    }

    /// The sides that have no twin, in order.
    pub fn boundary(&self) -> impl Iterator<Item = Side> {
        self.sides().filter(|&side| self.twin(side).is_none())
    }

    /// Both sides of each inner face, the lesser first, in order.
    pub fn inner(&self) -> impl Iterator<Item = [Side; 2]> {
        self.sides().filter_map(|side| Some([side, self.twin(side).filter(|&twin| side < twin)?]))
    }

    /// Three sides of the first face that has more than two.
    pub fn crowded(&self) -> Option<[Side; 3]> {
        self.inner().find_map(|[a, b]| Some([a, b, self.twin(b).filter(|&c| c != a)?]))
    }
}

/// Vertices in ascending order, as a key for an edge or a face.
pub(crate) fn sorted<const N: usize>(mut vertices: [u32; N]) -> [u32; N] {
    vertices.sort_unstable();
    vertices
}

/// The faces that belong to one hex only, facing out.
pub(crate) fn boundary_quads(hexes: &[[u32; 8]]) -> Vec<[u32; 4]> {
    let mut quads: Vec<_> = Faces::of_hexes(hexes).boundary().map(|side| side.quad(hexes)).collect();
    quads.sort_unstable();
    quads
}

/// The volume inside closed surfaces of bilinear quads that face out. A triangle repeats a vertex.
pub(crate) fn enclosed_volume(points: &[[f64; 3]], quads: impl Iterator<Item = [u32; 4]>) -> f64 {
    let mut quads = quads.peekable();
    let Some(&[apex, ..]) = quads.peek() else { return 0.0 };
    // The cone over a bilinear quad has the mean volume of the cones over its two triangulations.
    let tets = quads.flat_map(|[a, b, c, d]| [[apex, a, b, c], [apex, a, c, d], [apex, a, b, d], [apex, b, c, d]]);
    tets.map(|tet| tet_volume(tet.map(|vertex| Vector::from(points[vertex as usize])))).sum::<f64>() / 2.0
}
