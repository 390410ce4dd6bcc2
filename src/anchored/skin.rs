//! The quads of a hex mesh that lie on a shape's patches, and how they hang together.

use rustc_hash::FxHashMap;

use crate::mesh::{Stars, edges_of, sorted};

pub(crate) struct Skin {
    pub quads: Vec<[u32; 4]>,
    /// Each is sorted.
    pub edges: Vec<[u32; 2]>,
    /// Of each quad. Edge `k` leaves its vertex `k`.
    pub edges_of: Vec<[u32; 4]>,
    pub quads_at_vertex: Stars,
    pub quads_at_edge: Stars,
    pub edges_at_vertex: Stars,
    numbers: FxHashMap<[u32; 2], u32>,
}

impl Skin {
    pub fn new(vertex_count: usize, quads: Vec<[u32; 4]>) -> Self {
        let mut numbers = FxHashMap::default();
        let mut edges = Vec::new();
        let mut number = |edge: [u32; 2]| {
            *numbers.entry(sorted(edge)).or_insert_with(|| {
                edges.push(sorted(edge));
                edges.len() as u32 - 1
            })
        };
        let edges_of: Vec<_> = quads.iter().map(|quad| edges_of(quad).map(&mut number)).collect();
        Self {
            quads_at_vertex: Stars::new(vertex_count, &quads),
            quads_at_edge: Stars::new(edges.len(), &edges_of),
            edges_at_vertex: Stars::new(vertex_count, &edges),
            quads,
            edges,
            edges_of,
            numbers,
        }
    }

    pub fn edge(&self, ends: [u32; 2]) -> Option<u32> {
        self.numbers.get(&sorted(ends)).copied()
    }

    /// The quad across `edge` from `quad`, unless surfaces branch there.
    pub fn across(&self, quad: u32, edge: u32) -> Option<u32> {
        let &[a, b] = self.quads_at_edge.around(edge) else { return None };
        Some(if a == quad { b } else { a })
    }

    /// The edge of `quad` that leaves `vertex`, and the one that arrives there.
    pub fn edges_at(&self, quad: u32, vertex: u32) -> [u32; 2] {
        let corner = self.quads[quad as usize].iter().position(|&it| it == vertex).expect("the quad has the vertex");
        [corner, (corner + 3) % 4].map(|side| self.edges_of[quad as usize][side])
    }
}
