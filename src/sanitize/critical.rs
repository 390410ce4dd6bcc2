//! Finds the *critical* edges, which are the singular and the feature edges, by the angle around them in the map.

use std::f64::consts::{FRAC_1_PI, FRAC_PI_2, LN_2};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use nalgebra::Vector3;
use rayon::prelude::*;

use super::chart::{Chart, TET_EDGES, dihedral_angle, inward_normals};
use super::features::Marks;
use super::{Atlas, Facet, RUN, TetEdge, TetId, Topology};
use crate::geometry::Rotation;

/// A singular or a feature edge.
#[derive(Clone, Copy, Debug)]
pub(super) struct CriticalEdge {
    pub edge: TetEdge,
    pub kind: Kind,
}

/// What stays the same along a curve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Kind {
    /// The angle around the edge, in quarter turns.
    pub valence: u32,
    pub on_boundary: bool,
    pub is_feature: bool,
    /// The number of interior feature facets at the edge.
    pub feature_facets: u32,
}

impl Kind {
    pub fn is_singular(self) -> bool {
        self.valence != if self.on_boundary { 2 } else { 4 }
    }
}

/// A mesh whose charts are turned to the common one, with all that tells where critical edges can be.
pub(super) struct Survey<'a> {
    pub topology: &'a Topology,
    pub charts: &'a [Chart],
    pub boundary: &'a [Facet],
    pub marks: &'a Marks,
}

impl Survey<'_> {
    /// Angles are summed only around edges between two suspect vertices, which are few.
    pub fn critical_edges(&self, atlas: &Atlas, vertex_count: usize) -> Vec<CriticalEdge> {
        let suspect = self.suspect_vertices(atlas, vertex_count);
        let in_run = |(run, tets): (usize, &[[u32; 4]])| {
            let mut critical = Vec::new();
            for (tet, vertices) in (run * RUN..).zip(tets) {
                let suspects: u8 = (0..4).map(|corner| u8::from(suspect[vertices[corner] as usize]) << corner).sum();
                if suspects.count_ones() >= 2 {
                    let edges = TET_EDGES.into_iter().filter(|&[a, b, ..]| suspects >> a & suspects >> b & 1 == 1);
                    critical.extend(edges.filter_map(|corners| self.inspect(TetId::from(tet), corners)));
                }
            }
            critical
        };
        self.topology.tets.par_chunks(RUN).enumerate().flat_map_iter(in_run).collect()
    }

    /// Any other vertex is interior, no way round it rotates, and its tets cover each direction once.
    fn suspect_vertices(&self, atlas: &Atlas, vertex_count: usize) -> Vec<bool> {
        const GENERIC: [f64; 3] = [1.0, LN_2, FRAC_1_PI];
        let turns = atlas.sector_turns();
        let covers: Vec<_> = (0..vertex_count).map(|_| AtomicU32::new(0)).collect();
        (&*self.topology.tets, &*atlas.sectors, self.charts).into_par_iter().for_each(|(tet, sectors, chart)| {
            let normals = inward_normals(chart);
            let exits =
                |ray: [f64; 3]| (0..4).map(|k| u8::from(normals[k].dot(&Vector3::from(ray)) <= 0.0) << k).sum::<u8>();
            let unturned = exits(GENERIC);
            for corner in 0..4 {
                let turn = turns[sectors[corner] as usize].filter(|&turn| turn != Rotation::IDENTITY);
                if turn.map_or(unturned, |turn| exits(turn.apply(GENERIC))) == 1 << corner {
                    covers[tet[corner] as usize].fetch_add(1, Relaxed);
                }
            }
        });
        let mut suspect: Vec<_> = covers.into_iter().map(|count| count.into_inner() != 1).collect();
        let on_walls = self.boundary.iter().chain(&self.marks.facets).flat_map(|&facet| self.topology.vertices(facet));
        let twisted = (0..).zip(turns).filter(|(_, turn)| turn.is_none());
        let twisted = twisted.map(|(sector, _)| atlas.vertex(self.topology, sector));
        on_walls.chain(twisted).chain(self.marks.edge_vertices()).for_each(|vertex| suspect[vertex as usize] = true);
        suspect
    }

    /// The edge, if it is critical and if this tet answers for it: the first of a ring, or
    /// the first end of a fan on the boundary.
    fn inspect(&self, tet: TetId, [a, b, c, d]: [usize; 4]) -> Option<CriticalEdge> {
        let topology = self.topology;
        let ends = [a, b].map(|corner| topology.tets[tet][corner]);
        // Turn right-handed about the edge from its lesser vertex, so that a fan has one start.
        let start = Facet::new(tet, if ends[0] < ends[1] { d } else { c });
        let on_boundary = topology.twins[start].is_none();
        let leads_on = |exit: Facet| topology.twins[exit].is_some_and(|next| next.tet() >= tet);
        if !on_boundary && !topology.fan(start, ends).all(leads_on) {
            return None;
        }

        let (mut angle, mut feature_facets, mut between_features) = (0.0, 0, 0.0);
        for exit in topology.fan(start, ends) {
            let corners = ends.map(|vertex| topology.corner_of(exit.tet(), vertex));
            angle += dihedral_angle(&self.charts[exit.tet().index()], corners);
            if self.marks.has_facet(exit) {
                feature_facets += 1;
                between_features = angle - between_features;
            }
        }
        let quarters = |angle: f64| (angle / FRAC_PI_2).round() as u32;
        let valence = quarters(angle);
        let inside_feature = !on_boundary && valence == 4 && feature_facets == 2 && quarters(between_features) == 2;
        let is_feature = self.marks.has_edge(ends) || (feature_facets > 0 && !inside_feature);
        let kind = Kind { valence, on_boundary, is_feature, feature_facets };
        (is_feature || kind.is_singular())
            .then_some(CriticalEdge { edge: TetEdge { tet, corners: [a as u8, b as u8] }, kind })
    }
}
