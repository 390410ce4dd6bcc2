//! Gives steps back to zero arcs where they leave hexes inverted.
//!
//! A zero arc shears the blocks next to it by its own length. Next to a thinner block that can be more
//! than any placing of the vertices makes up for.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::{Density, Meshed, Mesher, QuantizeError};
use crate::complex::{ArcId, Cuboid, Entity};
use crate::quantize::Request;
use crate::trace::BlockId;

/// In each round, the zero arcs by a faulty block get a step if they are this long, as a share of the longest.
const SHARES: [f64; 3] = [0.5, 0.25, 0.0];
/// No retry has more hexes than this many times the first mesh's, or than `SMALL_MESH` if that is more.
const MOST_GROWTH: u64 = 4;
const SMALL_MESH: u64 = 20_000;

impl<'a> Mesher<'a> {
    /// The mesh of this density, after `optimize`, which is typically [`Meshed::optimize`].
    ///
    /// Where hexes stay inverted, the zero arcs nearby get a step and the mesh is made again, three times
    /// at most, and then once with no zero arc at all. The first mesh with the fewest inverted hexes is
    /// kept; [`Quantization::given_back`](super::Quantization::given_back) tells. The coarsest mesh stays
    /// as it is.
    ///
    /// # Errors
    /// If the mesh would be larger than the options allow.
    pub fn mesh_optimized(
        &self,
        density: Density,
        mut optimize: impl FnMut(&mut Meshed<'a>),
    ) -> Result<Meshed<'a>, QuantizeError> {
        let request = Request::new(&self.options);
        let mut meshed = self.mesh_for(density, &request)?;
        optimize(&mut meshed);
        self.lengthen(meshed, request, optimize)
    }

    pub(super) fn lengthen(
        &self,
        mut best: Meshed<'a>,
        mut request: Request,
        mut optimize: impl FnMut(&mut Meshed<'a>),
    ) -> Result<Meshed<'a>, QuantizeError> {
        let first = best.quantization.clone();
        if first.scale == 0.0 || !first.steps.contains(&0) {
            return Ok(best);
        }
        let (mut steps, mut faults) = (first.steps.clone(), faulty_blocks(&best));
        let mut fewest = faults.len();
        for share in SHARES.map(Some).into_iter().chain([None]) {
            if fewest == 0 || !steps.contains(&0) {
                break;
            }
            if let Some(share) = share {
                let arcs = self.zero_arcs_by(&faults, |arc| steps[arc] == 0, share);
                if arcs.is_empty() {
                    continue;
                }
                request.lengthened.extend(arcs);
            } else {
                (request.zero_arcs, request.lengthened) = (false, Vec::new());
            }
            let quantization = match self.quantizer.at_scale(first.scale, &request) {
                Ok(it) if it.hexes <= SMALL_MESH.max(MOST_GROWTH * first.hexes) => it,
                Ok(_) | Err(QuantizeError::TooManyHexes { .. }) => break,
                Err(error) => return Err(error),
            };
            let mut retry = self.extract(quantization, &request)?;
            optimize(&mut retry);
            (steps, faults) = (retry.quantization.steps.clone(), faulty_blocks(&retry));
            if faults.len() < fewest {
                retry.quantization.given_back = steps.ids().filter(|&it| first.steps[it] == 0 && steps[it] > 0).count();
                retry.quantization.timed_out |= first.timed_out;
                retry.quantize_time += best.quantize_time;
                (best, fewest) = (retry, faults.len());
            }
        }
        Ok(best)
    }

    /// For each of `blocks`, the longer zero arcs of all blocks that share a node with it.
    fn zero_arcs_by(&self, blocks: &[BlockId], is_zero: impl Fn(ArcId) -> bool, share: f64) -> BTreeSet<ArcId> {
        let structure = &self.complex.structure;
        let nodes = |block: &'a Cuboid| {
            block.cells.iter().filter_map(|cell| if let Entity::Node(node) = cell.entity { Some(node) } else { None })
        };
        let mut at_nodes: Vec<Vec<ArcId>> = vec![Vec::new(); structure.nodes.len()];
        for block in structure.blocks.iter() {
            let zeros: Vec<ArcId> = block.arcs().map(|(arc, _)| arc).filter(|&arc| is_zero(arc)).collect();
            nodes(block).for_each(|node| at_nodes[node.index()].extend(&zeros));
        }
        let mut chosen = BTreeSet::new();
        for &block in FxHashSet::from_iter(blocks) {
            let near = nodes(&structure.blocks[block]).flat_map(|node| &at_nodes[node.index()]);
            let near: Vec<(ArcId, f64)> = near.map(|&arc| (arc, structure.arcs[arc].length as f64)).collect();
            let longest = near.iter().fold(0.0, |longest, &(_, length)| length.max(longest));
            chosen.extend(near.iter().filter(|&&(_, length)| length >= share * longest).map(|&(arc, _)| arc));
        }
        chosen
    }
}

/// The block of each inverted hex.
fn faulty_blocks(meshed: &Meshed) -> Vec<BlockId> {
    let mesh = meshed.mesh();
    mesh.inverted_hexes().into_iter().map(|hex| BlockId::from(mesh.blocks[hex] as usize)).collect()
}
