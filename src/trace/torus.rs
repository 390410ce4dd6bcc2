//! Cuts toroidal blocks, of any twist, until every block is a box.

use super::TraceError;
use super::fire::{Blaze, Origin};
use super::flood::Flood;
use super::gluing::Contacts;
use super::layout::BlockId;
use super::sources::light_section;
use super::terrain::{ShardId, Terrain};
use crate::geometry::{Direction, Region, Transition};
use crate::sanitize::TetId;

pub(super) fn cut_all(blaze: &mut Blaze) -> Result<(Flood, Contacts), TraceError> {
    blaze.stops = true;
    loop {
        let flood = Flood::new(&blaze.terrain);
        let contacts = Contacts::new(&blaze.terrain, &flood);
        let tori: Vec<BlockId> = contacts.bounds.ids().filter(|&block| contacts.region(block).is_none()).collect();
        let Some(&first) = tori.first() else { return Ok((flood, contacts)) };

        // A cut in the plane where a neighbour ends adds the fewest nodes.
        let shards = shards_of_tori(&blaze.terrain, &flood, &tori);
        let mut lit = false;
        for (&torus, shards) in tori.iter().zip(&shards) {
            if let [axis] = open_axes(&contacts, torus)[..] {
                lit |= neighbours_ends(&contacts, torus, axis).into_iter().any(|end| cut_at(blaze, shards, axis, end));
            }
        }
        if !lit && !cut_anywhere(blaze, &shards[0], &open_axes(&contacts, first)) {
            return Err(TraceError::NotABox { tet: flood.seeds[first].index() });
        }
        blaze.spread()?;
    }
}

/// A shard of a torus, and the transition into the torus's chart.
struct Member {
    tet: TetId,
    id: ShardId,
    to_block: Transition,
}

fn shards_of_tori(terrain: &Terrain, flood: &Flood, tori: &[BlockId]) -> Vec<Vec<Member>> {
    let mut shards: Vec<Vec<Member>> = tori.iter().map(|_| Vec::new()).collect();
    for (tet, shard) in terrain.map.tets.ids().flat_map(|tet| terrain.shards(tet).map(move |shard| (tet, shard))) {
        let (block, to_block) = flood.place(shard.id);
        if let Ok(place) = tori.binary_search(block) {
            shards[place].push(Member { tet, id: shard.id, to_block: *to_block });
        }
    }
    shards
}

/// The axes along which no wall ends the block: one for a solid torus, two for a hollow one.
fn open_axes(contacts: &Contacts, torus: BlockId) -> Vec<usize> {
    let is_open = |axis: usize, up: bool| contacts.bounds[torus][Direction::new(axis, up).index()].is_none();
    (0..3).filter(|&axis| is_open(axis, false) && is_open(axis, true)).collect()
}

fn neighbours_ends(contacts: &Contacts, torus: BlockId, axis: usize) -> Vec<i64> {
    let across = contacts.found.keys().filter(|(block, ..)| *block == torus).filter_map(|(.., across)| *across);
    let boxes = across.filter_map(|(other, transition)| Some(contacts.region(other)?.moved(&transition.inverse())));
    let mut ends: Vec<i64> = boxes.flat_map(|region| [region.low[axis], region.high[axis]]).collect();
    ends.sort_unstable();
    ends
}

fn cut_at(blaze: &mut Blaze, shards: &[Member], axis: usize, value: i64) -> bool {
    shards.iter().any(|shard| light(blaze, shard, axis, value))
}

/// Cuts through a vertex. In a hollow torus a lone cut could spiral for ever, so two start together.
fn cut_anywhere(blaze: &mut Blaze, shards: &[Member], axes: &[usize]) -> bool {
    let map = blaze.terrain.map;
    let vertices = || shards.iter().flat_map(|shard| map.chart(shard.tet).map(|corner| shard.to_block.apply(corner)));
    axes.iter().filter(|&&axis| vertices().any(|point| cut_at(blaze, shards, axis, point[axis]))).count() > 0
}

fn light(blaze: &mut Blaze, shard: &Member, axis: usize, value: i64) -> bool {
    let bounds = Region::around(&blaze.terrain.map.chart(shard.tet)).grown(1);
    let plane = bounds.moved(&shard.to_block).flattened(axis, value).moved(&shard.to_block.inverse());
    let region = blaze.terrain.shards(shard.tet).find(|it| it.id == shard.id).map(|it| it.region);
    let Some(section) = region.and_then(|region| region.overlap(&bounds)?.overlap(&plane)) else { return false };
    light_section(blaze, shard.tet, &section, Origin { point: section.low, along: None })
}
