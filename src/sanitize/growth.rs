//! The search that finds the cut; see [`atlas`](super::atlas).

use std::hint::black_box;

use super::{Facet, TetId, Topology};
use crate::geometry::{IdVec, Partition, Rotation};

/// An interior facet that is not known to have the identity transition.
#[derive(Clone, Copy)]
pub(super) struct Seam {
    pub facet: Facet,
    pub twin: Facet,
    pub rotation: Rotation,
}

/// The search takes this many tets from its queue at a time.
const BATCH: usize = 64;

/// A breadth-first search in which every tet brings one new sector, at its apex.
pub(super) struct Growth<'a> {
    topology: &'a Topology,
    rotations: &'a IdVec<Facet, Rotation>,
    pub turns: Vec<Option<Rotation>>,
    pub sectors: IdVec<TetId, [u32; 4]>,
    /// Doubles as the search's queue.
    pub origins: Vec<Facet>,
    pub same_sector: Partition,
    pub cut: Vec<Seam>,
}

impl<'a> Growth<'a> {
    /// Searches the whole mesh.
    pub fn new(topology: &'a Topology, rotations: &'a IdVec<Facet, Rotation>) -> Self {
        let count = topology.tets.len();
        let (turns, sectors) = (vec![None; count], vec![[0; 4]; count].into());
        let origins = Vec::with_capacity(count + 3);
        let mut growth =
            Self { topology, rotations, turns, sectors, origins, same_sector: Partition::default(), cut: Vec::new() };
        for tet in topology.tets.ids() {
            if growth.turns[tet.index()].is_none() {
                growth.flood(tet);
            }
        }
        growth.close_gaps();
        growth
    }

    fn add_sector(&mut self, origin: Facet) {
        self.sectors[origin.tet()][origin.apex()] = self.same_sector.add();
        self.origins.push(origin);
    }

    fn flood(&mut self, root: TetId) {
        self.turns[root.index()] = Some(Rotation::IDENTITY);
        (0..4).for_each(|apex| self.add_sector(Facet::new(root, apex)));
        let mut done = self.origins.len();
        (0..4).for_each(|apex| self.cross(Facet::new(root, apex)));
        while done < self.origins.len() {
            let batch = done..self.origins.len().min(done + BATCH);
            done = batch.end;
            self.preload(&self.origins[batch.clone()]);
            for next in batch {
                let entry = self.origins[next];
                entry.corners().into_iter().for_each(|apex| self.cross(Facet::new(entry.tet(), apex)));
            }
        }
    }

    /// Reads what crossing from these tets will need. In a loop without branches, the cache misses overlap.
    fn preload(&self, entries: &[Facet]) {
        for entry in entries {
            for facet in entry.corners().map(|apex| Facet::new(entry.tet(), apex)) {
                let twin = self.topology.twins[facet].unwrap_or(facet);
                let (tet, rotation) = (twin.tet(), self.rotations[twin]);
                black_box((self.topology.tets[tet][0], self.sectors[tet][0], self.topology.twins[twin], rotation));
            }
        }
    }

    #[inline(always)]
    fn cross(&mut self, facet: Facet) {
        let Some(twin) = self.topology.twins[facet] else { return };
        let turn = self.turns[facet.tet().index()].unwrap_or_default();
        let aligning = match self.rotations[facet] {
            Rotation::IDENTITY => turn,
            rotation => rotation.inverse().then(turn),
        };
        match self.turns[twin.tet().index()] {
            None => {
                self.turns[twin.tet().index()] = Some(aligning);
                for (here, there) in facet.corners().into_iter().zip(self.topology.matching_corners(facet, twin)) {
                    self.sectors[twin.tet()][there] = self.sectors[facet.tet()][here];
                }
                self.add_sector(twin);
            }
            Some(_) if twin < facet => {}
            Some(other) => {
                let rotation = if other == aligning { Rotation::IDENTITY } else { aligning.inverse().then(other) };
                let seam = Seam { facet, twin, rotation };
                if !self.try_close(seam) {
                    self.cut.push(seam);
                }
            }
        }
    }

    /// A transition that does not rotate and that fixes a vertex is the identity.
    #[inline(always)]
    fn try_close(&mut self, Seam { facet, twin, rotation }: Seam) -> bool {
        if rotation != Rotation::IDENTITY {
            return false;
        }
        let (here, there) = (facet.corners(), self.topology.matching_corners(facet, twin));
        let pair = |i: usize| (self.sectors[facet.tet()][here[i]], self.sectors[twin.tet()][there[i]]);
        let pairs = [pair(0), pair(1), pair(2)];
        let closes = pairs.iter().any(|&(a, b)| a == b || self.same_sector.find(a) == self.same_sector.find(b));
        if closes {
            for (a, b) in pairs.into_iter().filter(|(a, b)| a != b) {
                self.same_sector.join(a, b);
            }
        }
        closes
    }

    /// Closes the facets that the search met too early, sweeping back and forth.
    fn close_gaps(&mut self) {
        let mut cut = std::mem::take(&mut self.cut);
        loop {
            let before = cut.len();
            cut.retain(|&seam| !self.try_close(seam));
            if cut.len() == before {
                break;
            }
            cut.reverse();
        }
        self.cut = cut;
    }
}
