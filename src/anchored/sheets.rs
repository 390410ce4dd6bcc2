//! The sheets of a mesh: layers of hexes, each crossed by one class of parallel edges.

use rustc_hash::FxHashMap;

use super::AnchoredMesh;
use crate::geometry::Partition;
use crate::mesh::{HEX_EDGES, sorted};

/// A *way* is a sheet with a direction across it. A sheet with one side has only one.
pub(crate) struct Ways {
    /// Each sorted edge.
    pub edges: Vec<[u32; 2]>,
    pub count: usize,
    /// The way of each sorted edge, and that of the edge reversed.
    ways: FxHashMap<[u32; 2], [u32; 2]>,
}

impl Ways {
    /// The way of an edge from one vertex to the other.
    pub fn of(&self, [from, to]: [u32; 2]) -> usize {
        self.ways[&sorted([from, to])][usize::from(from > to)] as usize
    }

    /// Those of an edge, forth and back.
    pub fn both(&self, [from, to]: [u32; 2]) -> [usize; 2] {
        [self.of([from, to]), self.of([to, from])]
    }
}

impl AnchoredMesh {
    pub fn ways(&self) -> Ways {
        let mut numbers = FxHashMap::default();
        let mut edges = Vec::new();
        // Edge `i` is `2i` as it is sorted, and `2i + 1` reversed.
        let mut alike = Partition::default();
        for hex in &self.mesh.hexes {
            let directed = HEX_EDGES.map(|ends| ends.map(|corner| hex[corner])).map(|edge| {
                let number = *numbers.entry(sorted(edge)).or_insert_with(|| {
                    edges.push(sorted(edge));
                    [alike.add(), alike.add()][0]
                });
                number + u32::from(edge[0] > edge[1])
            });
            for pair in directed.chunks(4).flat_map(|parallel| parallel.windows(2)) {
                alike.join(pair[0], pair[1]);
                alike.join(pair[0] ^ 1, pair[1] ^ 1);
            }
        }
        let (ways, firsts) = alike.into_classes();
        let ways = edges.iter().copied().zip(ways.as_chunks().0.iter().copied()).collect();
        Ways { edges, count: firsts.len(), ways }
    }
}
