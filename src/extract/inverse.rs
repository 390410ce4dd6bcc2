//! The inverse of the parametrization, block by block.

use rayon::prelude::*;

use super::locator::{Locator, Tet, barycentric, blend};
use crate::complex::{Complex, Cuboid};
use crate::geometry::{IdVec, Region, Transition, meets};
use crate::sanitize::{SeamlessMap, TetId};
use crate::trace::{BlockId, Cover};

/// Leads from the points of each block's box to space.
pub(crate) struct InverseMap<'a> {
    pub(super) map: &'a SeamlessMap,
    pub(super) blocks: IdVec<BlockId, BlockTets>,
}

/// The tets that reach into one block.
pub(super) struct BlockTets {
    /// Each with its place in `transitions`.
    tets: Vec<(TetId, u32)>,
    transitions: Vec<Transition>,
    locator: Locator,
}

/// The tet in which a point was found.
pub(super) struct Found {
    block: BlockId,
    in_block: Tet,
    in_space: Tet,
}

impl<'a> InverseMap<'a> {
    pub fn new(complex: &Complex<'a>) -> Self {
        let map = complex.map;
        let blocks = complex.structure.blocks.par_iter().map(|block| BlockTets::new(map, &complex.cover, block));
        Self { map, blocks: blocks.collect::<Vec<BlockTets>>().into() }
    }

    /// The point in space at `point` of a block's box.
    pub fn position(&self, block: BlockId, point: [f64; 3]) -> [f64; 3] {
        self.position_after(&mut None, block, point)
    }

    /// The same, but quicker if `point` is in the same tet as the `last`.
    pub(super) fn position_after(&self, last: &mut Option<Found>, block: BlockId, point: [f64; 3]) -> [f64; 3] {
        let known = last.as_ref().filter(|last| last.block == block).map(|last| barycentric(&last.in_block, point));
        // Well inside a tet, a search would find no other. So the result does not depend on the order of the points.
        let weights = known.filter(|weights| weights.iter().all(|&weight| weight > 1e-6)).unwrap_or_else(|| {
            let tets = &self.blocks[block];
            let corners = |number: usize| placed(self.map, tets.tet(number));
            let (number, weights) = tets.locator.find(point, corners).expect("the tets of a block fill its box");
            *last = Some(Found { block, in_block: corners(number), in_space: self.in_space(tets.tet(number).0) });
            weights
        });
        // Only rounding makes a weight negative. Without it, the point stays in the input.
        let weights = weights.map(|weight| weight.max(0.0));
        let total: f64 = weights.iter().sum();
        blend(&last.as_ref().expect("a tet was found").in_space, weights.map(|weight| weight / total))
    }

    /// The vertex that a point of a block's box is nearest to, in the tet that holds it.
    pub(super) fn nearest_vertex(&self, block: BlockId, point: [f64; 3]) -> u32 {
        let tets = &self.blocks[block];
        let corners = |number: usize| placed(self.map, tets.tet(number));
        let (number, weights) = tets.locator.find(point, corners).expect("the tets of a block fill its box");
        self.map.tets[tets.tet(number).0][nalgebra::Vector4::from(weights).imax()]
    }

    pub(super) fn in_space(&self, tet: TetId) -> Tet {
        self.map.tets[tet].map(|vertex| self.map.shape.points[vertex as usize])
    }
}

impl BlockTets {
    fn new(map: &SeamlessMap, cover: &Cover, block: &Cuboid) -> Self {
        let (mut tets, mut transitions) = (Vec::new(), Vec::<Transition>::new());
        for brick in &block.bricks {
            // Flips and splits leave a block only part of a brick.
            let part: Region = brick.region.moved(&brick.to_block.inverse());
            for chunk in &cover[brick.id] {
                let part = part.moved(&chunk.to_brick.inverse());
                let inside = chunk.tets.iter().filter(|&&tet| meets(&map.chart(tet), &part));
                tets.extend(inside.map(|&tet| (tet, transitions.len() as u32)));
                transitions.push(chunk.to_brick.then(&brick.to_block));
            }
        }
        let corners = tets.iter().map(|&(tet, place)| placed(map, (tet, &transitions[place as usize])));
        let locator = Locator::new(corners);
        Self { tets, transitions, locator }
    }

    pub fn len(&self) -> usize {
        self.tets.len()
    }

    /// A tet, and the transition from its chart into the block's.
    pub fn tet(&self, number: usize) -> (TetId, &Transition) {
        let (tet, place) = self.tets[number];
        (tet, &self.transitions[place as usize])
    }
}

pub(super) fn placed(map: &SeamlessMap, (tet, to_block): (TetId, &Transition)) -> Tet {
    map.chart(tet).map(|corner| to_block.apply(corner).map(|x| x as f64))
}
