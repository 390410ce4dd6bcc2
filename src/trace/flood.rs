//! Gathers the shards between the walls into blocks, each unfolded into one chart.
//!
//! Shards first join into *chunks* across facets that have no transition, in one pass over the mesh.
//! Only the few chunks are then flooded, composing the transitions between them.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::layout::{BlockId, Chunk, Cover};
use super::terrain::{Shard, ShardId, Terrain};
use crate::geometry::{IdVec, Partition, Region, Transition, index_type, meets};
use crate::sanitize::{Facet, TetId};

index_type!(pub(super) ChunkId);

/// Tets for one parallel task.
const RUN: usize = 4096;

pub(super) struct Flood {
    chunk_of: Vec<u32>,
    /// The block of each chunk, and the transition into its chart.
    pub places: IdVec<ChunkId, (BlockId, Transition)>,
    /// A tet of each block.
    pub seeds: IdVec<BlockId, TetId>,
}

/// Two shards with no wall between them, and the facet on the side of the first.
type Passage = (ShardId, ShardId, Facet);

impl Flood {
    pub fn new(terrain: &Terrain) -> Self {
        let starts: Vec<usize> = (0..terrain.map.tets.len()).step_by(RUN).collect();
        let search = || starts.par_iter().map(|&start| passages(terrain, start)).collect::<Vec<Vec<Passage>>>();
        let (mut joined, passages) = rayon::join(|| join_plain_tets(terrain), search);
        let mut seams = Vec::new();
        for &(here, there, facet) in passages.iter().flatten() {
            if terrain.map.is_seam(facet) {
                seams.push((here, there, facet));
            } else {
                joined.join(here.index() as u32, there.index() as u32);
            }
        }
        let (chunk_of, first_shards) = joined.into_classes();
        let mut flood = Self { chunk_of, places: IdVec::default(), seeds: IdVec::default() };

        // In a torus two chunks meet by several transitions. Any one of them unfolds it.
        let mut links: FxHashMap<[ChunkId; 2], Facet> = FxHashMap::default();
        for (here, there, facet) in seams {
            links.entry([flood.chunk(here), flood.chunk(there)]).or_insert(facet);
        }
        let mut neighbours: IdVec<ChunkId, Vec<(ChunkId, Transition)>> = vec![Vec::new(); first_shards.len()].into();
        for ([here, there], facet) in links {
            let (_, onwards) = terrain.map.across(facet).expect("a passage is interior");
            neighbours[here].push((there, onwards.inverse()));
            neighbours[there].push((here, onwards));
        }

        let mut places: IdVec<ChunkId, Option<(BlockId, Transition)>> = vec![None; first_shards.len()].into();
        for (first, shard) in places.ids().zip(first_shards) {
            if places[first].is_none() {
                let block = flood.seeds.add(terrain.tet_of(ShardId::from(shard as usize)));
                let mut waiting = vec![(first, Transition::IDENTITY)];
                while let Some((chunk, to_block)) = waiting.pop() {
                    if places[chunk].is_none() {
                        places[chunk] = Some((block, to_block));
                        waiting.extend(neighbours[chunk].iter().map(|(next, back)| (*next, back.then(&to_block))));
                    }
                }
            }
        }
        Self { places: places.into_iter().flatten().collect(), ..flood }
    }

    #[inline]
    pub fn chunk(&self, shard: ShardId) -> ChunkId {
        ChunkId::from(self.chunk_of[shard.index()] as usize)
    }

    /// The block of a shard, and the transition from its tet's chart into the block's.
    pub fn place(&self, shard: ShardId) -> &(BlockId, Transition) {
        &self.places[self.chunk(shard)]
    }

    pub fn cover(&self, terrain: &Terrain) -> Cover {
        let mut tets: IdVec<ChunkId, Vec<TetId>> = vec![Vec::new(); self.places.len()].into();
        for shard in (0..self.chunk_of.len()).map(ShardId::from) {
            tets[self.chunk(shard)].push(terrain.tet_of(shard));
        }
        let mut cover: Vec<Vec<Chunk>> = vec![Vec::new(); self.seeds.len()];
        for (tets, &(block, to_brick)) in tets.into_iter().zip(self.places.iter()) {
            cover[block.index()].push(Chunk { tets, to_brick });
        }
        cover.into()
    }
}

/// The interior facets of a tet that come before their twins, and the tets behind them.
#[inline]
fn forward_facets<'a>(terrain: &'a Terrain, tet: TetId) -> impl Iterator<Item = (Facet, TetId)> + 'a {
    let facets = (0..4).map(move |apex| Facet::new(tet, apex));
    facets.filter_map(|facet| Some((facet, terrain.map.twins[facet].filter(|&twin| twin > facet)?.tet())))
}

/// Whether a facet surely lets the only shard on one side through to the only one on the other.
#[inline]
fn is_plain(terrain: &Terrain, facet: Facet, behind: TetId) -> bool {
    !(terrain.is_split(facet.tet())
        | terrain.is_split(behind)
        | terrain.is_scorched(facet)
        | terrain.map.is_seam(facet))
}

fn join_plain_tets(terrain: &Terrain) -> Partition {
    let mut joined = Partition::new(terrain.shard_count());
    for tet in terrain.map.tets.ids().filter(|&tet| !terrain.is_split(tet)) {
        for (_, behind) in forward_facets(terrain, tet).filter(|&(facet, behind)| is_plain(terrain, facet, behind)) {
            joined.join(tet.index() as u32, behind.index() as u32);
        }
    }
    joined
}

/// The passages through the other facets of a run of tets.
fn passages(terrain: &Terrain, start: usize) -> Vec<Passage> {
    let (map, mut passages) = (terrain.map, Vec::new());
    let facets = (start..map.tets.len().min(start + RUN)).flat_map(|tet| forward_facets(terrain, tet.into()));
    let facets: Vec<(Facet, TetId)> = facets.filter(|&(facet, behind)| !is_plain(terrain, facet, behind)).collect();
    for (facet, behind) in facets {
        let triangle = map.triangle(facet);
        let back = map.is_seam(facet).then(|| map.across(facet).map(|(_, onwards)| onwards.inverse())).flatten();
        let bounds = Region::around(&triangle);
        for here in terrain.shards(facet.tet()).filter(|shard| shard.region.overlap(&bounds).is_some()) {
            for Shard { id, region } in terrain.shards(behind) {
                let Some(common) = here.region.overlap(&back.map_or(region, |back| region.moved(&back))) else {
                    continue;
                };
                if meets(&triangle, &common) && !terrain.is_burnt(facet, &common) {
                    passages.push((here.id, id, facet));
                }
            }
        }
    }
    passages
}
