//! The surfaces of a mesh, as the judge measures them.

use crate::geometry::{TriangleTree, Vector};
use crate::mesh::{area_vector, edges_of, sorted};
use crate::shape::{PatchId, Shape};

/// How far apart two things are, and where.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Gap {
    pub distance: f64,
    pub place: Vector,
}

impl Gap {
    /// Without a `foot` it is infinite.
    pub(super) fn between(place: Vector, foot: Option<Vector>) -> Self {
        Self { distance: foot.map_or(f64::INFINITY, |foot| (foot - place).norm()), place }
    }

    /// The first, of equals.
    pub fn wider(self, other: Self) -> Self {
        if other.distance > self.distance { other } else { self }
    }
}

pub(super) struct Skin<'a> {
    pub points: &'a [[f64; 3]],
    pub outer: &'a [[u32; 4]],
    /// If these are unknown, the input's inner surfaces do not count.
    pub inner: Option<&'a [[u32; 4]]>,
    /// One quad in so many is probed.
    pub probed: usize,
}

impl<'a> Skin<'a> {
    pub fn new(points: &'a [[f64; 3]], outer: &'a [[u32; 4]], inner: Option<&'a [[u32; 4]]>) -> Self {
        Self { points, outer, inner, probed: 1 }
    }

    pub fn point(&self, vertex: u32) -> Vector {
        self.points[vertex as usize].into()
    }

    pub fn has_inside(&self) -> bool {
        self.inner.is_some()
    }

    pub fn covers(&self, shape: &Shape, patch: PatchId) -> bool {
        self.has_inside() || shape.patches[patch].on_boundary()
    }

    fn quads(&self) -> impl Iterator<Item = &[u32; 4]> {
        self.outer.iter().chain(self.inner.unwrap_or_default())
    }

    /// Each once.
    pub fn edges(&self) -> Vec<[u32; 2]> {
        let mut edges = Vec::from_iter(self.quads().flat_map(edges_of).map(sorted));
        edges.sort_unstable();
        edges.dedup();
        edges
    }

    /// Where flat faces are farthest from a curved surface: at their centres, and the middles of their edges.
    pub fn probes(&self) -> Vec<Vector> {
        let mut probes = Vec::new();
        for quad in self.quads().skip(self.probed / 2).step_by(self.probed) {
            probes.push(quad.map(|vertex| self.point(vertex)).iter().sum::<Vector>() / 4.0);
            // The quad across an edge has it the other way round.
            let edges = edges_of(quad).into_iter().filter(|[a, b]| a < b && self.probed == 1);
            probes.extend(edges.map(|[a, b]| (self.point(a) + self.point(b)) / 2.0));
        }
        probes
    }

    /// Two triangles for each quad.
    pub fn tree(&self) -> TriangleTree {
        TriangleTree::of_quads(self.points, self.quads().copied())
    }

    /// The unit normal of the quad that has this triangle of [`Self::tree`].
    pub fn normal(&self, triangle: u32) -> Vector {
        let number = triangle as usize / 2;
        let quad = self.outer.get(number).unwrap_or_else(|| &self.inner.unwrap_or_default()[number - self.outer.len()]);
        area_vector(self.points, quad).try_normalize(0.0).unwrap_or_default()
    }
}
