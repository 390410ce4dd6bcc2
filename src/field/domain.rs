//! A tet mesh that is ready for a map: oriented, with its features located.

use rustc_hash::FxHashSet;

use crate::geometry::Vector;
use crate::mesh::{Features, TetMesh, sorted};
use crate::sanitize::chart::{Chart, TET_EDGES, volume};
use crate::sanitize::{self, Facet, SanitizeError, TetEdge, TetId, Topology};

#[derive(Clone)]
pub(super) struct Domain {
    pub points: Vec<[f64; 3]>,
    /// Its tets are ordered alike, and each connected part has a positive volume.
    pub topology: Topology,
    pub features: Features,
    /// The input's tet that each tet lies in.
    pub parents: Vec<u32>,
}

impl Domain {
    /// Tets keep their numbers. Those that are listed the other way round get their first two corners swapped.
    pub fn new(mesh: &TetMesh, features: &Features) -> Result<Self, SanitizeError> {
        sanitize::check_mesh(mesh)?;
        let (points, parents) = (mesh.points.clone(), (0..mesh.tets.len() as u32).collect());
        let topology = Topology::new(mesh.tets.clone(), points.len())?;
        let mut domain = Self { points, topology, features: features.clone(), parents };
        let swaps = domain.swaps()?;
        if swaps.contains(&true) {
            let order = |(&[a, b, c, d], swap): (&[u32; 4], bool)| if swap { [b, a, c, d] } else { [a, b, c, d] };
            domain.topology = Topology::new(mesh.tets.iter().zip(swaps).map(order).collect(), mesh.points.len())?;
        }
        domain.topology.manifold_boundary()?;
        Ok(domain)
    }

    /// Neighbours decide and not each tet's own sign, since some may be flat or inverted in space.
    fn swaps(&self) -> Result<Vec<bool>, SanitizeError> {
        let topology = &self.topology;
        let mut swaps: Vec<Option<bool>> = vec![None; topology.tets.len()];
        for first in topology.tets.ids() {
            if swaps[first.index()].is_some() {
                continue;
            }
            swaps[first.index()] = Some(false);
            let (mut part, mut done, mut total) = (vec![(first, false)], 0, 0.0);
            while let Some(&(tet, swap)) = part.get(done) {
                done += 1;
                total += if swap { -1.0 } else { 1.0 } * volume(&self.corners(tet));
                for facet in (0..4).map(|apex| Facet::new(tet, apex)) {
                    let Some(twin) = topology.twins[facet] else { continue };
                    let next = swap == topology.are_opposed(facet, twin);
                    match swaps[twin.tet().index()].replace(next) {
                        None => part.push((twin.tet(), next)),
                        Some(known) if known == next => {}
                        Some(_) => return Err(SanitizeError::Fold { tets: [tet.index(), twin.tet().index()] }),
                    }
                }
            }
            part.into_iter().for_each(|(tet, swap)| swaps[tet.index()] = Some(swap != (total < 0.0)));
        }
        Ok(swaps.into_iter().flatten().collect())
    }

    pub fn point(&self, vertex: u32) -> Vector {
        self.points[vertex as usize].into()
    }

    pub fn corners(&self, tet: TetId) -> Chart {
        self.topology.tets[tet].map(|vertex| self.points[vertex as usize])
    }

    pub fn centre(&self, tet: TetId) -> [f64; 3] {
        (self.corners(tet).into_iter().map(Vector::from).sum::<Vector>() / 4.0).into()
    }

    /// The facets that a map must align: the boundary, and the feature faces from one side.
    pub fn surface(&self) -> Vec<Facet> {
        let faces: FxHashSet<[u32; 3]> = self.features.faces.iter().map(|&face| sorted(face)).collect();
        let is_marked = |facet: Facet| faces.contains(&sorted(self.topology.vertices(facet)));
        let twins = &self.topology.twins;
        twins.ids().filter(|&facet| twins[facet].is_none_or(|twin| facet < twin && is_marked(facet))).collect()
    }

    /// Each feature edge, in one of its tets.
    pub fn feature_edges(&self) -> Vec<TetEdge> {
        let mut open: FxHashSet<[u32; 2]> = self.features.edges.iter().map(|&edge| sorted(edge)).collect();
        self.topology.tets.ids().flat_map(tet_edges).filter(|&edge| open.remove(&sorted(self.ends(edge)))).collect()
    }

    pub fn ends(&self, edge: TetEdge) -> [u32; 2] {
        edge.corners.map(|corner| self.topology.tets[edge.tet][usize::from(corner)])
    }
}

pub(super) fn tet_edges(tet: TetId) -> [TetEdge; 6] {
    TET_EDGES.map(|[a, b, ..]| TetEdge { tet, corners: [a as u8, b as u8] })
}
