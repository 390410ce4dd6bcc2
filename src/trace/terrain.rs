//! What has burnt so far.
//!
//! A wall crosses a tet in one go, so the walls in a tet split it into *shards*, each the tet's part
//! of an axis-aligned box. A wall that lies on a facet splits nothing, and is kept with the facet.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::geometry::{IdVec, Region, index_type, meets};
use crate::sanitize::{Facet, SeamlessMap, TetId};
use crate::shape::PatchId;

index_type!(pub(super) PieceId);
index_type!(
    /// The first shard of a tet has the tet's number. The others follow the last tet's.
    pub(super) ShardId
);
index_type!(PartId);

/// The box of a shard that no wall bounds. It is far enough out to stay so under any transition.
const EVERYWHERE: Region = Region { low: [-(1 << 60); 3], high: [1 << 60; 3] };

/// In a tet's flags, after one bit for each facet that has a piece.
const SPLIT: u8 = 1 << 4;

#[derive(Clone, Copy)]
pub(super) struct Shard {
    pub id: ShardId,
    pub region: Region,
}

/// A shard of a tet that has several.
struct Part {
    shard: Shard,
    next: Option<PartId>,
}

/// Where a piece of a wall lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Host {
    Tet(TetId),
    /// The lesser of two twins.
    Facet(Facet),
}

impl Host {
    /// The tet whose chart is used.
    pub fn tet(self) -> TetId {
        match self {
            Self::Tet(tet) => tet,
            Self::Facet(facet) => facet.tet(),
        }
    }
}

/// What kind of wall a piece belongs to. The fire hands it on from piece to piece.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fuel {
    /// An ordinary wall.
    Wall,
    /// A marked surface of the input, which no retraction removes. What spreads from its rim is an ordinary wall.
    Feature(PatchId),
    /// A wall that a sparse complex omits. It is traced so that boxes can be glued, and then taken down.
    Scaffold,
}

/// A piece of a wall: the host's part of an axis-aligned rectangle.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub host: Host,
    pub region: Region,
    pub distance: f32,
    pub fuel: Fuel,
}

pub(super) type Regions = SmallVec<[Region; 4]>;

pub(super) struct Terrain<'a> {
    pub map: &'a SeamlessMap,
    pub pieces: IdVec<PieceId, Piece>,
    /// Some tet has at least this many shards.
    pub most_shards: usize,
    /// Small enough to stay in the cache, so that most tets need nothing else.
    flags: IdVec<TetId, u8>,
    first_parts: IdVec<TetId, Option<PartId>>,
    parts: IdVec<PartId, Part>,
    /// The tet of each shard that is not the first of its tet.
    owners: Vec<TetId>,
    on_facet: FxHashMap<Facet, SmallVec<[PieceId; 2]>>,
}

impl<'a> Terrain<'a> {
    pub fn new(map: &'a SeamlessMap) -> Self {
        Self {
            map,
            pieces: IdVec::default(),
            most_shards: 1,
            flags: vec![0; map.tets.len()].into(),
            first_parts: vec![None; map.tets.len()].into(),
            parts: IdVec::default(),
            owners: Vec::new(),
            on_facet: FxHashMap::default(),
        }
    }

    pub fn shard_count(&self) -> usize {
        self.map.tets.len() + self.owners.len()
    }

    #[inline]
    pub fn tet_of(&self, shard: ShardId) -> TetId {
        shard.index().checked_sub(self.map.tets.len()).map_or(shard.index().into(), |later| self.owners[later])
    }

    #[inline]
    pub fn is_split(&self, tet: TetId) -> bool {
        self.flags[tet] & SPLIT != 0
    }

    #[inline]
    pub fn shards(&self, tet: TetId) -> impl Iterator<Item = Shard> + Clone {
        let mut whole = (!self.is_split(tet)).then(|| Shard { id: tet.index().into(), region: EVERYWHERE });
        let mut next = if whole.is_some() { None } else { self.first_parts[tet] };
        std::iter::from_fn(move || {
            let Some(part) = next.map(|part| &self.parts[part]) else { return whole.take() };
            next = part.next;
            Some(part.shard)
        })
    }

    #[inline]
    pub fn is_scorched(&self, facet: Facet) -> bool {
        self.flags[facet.tet()] >> facet.apex() & 1 == 1
    }

    /// Whether `region`, in the chart of `facet` and within one shard on either side, has burnt.
    #[inline]
    pub fn is_burnt(&self, facet: Facet, region: &Region) -> bool {
        if !self.is_scorched(facet) {
            return false;
        }
        let (facet, region) = match self.map.twins[facet].filter(|&twin| twin < facet).and(self.map.across(facet)) {
            Some((twin, transition)) => (twin, region.moved(&transition)),
            None => (facet, *region),
        };
        self.on_facet[&facet].iter().any(|&piece| self.pieces[piece].region.overlap(&region).is_some())
    }

    /// The pieces that could still burn in `host`, in the plane of the rectangle `near` and overlapping it.
    pub fn unburnt(&self, host: Host, near: &Region) -> Regions {
        let axis = near.normal().expect("a rectangle is flat");
        let shards = self.shards(host.tet()).filter(|shard| shard.region.overlap(near).is_some());
        let sections = shards.map(|shard| shard.region.flattened(axis, near.low[axis]));
        let Host::Facet(facet) = host else { return sections.collect() };

        let (twin, transition) = self.map.across(facet).expect("hosts are interior");
        if !self.is_split(twin.tet()) {
            return sections.filter(|piece| !self.is_burnt(facet, piece)).collect();
        }
        let back = transition.inverse();
        let behind: Regions = self.shards(twin.tet()).map(|shard| shard.region.moved(&back)).collect();
        let pieces = sections.flat_map(|section| behind.iter().filter_map(move |shard| shard.overlap(&section)));
        pieces.filter(|piece| piece.overlap(near).is_some() && !self.is_burnt(facet, piece)).collect()
    }

    /// Whether the inside of `host` meets the inside of `region`.
    #[inline]
    pub fn host_meets(&self, host: Host, region: &Region) -> bool {
        match host {
            Host::Tet(tet) => meets(&self.map.chart(tet), region),
            Host::Facet(facet) => meets(&self.map.triangle(facet), region),
        }
    }

    /// Adds a piece that `unburnt` gave and that meets its host.
    pub fn burn(&mut self, piece: Piece) -> PieceId {
        let id = self.pieces.add(piece);
        match piece.host {
            Host::Tet(tet) => self.split(tet, &piece.region),
            Host::Facet(facet) => {
                self.on_facet.entry(facet).or_default().push(id);
                for side in [Some(facet), self.map.twins[facet]].into_iter().flatten() {
                    self.flags[side.tet()] |= 1 << side.apex();
                }
            }
        }
        id
    }

    fn split(&mut self, tet: TetId, section: &Region) {
        if !self.is_split(tet) {
            let shard = Shard { id: tet.index().into(), region: EVERYWHERE };
            self.first_parts[tet] = Some(self.parts.add(Part { shard, next: None }));
            self.flags[tet] |= SPLIT;
        }
        let parts = std::iter::successors(self.first_parts[tet], |&part| self.parts[part].next);
        let is_hit = |&(_, part): &(usize, PartId)| self.parts[part].shard.region.overlap(section).is_some();
        let (place, part) = parts.enumerate().find(is_hit).expect("the piece is unburnt");
        self.most_shards = self.most_shards.max(place + 2);

        let axis = section.normal().expect("a rectangle is flat");
        let [below, above] = self.parts[part].shard.region.halves(axis, section.low[axis]);
        let shard = Shard { id: self.shard_count().into(), region: above };
        self.owners.push(tet);
        let next = self.parts[part].next;
        self.parts[part].next = Some(self.parts.add(Part { shard, next }));
        self.parts[part].shard.region = below;
    }
}
