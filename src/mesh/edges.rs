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

impl HalfEdge {
    /// The ends, in the order in which the triangle runs.
    pub fn directed(self) -> [u32; 2] {
        if self.is_forward { self.ends } else { [self.ends[1], self.ends[0]] }
    }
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

    /// The pairs of triangles that have an edge to themselves, and whether they run the same way along it.
    pub fn links(&self) -> impl Iterator<Item = ([u32; 2], bool)> {
        let plain = self.all().filter(|halves| halves.len() == 2);
        plain.map(|two| ([two[0].triangle, two[1].triangle], two[0].is_forward == two[1].is_forward))
    }

    /// The edges that have one triangle.
    pub fn open(&self) -> impl Iterator<Item = HalfEdge> {
        self.all().filter(|halves| halves.len() == 1).map(|halves| halves[0])
    }
}
