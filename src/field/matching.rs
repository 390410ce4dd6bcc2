//! The rotation between the frames at the two ends of each edge.
//!
//! Where these do not cancel round a triangle, a singular curve pierces it. In a hex mesh such a curve has a quarter
//! turn about an axis; anything else is *compound*. Changing one edge's rotation lifts a curve over that edge. So
//! curves are pulled straight and compound ones apart, each edge in turn taking the rotation that costs least.

use std::collections::BTreeSet;

use nalgebra::Matrix3;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::domain::Domain;
use super::graph::Graph;
use super::naming::matrix;
use super::quartic::Frame;
use super::surface::Surface;
use crate::geometry::Rotation;
use crate::mesh::{edges_of, sorted};
use crate::sanitize::TetId;

/// The cost of a compound triangle, where that of a pierced one is 1.
const COMPOUND: f64 = 5.0;
/// The cost of a misfit between two frames, for each unit of 2 − 2 cos(angle).
const MISFIT: f64 = 1.5;
const PASSES: usize = 8;
/// Compound triangles that are left are shaken so often, with random costs up to this.
const SHAKES: usize = 60;
const SHAKING: f64 = 6.0;

pub(super) struct Matching<'a> {
    domain: &'a Domain,
    graph: &'a Graph,
    frames: &'a [Frame],
    /// For each edge of the surface by its sorted ends, axes at the two that must be matched.
    required: FxHashMap<[u32; 2], SmallVec<[[usize; 2]; 3]>>,
    /// For each slot of the graph.
    rotations: Vec<Rotation>,
    matrices: Vec<(Rotation, Matrix3<f64>)>,
}

impl<'a> Matching<'a> {
    pub fn new(domain: &'a Domain, graph: &'a Graph, surface: &Surface, frames: &'a [Frame]) -> Self {
        let mut required: FxHashMap<[u32; 2], SmallVec<[[usize; 2]; 3]>> = FxHashMap::default();
        for (vertices, axes) in &surface.normals {
            for ends in [[0, 1], [0, 2], [1, 2]] {
                required.entry(ends.map(|end| vertices[end])).or_default().push(ends.map(|end| axes[end]));
            }
        }
        surface.tangents.iter().for_each(|(&ends, &axes)| required.entry(ends).or_default().push(axes));
        let rotations = vec![Rotation::IDENTITY; graph.neighbours.len()];
        let matrices = Rotation::all().map(|rotation| (rotation, matrix(rotation))).collect();
        let mut matching = Self { domain, graph, frames, required, rotations, matrices };
        for from in 0..frames.len() as u32 {
            for &to in graph.neighbours[graph.slots(from)].iter().filter(|&&to| to > from) {
                matching.choose([from, to], |_| 0.0);
            }
        }
        matching
    }

    /// From the axes at a vertex to those at itself or a neighbour.
    pub fn rotation(&self, from: u32, to: u32) -> Rotation {
        if from == to { Rotation::IDENTITY } else { self.rotations[self.graph.slot(from, to)] }
    }

    fn holonomy(&self, [a, b, c]: [u32; 3]) -> Rotation {
        self.rotation(a, b).then(self.rotation(b, c)).then(self.rotation(c, a))
    }

    /// Shortens the singular curves. Returns the triangles that they pierce, or else a compound one that is left.
    pub fn straighten(&mut self) -> Result<Vec<[u32; 3]>, [u32; 3]> {
        let topology = &self.domain.topology;
        let facets = topology.twins.ids().filter(|&facet| topology.twins[facet].is_none_or(|twin| facet < twin));
        let triangles = facets.map(|facet| sorted(topology.vertices(facet)));
        let mut pierced: BTreeSet<[u32; 3]> = triangles.filter(|&it| self.holonomy(it) != Rotation::IDENTITY).collect();
        self.descend(&mut pierced);
        let mut random = fastrand::Rng::with_seed(0);
        for _ in 0..SHAKES {
            for edge in self.compound(&pierced).iter().flat_map(edges_of) {
                self.improve(sorted(edge), &mut pierced, || SHAKING * random.f64());
            }
        }
        self.descend(&mut pierced);
        self.compound(&pierced).first().map_or(Ok(pierced.into_iter().collect()), |&triangle| Err(triangle))
    }

    fn compound(&self, pierced: &BTreeSet<[u32; 3]>) -> Vec<[u32; 3]> {
        pierced.iter().copied().filter(|&triangle| cost(self.holonomy(triangle)) == COMPOUND).collect()
    }

    fn descend(&mut self, pierced: &mut BTreeSet<[u32; 3]>) {
        for _ in 0..PASSES {
            let edges: BTreeSet<[u32; 2]> = pierced.iter().flat_map(edges_of).map(sorted).collect();
            if edges.into_iter().filter(|&edge| self.improve(edge, pierced, || 0.0)).count() == 0 {
                break;
            }
        }
    }

    /// Gives an edge its best rotation, with some `noise` in the costs. Tells whether that is a new one.
    fn improve(&mut self, [a, b]: [u32; 2], pierced: &mut BTreeSet<[u32; 3]>, mut noise: impl FnMut() -> f64) -> bool {
        let tets = self.graph.stars.around(a).iter().map(|&tet| self.domain.topology.tets[TetId::from(tet as usize)]);
        let ring: BTreeSet<u32> =
            tets.filter(|tet| tet.contains(&b)).flatten().filter(|&it| it != a && it != b).collect();
        let detours: Vec<Rotation> = ring.iter().map(|&c| self.rotation(b, c).then(self.rotation(c, a))).collect();
        let before = self.rotation(a, b);
        self.choose([a, b], |rotation| detours.iter().map(|&back| cost(rotation.then(back))).sum::<f64>() + noise());
        for triangle in ring.into_iter().map(|c| sorted([a, b, c])) {
            match self.holonomy(triangle) {
                Rotation::IDENTITY => pierced.remove(&triangle),
                _ => pierced.insert(triangle),
            };
        }
        self.rotation(a, b) != before
    }

    /// Gives an edge the rotation for which the misfit and `extra` cost least, of those that the surface allows.
    fn choose(&mut self, [a, b]: [u32; 2], mut extra: impl FnMut(Rotation) -> f64) {
        let exact = self.frames[b as usize].transpose() * self.frames[a as usize];
        let required = self.required.get(&[a, b]).map_or(&[][..], |pairs| pairs);
        let allowed = self.matrices.iter().filter(|(it, _)| required.iter().all(|&[from, to]| it.axis(from) == to));
        let costs = allowed.map(|(rotation, matrix)| (*rotation, extra(*rotation) - MISFIT * matrix.dot(&exact)));
        let best = costs.min_by(|x, y| x.1.total_cmp(&y.1)).map_or(Rotation::IDENTITY, |(rotation, _)| rotation);
        self.rotations[self.graph.slot(a, b)] = best;
        self.rotations[self.graph.slot(b, a)] = best.inverse();
    }
}

/// That of a triangle or an edge with this rotation round it.
pub(super) fn cost(holonomy: Rotation) -> f64 {
    let twice = holonomy.then(holonomy);
    match holonomy {
        Rotation::IDENTITY => 0.0,
        _ if twice != Rotation::IDENTITY && twice.then(twice) == Rotation::IDENTITY => 1.0,
        _ => COMPOUND,
    }
}
