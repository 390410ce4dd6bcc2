//! Chains critical edges into curves, and gathers facets into patches.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::FxHashSet;

use super::critical::{CriticalEdge, Kind};
use super::features::Marks;
use super::{Facet, TetEdge, TetId, Topology};
use crate::geometry::{Direction, IdVec, Rotation, minus};
use crate::shape::{CornerId, Curve, CurveId, MaterialId, Patch, PatchId, Shape, Sides};

/// An exact map, with the elements that its shape is made of.
pub(super) struct Shaper<'a> {
    pub topology: &'a Topology,
    pub charts: &'a super::map::Charts,
    pub rotations: &'a IdVec<Facet, Rotation>,
    pub critical: &'a [CriticalEdge],
    pub marks: &'a Marks,
}

impl Shaper<'_> {
    fn ends(&self, edge: TetEdge) -> [u32; 2] {
        edge.corners.map(|corner| self.topology.tets[edge.tet][usize::from(corner)])
    }

    /// A critical edge, pointing away from `vertex`.
    fn leaving(&self, number: usize, vertex: u32) -> TetEdge {
        let mut edge = self.critical[number].edge;
        if self.ends(edge)[0] != vertex {
            edge.corners.reverse();
        }
        edge
    }

    fn direction(&self, edge: TetEdge) -> Direction {
        let [from, to] = edge.corners.map(|corner| self.charts.corner(edge.tet, corner.into()));
        let along = minus(to, from);
        let axis = along.iter().position(|&x| x != 0).unwrap_or_default();
        Direction::new(axis, along[axis] > 0)
    }

    /// Whether two edges leave `vertex` in opposite directions, compared through the tets around it.
    fn is_straight(&self, vertex: u32, [first, second]: [TetEdge; 2]) -> bool {
        let mut reached = FxHashSet::from_iter([first.tet]);
        let mut queue = VecDeque::from([(first.tet, self.direction(first))]);
        while let Some((tet, direction)) = queue.pop_front() {
            if tet == second.tet {
                return direction == -self.direction(second);
            }
            let around = Facet::new(tet, self.topology.corner_of(tet, vertex)).corners();
            for facet in around.map(|apex| Facet::new(tet, apex)) {
                if let Some(twin) = self.topology.twins[facet].filter(|twin| reached.insert(twin.tet())) {
                    queue.push_back((twin.tet(), self.rotations[facet].turn(direction)));
                }
            }
        }
        false
    }

    /// Adds the corners and curves to `shape`, and returns where they are in the mesh.
    pub fn curves(&self, shape: &mut Shape) -> (IdVec<CornerId, TetId>, IdVec<CurveId, Vec<TetEdge>>) {
        let mut edges_at: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
        for (index, it) in self.critical.iter().enumerate() {
            self.ends(it.edge).into_iter().for_each(|vertex| edges_at.entry(vertex).or_default().push(index));
        }
        let corners = self.corners(&edges_at);
        shape.corners = corners.keys().copied().collect();
        shape.feature_vertices = self.marks.vertices.iter().map(|&(vertex, _)| vertex).collect();

        let mut curve_edges = IdVec::default();
        let mut used = vec![false; self.critical.len()];
        // Curves that start at no corner are closed.
        for &start in corners.keys().chain(edges_at.keys()) {
            for &first in edges_at.get(&start).into_iter().flatten() {
                let (mut vertices, mut edges, mut number) = (vec![start], Vec::new(), first);
                while !std::mem::replace(&mut used[number], true) {
                    let edge = self.leaving(number, vertices[edges.len()]);
                    let end = self.ends(edge)[1];
                    vertices.push(end);
                    edges.push(edge);
                    if !corners.contains_key(&end) {
                        number = edges_at[&end].iter().sum::<usize>() - number;
                    }
                }
                if !edges.is_empty() {
                    let Kind { valence, on_boundary, is_feature, .. } = self.critical[first].kind;
                    shape.curves.push(Curve { vertices, valence, on_boundary, is_feature });
                    curve_edges.push(edges);
                }
            }
        }
        (corners.into_values().collect(), curve_edges)
    }

    /// Each corner's vertex, with a tet at it.
    fn corners(&self, edges_at: &BTreeMap<u32, Vec<usize>>) -> BTreeMap<u32, TetId> {
        let on_feature_face: FxHashSet<_> = self.marks.facets.iter().flat_map(|&f| self.topology.vertices(f)).collect();
        let passes_through = |vertex: u32, critical: &[usize]| {
            let &[a, b] = critical else { return false };
            let kind = self.critical[a].kind;
            let pierces = kind.feature_facets == 0 && on_feature_face.contains(&vertex);
            kind == self.critical[b].kind
                && !pierces
                && self.is_straight(vertex, [a, b].map(|c| self.leaving(c, vertex)))
        };
        let ends = edges_at.iter().filter(|&(&vertex, critical)| !passes_through(vertex, critical));
        let ends = ends.map(|(&vertex, critical)| (vertex, self.critical[critical[0]].edge.tet));
        ends.chain(self.marks.vertices.iter().copied()).collect()
    }

    /// Adds the patches to `shape`, and returns their facets.
    pub fn patches(&self, boundary: &[Facet], shape: &mut Shape) -> IdVec<PatchId, Vec<Facet>> {
        let topology = self.topology;
        let both_ways = |[a, b]: [u32; 2]| [[a, b], [b, a]];
        let borders: FxHashSet<_> = self.critical.iter().flat_map(|it| both_ways(self.ends(it.edge))).collect();
        let mut taken = vec![false; topology.twins.len()];
        let mut take = |facet: Facet| {
            let first_side = topology.twins[facet].map_or(facet, |twin| twin.min(facet));
            !std::mem::replace(&mut taken[first_side.index()], true)
        };
        let is_wall = |&facet: &Facet| topology.twins[facet].is_none() || self.marks.has_facet(facet);

        let mut patch_facets = IdVec::default();
        for &seed in boundary.iter().chain(&self.marks.facets) {
            if !take(seed) {
                continue;
            }
            let (mut facets, mut triangles) = (vec![seed], Vec::new());
            while let Some(&facet) = facets.get(triangles.len()) {
                let [a, b, c] = topology.vertices(facet);
                triangles.push([a, b, c]);
                for edge in [[a, b], [b, c], [c, a]].into_iter().filter(|edge| !borders.contains(edge)) {
                    facets.extend(topology.fan(facet, edge).find(is_wall).filter(|&next| take(next)));
                }
            }
            let material = MaterialId::from(0);
            let sides = Sides { behind: material, ahead: topology.twins[seed].map(|_| material) };
            shape.patches.push(Patch { triangles, faces: Vec::new(), sides });
            patch_facets.push(facets);
        }
        patch_facets
    }
}
