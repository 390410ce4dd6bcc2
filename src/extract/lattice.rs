//! The blocks of a layout's complex, as structured grids of the layout's own vertices.

use std::array::from_fn;

use rayon::prelude::*;

use super::inverse::InverseMap;
use crate::complex::Complex;
use crate::geometry::{IdVec, Point, Region};
use crate::trace::BlockId;

/// One block of a complex that was traced in the natural map of a hex mesh, so that its walls lie on faces.
pub(crate) struct Lattice {
    /// The hexes along each axis.
    pub size: [usize; 3],
    /// With the first axis running fastest.
    vertices: Vec<u32>,
    /// The block's low corner, and the edge of a hex, in the map's lattice units.
    low: Point,
    unit: f64,
}

impl Lattice {
    pub fn of_blocks(complex: &Complex) -> IdVec<BlockId, Self> {
        let inverse = InverseMap::new(complex);
        let blocks = Vec::from_iter(complex.structure.blocks.entries());
        let lattices = blocks.into_par_iter().map(|(block, cuboid)| {
            let (low, unit) = (cuboid.region().low, complex.map.unit.recip());
            let size = cuboid.region().size().map(|extent| (extent as f64 / unit).round() as usize);
            let nodes = Region { low: [0; 3], high: size.map(|count| count as i64) }.grown(1).inner_points();
            let vertex =
                |node: Point| inverse.nearest_vertex(block, from_fn(|a| low[a] as f64 + node[a] as f64 * unit));
            Self { vertices: nodes.map(vertex).collect(), size, low, unit }
        });
        lattices.collect::<Vec<_>>().into()
    }

    pub fn vertex(&self, [x, y, z]: [usize; 3]) -> u32 {
        self.vertices[x + (self.size[0] + 1) * (y + (self.size[1] + 1) * z)]
    }

    /// An edge from one plane across `axis` to the next.
    pub fn edge(&self, axis: usize, from: usize) -> [u32; 2] {
        [from, from + 1].map(|plane| self.vertex(from_fn(|k| if k == axis { plane } else { 0 })))
    }

    /// The planes that a point of the block's box lies on.
    pub fn planes(&self, point: Point) -> [usize; 3] {
        from_fn(|axis| ((point[axis] - self.low[axis]) as f64 / self.unit).round() as usize)
    }
}
