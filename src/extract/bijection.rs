//! The one-to-one map between the input and its hex mesh.

use std::array::from_fn;

use super::inverse::{InverseMap, placed};
use super::locator::{Locator, blend};
use super::sigma::{carry, gap};
use crate::complex::{CellId, Complex};
use crate::geometry::{IdVec, Region};
use crate::quantize::Quantization;
use crate::sanitize::TetId;
use crate::trace::BlockId;

/// A point counts as inside a tet until a barycentric weight falls this far below 0.
const ROUNDING: f64 = 1e-9;

/// A point of a hex mesh.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct HexPoint {
    /// The index of the hex.
    pub hex: usize,
    /// From 0 to 1 along the hex's edges from its corner 0 to its corners 1, 3 and 4.
    pub local: [f64; 3],
}

/// The map between the points of the input and (hex, local coordinates), both ways.
///
/// It is the parametrization followed by σ, so it belongs to the connectivity of the mesh and not
/// to the positions of its vertices. Before optimization, each vertex lies at the image of its
/// hexes' corners. Optimization leaves the map as it is and moves the vertices off those images;
/// trilinear interpolation at a [`HexPoint`] then carries the input onto the optimized mesh.
/// Where tets overlap in space, a point has the image of one of them.
pub struct Bijection<'a> {
    complex: &'a Complex<'a>,
    inverse: InverseMap<'a>,
    steps: IdVec<BlockId, IdVec<CellId, Region>>,
    first_hexes: IdVec<BlockId, usize>,
    hex_count: usize,
    in_space: Locator,
    /// Each tet's blocks and its number among their tets, sorted by tet.
    places: Vec<(TetId, BlockId, usize)>,
}

impl<'a> Bijection<'a> {
    /// The map for a quantization of `complex`, or `None` if that has a zero arc, which is not one to one.
    pub(crate) fn new(complex: &'a Complex, quantization: &Quantization) -> Option<Self> {
        if quantization.steps.contains(&0) {
            return None;
        }
        let (map, inverse, blocks) = (complex.map, InverseMap::new(complex), &complex.structure.blocks);
        let steps: IdVec<BlockId, _> =
            blocks.iter().map(|it| it.resized(|arc| quantization.steps[arc].into())).collect();
        let (mut first_hexes, mut hex_count) = (IdVec::default(), 0);
        for (id, block) in blocks.entries() {
            first_hexes.push(hex_count);
            hex_count += steps[id][block.whole()].size().iter().product::<i64>() as usize;
        }

        let entries = inverse.blocks.entries();
        let places = entries.flat_map(|(block, tets)| (0..tets.len()).map(move |it| (tets.tet(it).0, block, it)));
        let mut places: Vec<(TetId, BlockId, usize)> = places.collect();
        places.sort_unstable();

        let in_space = Locator::new(map.tets.ids().map(|tet| inverse.in_space(tet)));
        Some(Self { complex, inverse, steps, first_hexes, hex_count, in_space, places })
    }

    /// Where a point in space lies in the hex mesh, or `None` if it is outside the input.
    pub fn to_mesh(&self, point: [f64; 3]) -> Option<HexPoint> {
        let found = self.in_space.find(point, |tet| self.inverse.in_space(tet.into()));
        let (tet, weights) = found.filter(|(_, weights)| weights.iter().all(|&weight| weight >= -ROUNDING))?;
        let tet = TetId::from(tet);
        let places = self.places[self.places.partition_point(|place| place.0 < tet)..].iter();
        let images = places.take_while(|place| place.0 == tet).map(|&(_, block, number)| {
            let image = blend(&placed(self.inverse.map, self.inverse.blocks[block].tet(number)), weights);
            (gap(&self.complex.structure.blocks[block].region(), image), block, image)
        });
        let (_, block, image) = images.min_by(|a, b| a.0.total_cmp(&b.0))?;

        let (cuboid, size) = (&self.complex.structure.blocks[block], self.size(block));
        let point = carry(cuboid, cuboid.whole(), image, &|it| cuboid.cells[it].region, &|it| self.steps[block][it]);
        let point = self.oriented(block, point);
        let [x, y, z]: [usize; 3] = from_fn(|axis| (point[axis] as usize).min(size[axis] - 1));
        let local = from_fn(|axis| (point[axis] - [x, y, z][axis] as f64).clamp(0.0, 1.0));
        Some(HexPoint { hex: self.first_hexes[block] + x + size[0] * (y + size[1] * z), local })
    }

    /// Where a point of the hex mesh lies in the input, or `None` if it names no point of a hex.
    pub fn to_input(&self, HexPoint { hex, local }: HexPoint) -> Option<[f64; 3]> {
        if hex >= self.hex_count || !local.iter().all(|x| (0.0..=1.0).contains(x)) {
            return None;
        }
        let block = BlockId::from(self.first_hexes.partition_point(|&first| first <= hex) - 1);
        let (cuboid, size, number) =
            (&self.complex.structure.blocks[block], self.size(block), hex - self.first_hexes[block]);
        let low = [number % size[0], number / size[0] % size[1], number / (size[0] * size[1])];
        let point = self.oriented(block, from_fn(|axis| low[axis] as f64 + local[axis]));
        let image = carry(cuboid, cuboid.whole(), point, &|it| self.steps[block][it], &|it| cuboid.cells[it].region);
        Some(self.inverse.position(block, image))
    }

    fn size(&self, block: BlockId) -> [usize; 3] {
        self.steps[block][self.complex.structure.blocks[block].whole()].size().map(|steps| steps as usize)
    }

    /// Between the axes of a block and those of its hexes, either way.
    fn oriented(&self, block: BlockId, [x, y, z]: [f64; 3]) -> [f64; 3] {
        [x, y, if self.inverse.map.mirrored { self.size(block)[2] as f64 - z } else { z }]
    }
}
