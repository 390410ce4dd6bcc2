//! Lays the charts side by side along a spanning tree, so that transitions remain only on a cut.
//!
//! A breadth-first search turns each tet's chart to fit that of the tet it came from. Each facet that the search
//! did not cross then closes a loop. If the loop does not rotate, and the facet's two sides already share a copy
//! of some vertex, its transition fixes that vertex and is the identity: the facet is glued too. What cannot be
//! glued is the cut. It hangs from the singular curves, and spans the handles.
//!
//! ```text
//!   in section     ┌──────v'
//!                  │      ┊           Three quarters round a singular edge s. The dotted sides are one
//!                  │      s┈┈┈┈┈┈v    sheet of the cut, a quarter turn apart, and v and v' are two
//!                  │             │    sectors of one vertex.
//!                  └─────────────┘
//! ```
//!
//! So a map has one position for each sector and one shift for each sheet, and not twelve numbers a tet.

use std::ops::Range;

use nalgebra::Vector3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::chart::Chart;
use super::growth::{Growth, Seam};
use super::{Facet, SanitizeError, TetId, Topology};
use crate::geometry::{IdVec, Partition, Rotation};

/// A mesh cut open. A *sector* is a copy of a vertex: the corners at it that no cut separates.
/// A *sheet* is a set of cut facets that must have the same transition (Section 6.2.1).
pub(crate) struct Atlas {
    /// The rotation from each tet's own chart to the common one.
    pub turns: Vec<Rotation>,
    pub sectors: IdVec<TetId, [u32; 4]>,
    /// For each sector, the tet that the tree first reached it in, as the facet opposite to it.
    pub origins: Vec<Facet>,
    /// For each tet, a bit for each facet on the cut.
    pub seams: IdVec<TetId, u8>,
    /// Each sheet's rotation in the common chart.
    pub sheets: Vec<Rotation>,
    pub pairs: Vec<SectorPair>,
}

/// Two sectors of one vertex. The sheet's transition carries the first to the second.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SectorPair {
    pub sectors: [u32; 2],
    pub sheet: u32,
}

impl Atlas {
    /// Cuts the mesh open, and rewrites `rotations` for the common chart.
    pub fn new(topology: &Topology, rotations: &mut IdVec<Facet, Rotation>) -> Self {
        let Growth { turns, mut sectors, origins, same_sector, cut, .. } = Growth::new(topology, rotations);
        let turns: Vec<_> = turns.into_iter().map(Option::unwrap_or_default).collect();
        let (number, first) = same_sector.into_classes();
        sectors.par_iter_mut().for_each(|corners| *corners = corners.map(|sector| number[sector as usize]));
        let origins = first.iter().map(|&sector| origins[sector as usize]).collect();

        rotations.fill(Rotation::IDENTITY);
        let mut seams: IdVec<TetId, u8> = vec![0; sectors.len()].into();
        for &Seam { facet, twin, rotation } in &cut {
            (rotations[facet], rotations[twin]) = (rotation, rotation.inverse());
            for side in [facet, twin] {
                seams[side.tet()] |= 1 << side.apex();
            }
        }
        let mut atlas = Self { turns, sectors, origins, seams, sheets: Vec::new(), pairs: Vec::new() };
        atlas.gather_sheets(topology, &cut);
        atlas
    }

    /// Two cut facets with one rotation between the same two sectors have the same transition.
    fn gather_sheets(&mut self, topology: &Topology, cut: &[Seam]) {
        let mut same_sheet = Partition::new(2 * cut.len());
        let mut seen = FxHashMap::default();
        let mut pairs = Vec::new();
        for (index, &Seam { facet, twin, rotation }) in cut.iter().enumerate() {
            let (forward, backward) = (2 * index as u32, 2 * index as u32 + 1);
            for (here, there) in facet.corners().into_iter().zip(topology.matching_corners(facet, twin)) {
                let (from, to) = (self.sectors[facet.tet()][here], self.sectors[twin.tet()][there]);
                let (key, side) = ((from, to, rotation), forward).min(((to, from, rotation.inverse()), backward));
                let earlier = *seen.entry(key).or_insert_with(|| {
                    pairs.push(([key.0, key.1], side));
                    side
                });
                same_sheet.join(side, earlier);
                same_sheet.join(side ^ 1, earlier ^ 1);
            }
        }
        // Of a sheet's two sides, keep the one whose least member faces forward.
        let mut numbers = FxHashMap::default();
        for ([from, to], side) in pairs {
            let least = same_sheet.find(side);
            let sheet = *numbers.entry(least / 2).or_insert_with(|| {
                self.sheets.push(cut[least as usize / 2].rotation);
                self.sheets.len() as u32 - 1
            });
            let one_sided = least == same_sheet.find(side ^ 1);
            if least & 1 == 0 {
                self.pairs.push(SectorPair { sectors: [from, to], sheet });
            }
            if least & 1 == 1 || one_sided {
                self.pairs.push(SectorPair { sectors: [to, from], sheet });
            }
        }
    }

    pub fn vertex(&self, topology: &Topology, sector: u32) -> u32 {
        let origin = self.origins[sector as usize];
        topology.tets[origin.tet()][origin.apex()]
    }

    /// The sectors of each connected part.
    pub fn parts(&self) -> Vec<Range<usize>> {
        let is_first = |&sector: &usize| self.sectors[self.origins[sector].tet()].iter().all(|&s| s as usize >= sector);
        let starts: Vec<_> = (0..self.origins.len()).filter(is_first).chain([self.origins.len()]).collect();
        starts.windows(2).map(|pair| pair[0]..pair[1]).collect()
    }

    /// Turns each tet's chart to the common one.
    pub fn turn(&self, charts: &mut [Chart]) {
        let turned = charts.par_iter_mut().zip(&self.turns).filter(|(_, turn)| **turn != Rotation::IDENTITY);
        turned.for_each(|(chart, turn)| *chart = chart.map(|point| turn.apply(point)));
    }

    /// Checks that the tets around each vertex are connected through facets.
    pub fn check_stars(&self, topology: &Topology, vertex_count: usize) -> Result<(), SanitizeError> {
        let mut stars = Partition::new(self.origins.len());
        for pair in &self.pairs {
            stars.join(pair.sectors[0], pair.sectors[1]);
        }
        let mut seen = vec![false; vertex_count];
        let mut vertices = stars.into_classes().1.into_iter().map(|sector| self.vertex(topology, sector));
        let again = vertices.find(|&vertex| std::mem::replace(&mut seen[vertex as usize], true));
        again.map_or(Ok(()), |vertex| Err(SanitizeError::NonManifoldVertex { vertex }))
    }

    /// The rotation into each sector from the first one at its vertex. Where that depends on the way
    /// taken, as on a singular arc, some sector of the vertex has `None`.
    pub fn sector_turns(&self) -> Vec<Option<Rotation>> {
        let mut stars = Partition::new(self.origins.len());
        let mut open: Vec<_> = self.pairs.iter().filter(|pair| stars.join(pair.sectors[0], pair.sectors[1])).collect();
        let is_first = |sector| stars.find(sector) == sector;
        let mut turns: Vec<_> =
            (0..self.origins.len() as u32).map(is_first).map(|first| first.then_some(Rotation::IDENTITY)).collect();
        let ends =
            |pair: &SectorPair| (pair.sectors[0] as usize, pair.sectors[1] as usize, self.sheets[pair.sheet as usize]);
        while !open.is_empty() {
            open.retain(|pair| {
                let (from, to, rotation) = ends(pair);
                turns[to] = turns[to].or(turns[from].map(|turn| turn.then(rotation)));
                turns[from] = turns[from].or(turns[to].map(|turn| turn.then(rotation.inverse())));
                turns[to].is_none()
            });
        }
        for (from, to, rotation) in self.pairs.iter().map(ends) {
            turns[to] = turns[to].filter(|&turn| Some(turn) == turns[from].map(|turn| turn.then(rotation)));
        }
        turns
    }

    /// The position of each sector in the common chart, from `charts` that are turned already.
    pub fn place(&self, charts: &[Chart]) -> Vec<[f64; 3]> {
        let mut positions: Vec<[f64; 3]> = Vec::with_capacity(self.origins.len());
        for origin in &self.origins {
            let (sectors, chart) = (self.sectors[origin.tet()], &charts[origin.tet().index()]);
            let placed = (0..4).find(|&corner| (sectors[corner] as usize) < positions.len());
            positions.push(placed.map_or(chart[origin.apex()], |corner| {
                let shift = Vector3::from(positions[sectors[corner] as usize]) - Vector3::from(chart[corner]);
                (Vector3::from(chart[origin.apex()]) + shift).into()
            }));
        }
        positions
    }
}
