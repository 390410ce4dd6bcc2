//! Which triangles share an edge.

use rayon::prelude::*;

use super::sorted;

/// An edge as one of its triangles sees it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct HalfEdge {
    /// In ascending order.
    pub ends: [u32; 2],
    pub triangle: u32,
    /// Whether the triangle runs from the first end to the second.
    pub is_forward: bool,
}

pub(crate) struct Edges(Vec<HalfEdge>);

impl Edges {
    pub fn of(triangles: &[[u32; 3]]) -> Self {
        let of_triangle = |(&[a, b, c], triangle): (&[u32; 3], u32)| {
            [[a, b], [b, c], [c, a]].map(|ends| HalfEdge {
                ends: sorted(ends),
                triangle,
                is_forward: ends[0] < ends[1],
            })
        };
        let mut halves: Vec<_> = triangles.iter().zip(0..).flat_map(of_triangle).collect();
        halves.par_sort_unstable();
        Self(halves)
    }

    /// The halves of each edge.
    pub fn all(&self) -> impl Iterator<Item = &[HalfEdge]> {
        self.0.chunk_by(|a, b| a.ends == b.ends)
    }

    /// The edges that have one triangle.
    pub fn open(&self) -> impl Iterator<Item = HalfEdge> {
        self.all().filter(|halves| halves.len() == 1).map(|halves| halves[0])
    }
}
