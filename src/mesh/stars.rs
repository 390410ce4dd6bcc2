//! The cells around each vertex.

/// The cells around each vertex, in ascending order.
pub(crate) struct Stars {
    starts: Vec<usize>,
    cells: Vec<u32>,
}

impl Stars {
    /// Cells may be edges, triangles, quads, tets or hexes. Their indices must be below `vertex_count`.
    pub fn new<const N: usize>(vertex_count: usize, cells: &[[u32; N]]) -> Self {
        let mut starts = vec![0; vertex_count + 1];
        for &vertex in cells.as_flattened() {
            starts[vertex as usize] += 1;
        }
        for vertex in 0..vertex_count {
            starts[vertex + 1] += starts[vertex];
        }
        let mut around = vec![0; N * cells.len()];
        for (cell, vertices) in cells.iter().enumerate().rev() {
            for &vertex in vertices {
                starts[vertex as usize] -= 1;
                around[starts[vertex as usize]] = cell as u32;
            }
        }
        Self { starts, cells: around }
    }

    pub fn around(&self, vertex: u32) -> &[u32] {
        &self.cells[self.starts[vertex as usize]..self.starts[vertex as usize + 1]]
    }
}
