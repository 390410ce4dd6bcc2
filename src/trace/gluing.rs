//! Reads the blocks' boxes and gluings off the pieces of walls.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::TraceError;
use super::flood::{ChunkId, Flood};
use super::layout::{Block, BlockId, Brick, Face, Layout};
use super::terrain::{Fuel, Host, Piece, Terrain};
use crate::geometry::{Direction, IdVec, Region, Transition, meets};
use crate::sanitize::Facet;
use crate::shape::PatchId;

/// Pieces for one parallel task.
const RUN: usize = 8192;

/// One side of a block, and what lies behind some of it.
pub(super) type Contact = (BlockId, Direction, Option<(BlockId, Transition)>);

pub(super) struct Contacts {
    /// For each block and direction, where a wall ends it.
    pub bounds: IdVec<BlockId, [Option<i64>; 6]>,
    /// The least distance of the pieces of each contact, and what they were burnt for.
    pub found: FxHashMap<Contact, (f32, Fuel)>,
}

/// Where a wall parts two chunks: the plane and the transition, both from the chart of the first.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Meeting {
    chunks: (ChunkId, Option<ChunkId>),
    side: Direction,
    value: i64,
    onwards: Transition,
}

type Meetings = FxHashMap<Meeting, (f32, Fuel)>;

impl Contacts {
    pub fn new(terrain: &Terrain, flood: &Flood) -> Self {
        let at_pieces = terrain.pieces.par_chunks(RUN).map(|pieces| {
            let mut meetings = Meetings::default();
            pieces.iter().for_each(|piece| meet_at_piece(terrain, flood, piece, &mut meetings));
            meetings
        });
        let patches = terrain.map.patch_facets.par_iter().enumerate();
        let at_boundary = patches.map(|(patch, facets)| meet_the_outside(terrain, flood, patch.into(), facets));

        let mut contacts = Self { bounds: vec![[None; 6]; flood.seeds.len()].into(), found: FxHashMap::default() };
        for (meeting, burnt) in at_pieces.chain(at_boundary).collect::<Vec<Meetings>>().into_iter().flatten() {
            let near = flood.places[meeting.chunks.0];
            let far =
                meeting.chunks.1.map(|chunk| (flood.places[chunk].0, meeting.onwards.then(&flood.places[chunk].1)));
            contacts.add(near, far, meeting.side, meeting.value, burnt);
            if let Some(far) = far {
                contacts.add(far, Some(near), -meeting.side, meeting.value, burnt);
            }
        }
        contacts
    }

    /// The box of a block, unless it is open in some direction.
    pub fn region(&self, block: BlockId) -> Option<Region> {
        let bound = |side: Direction| self.bounds[block][side.index()];
        Direction::all().try_fold(Region::point([0; 3]), |region, side| Some(region.with_bound(side, bound(side)?)))
    }

    /// Records that a block ends at `value` on `side`, in the chart that both transitions start from.
    fn add(
        &mut self,
        (block, to_block): (BlockId, Transition),
        behind: Option<(BlockId, Transition)>,
        side: Direction,
        value: i64,
        (distance, fuel): (f32, Fuel),
    ) {
        let side = to_block.rotation.turn(side);
        self.bounds[block][side.index()] = Some(to_block.apply([value; 3])[side.axis()]);
        let across = behind.map(|(other, to_other)| (other, to_block.inverse().then(&to_other)));
        let (least, _) = self.found.entry((block, side, across)).or_insert((distance, fuel));
        *least = least.min(distance);
    }

    /// With a wall in every direction around every curve, two boxes are glued wherever their sides overlap.
    pub fn into_layout(self, flood: &Flood) -> Result<Layout, TraceError> {
        let fault = |block: BlockId| TraceError::NotABox { tet: flood.seeds[block].index() };
        let blocks = self.bounds.ids().map(|block| {
            let region = self.region(block).filter(|region| (0..3).all(|axis| region.size()[axis] > 0));
            let region = region.ok_or_else(|| fault(block))?;
            let brick = Brick { id: block.index().into(), to_block: Transition::IDENTITY, region };
            Ok(Block { region, faces: Vec::new(), marks: Vec::new(), bricks: vec![brick] })
        });
        let mut layout: Layout = blocks.collect::<Result<_, TraceError>>()?;

        let mut found: Vec<(Contact, (f32, Fuel))> = self.found.into_iter().collect();
        found.sort_unstable_by_key(|&(contact, _)| contact);
        for ((block, side, across), (distance, fuel)) in found {
            let whole = layout[block].region.side(side);
            let region = across.map_or(Some(whole), |(other, transition)| {
                layout[other].region.moved(&transition.inverse()).side(-side).overlap(&whole)
            });
            let region = region.ok_or_else(|| fault(block))?;
            let patch = if let Fuel::Feature(patch) = fuel { Some(patch) } else { None };
            let is_scaffold = fuel == Fuel::Scaffold;
            layout[block].faces.push(Face { side, region, across, patch, distance, is_scaffold });
        }
        let untiled = layout.entries().find(|(_, block)| !is_tiled(block)).map(|(id, _)| id);
        untiled.map_or(Ok(layout), |block| Err(fault(block)))
    }
}

fn meet_at_piece(terrain: &Terrain, flood: &Flood, piece: &Piece, meetings: &mut Meetings) {
    let axis = piece.region.normal().expect("a rectangle is flat");
    let (side, behind, onwards) = match piece.host {
        Host::Tet(tet) => (Direction::new(axis, true), tet, Transition::IDENTITY),
        Host::Facet(facet) => {
            let (twin, transition) = terrain.map.across(facet).expect("hosts are interior");
            (outwards(terrain, facet, axis), twin.tet(), transition)
        }
    };
    let back = (onwards != Transition::IDENTITY).then(|| onwards.inverse());
    let (before, beyond) = (piece.region.stepped(-side), piece.region.stepped(side));
    for here in terrain.shards(piece.host.tet()) {
        let Some(part) = here.region.overlap(&before) else { continue };
        for there in terrain.shards(behind) {
            let other = back.map_or(there.region, |back| there.region.moved(&back)).overlap(&beyond);
            let Some(shared) = other.and_then(|other| other.side(-side).overlap(&part.side(side))) else { continue };
            let chunks = (flood.chunk(here.id), Some(flood.chunk(there.id)));
            let meeting = Meeting { chunks, side, value: piece.region.low[axis], onwards };
            let is_news = meetings.get(&meeting).is_none_or(|&(least, _)| piece.distance < least);
            if is_news && terrain.host_meets(piece.host, &shared) {
                meetings.insert(meeting, (piece.distance, piece.fuel));
            }
        }
    }
}

fn meet_the_outside(terrain: &Terrain, flood: &Flood, patch: PatchId, facets: &[Facet]) -> Meetings {
    let mut meetings = Meetings::default();
    for &facet in facets.iter().filter(|&&facet| terrain.map.twins[facet].is_none()) {
        let triangle = terrain.map.triangle(facet);
        let axis = Region::around(&triangle).normal().expect("the boundary is aligned");
        let (side, value) = (outwards(terrain, facet, axis), triangle[0][axis]);
        for shard in terrain.shards(facet.tet()).filter(|shard| meets(&triangle, &shard.region)) {
            let meeting = Meeting { chunks: (flood.chunk(shard.id), None), side, value, onwards: Transition::IDENTITY };
            meetings.insert(meeting, (0.0, Fuel::Feature(patch)));
        }
    }
    meetings
}

fn is_tiled(block: &Block) -> bool {
    Direction::all().all(|side| {
        let faces = block.faces.iter().filter(|face| face.side == side);
        faces.map(|face| face.region.area()).sum::<i128>() == block.region.side(side).area()
    })
}

/// The direction in which a facet that is orthogonal to `axis` leads out of its tet.
fn outwards(terrain: &Terrain, facet: Facet, axis: usize) -> Direction {
    let chart = terrain.map.chart(facet.tet());
    Direction::new(axis, chart[facet.apex()][axis] < chart[facet.corners()[0]][axis])
}
