//! Points inside the hexes of a coarse mesh, which follow the shape where the mesh only cuts across it.
//!
//! This is transfinite interpolation (Gordon and Hall 1973). A point on an edge is projected onto that edge's anchor.
//! A point on a face takes a blend of the shifts of the four edges, and is projected in turn. A point inside takes a
//! blend of the shifts of all edges and faces. So a layer under a curved patch bends with it.

use nalgebra::Matrix3;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::AnchoredMesh;
use super::bows::{Hold, bows};
use crate::geometry::{Vector, other_axes};
use crate::mesh::{edges_of, sorted};
use crate::shape::{Anchor, Shape};

/// What the points of an edge or a face may lie on. They take the nearest.
type Choices = SmallVec<[Anchor; 2]>;

pub(crate) struct Blend {
    edges: FxHashMap<[u32; 2], Choices>,
    quads: FxHashMap<[u32; 4], Choices>,
    bows: FxHashMap<[u32; 2], Vector>,
    /// Whether each vertex has an edge that may not be straight.
    is_bent: Vec<bool>,
}

/// The vertices of a hex by their coordinates, 0 or 1 along each axis: those at `[x, y, z]` are at `x + 2y + 4z`.
type Cell = [u32; 8];

impl Blend {
    pub fn new(mesh: &AnchoredMesh, shape: &Shape) -> Self {
        let anchor = |vertex: u32| mesh.anchors[vertex as usize];
        // A released vertex may have gone over to another curve or patch, and the way to it leads over both.
        let add = |choices: &mut Choices, own: Anchor, vertices: &[u32]| {
            let others = vertices.iter().map(|&vertex| shape.round(anchor(vertex), own.dimension()));
            for anchor in others.filter(|others| !others.contains(&own)).flatten().chain([own]) {
                choices.extend((!choices.contains(&anchor)).then_some(anchor));
            }
        };
        let is_within =
            |vertices: &[u32], dimension: usize| vertices.iter().all(|&it| anchor(it).dimension() <= dimension);
        let mut edges = FxHashMap::<[u32; 2], Choices>::default();
        let mut quads = FxHashMap::<[u32; 4], Choices>::default();
        for &(quad, patch) in &mesh.quads {
            if is_within(&quad, 2) {
                add(quads.entry(sorted(quad)).or_default(), Anchor::Patch(patch), &quad);
            }
            for edge in edges_of(&quad).into_iter().filter(|edge| is_within(edge, 2)) {
                add(edges.entry(sorted(edge)).or_default(), Anchor::Patch(patch), &edge);
            }
        }
        for &(edge, curve) in mesh.edges.iter().filter(|(edge, _)| is_within(edge, 1)) {
            let mut choices = Choices::new();
            add(&mut choices, Anchor::Curve(curve), &edge);
            edges.insert(sorted(edge), choices);
        }
        let is_bent = mesh.anchors.iter().map(|&anchor| anchor != Anchor::Free).collect();
        Self { edges, quads, bows: FxHashMap::default(), is_bent }
    }

    /// Lets the edges near curved surfaces bend too.
    pub fn with_bows(mut self, mesh: &AnchoredMesh, shape: &Shape) -> Self {
        let hold = |edge: [u32; 2]| -> Hold {
            let middle = (mesh.point(edge[0]) + mesh.point(edge[1])) / 2.0;
            let (foot, across) = match self.edges.get(&edge).map_or(&[][..], |choices| choices) {
                [] => (middle, Matrix3::zeros()),
                &[patch @ Anchor::Patch(_)] => shape.foot(patch, middle),
                all => (shape.nearest_of(all.iter().copied(), middle).map_or(middle, |it| it.1), Matrix3::identity()),
            };
            (across * (foot - middle), across)
        };
        self.bows = bows(mesh, hold);
        self.bows.keys().flatten().for_each(|&vertex| self.is_bent[vertex as usize] = true);
        self
    }

    /// The point at `place` in a hex of `mesh`, and its anchor. The coordinates of `place` run from 0 to 1.
    pub fn at(&self, mesh: &AnchoredMesh, shape: &Shape, cell: &Cell, place: [f64; 3]) -> (Vector, Anchor) {
        let open: SmallVec<[usize; 3]> = (0..3).filter(|&axis| place[axis] > 0.0 && place[axis] < 1.0).collect();
        let base: usize = (0..3).map(|axis| usize::from(place[axis] >= 1.0) << axis).sum();
        let probe = Probe { blend: self, mesh, shape, cell, place };
        let (point, choices) = match open[..] {
            [] => return (mesh.point(cell[base]), mesh.anchors[cell[base] as usize]),
            _ if !cell.iter().any(|&vertex| self.is_bent[vertex as usize]) => (probe.straight(0, 0b111), &[][..]),
            [u] => probe.on_edge(u, base),
            [u, v] => probe.on_face([u, v], base, |axis, base| probe.edge_shift(axis, base)),
            _ => (probe.inside(), &[][..]),
        };
        let is_held = |&vertex: &u32| mesh.anchors[vertex as usize].dimension() < 2;
        match choices {
            // Only a vertex on a curve can be off the patch of its quad.
            &[anchor] if shape.is_flat(anchor) && !cell.iter().any(is_held) => (point, anchor),
            _ => shape.nearest_of(choices.iter().copied(), point).map_or((point, Anchor::Free), |it| (it.1, it.0)),
        }
    }
}

/// A place in a cell. Each edge or face of the cell is named by its axes, and by its lowest vertex, the `base`.
struct Probe<'a> {
    blend: &'a Blend,
    mesh: &'a AnchoredMesh,
    shape: &'a Shape,
    cell: &'a Cell,
    place: [f64; 3],
}

impl<'a> Probe<'a> {
    /// The point on the straight edge, face or cell along the `axes`, which are given as bits.
    fn straight(&self, base: usize, axes: usize) -> Vector {
        let Some(axis) = axes.checked_ilog2() else { return self.mesh.point(self.cell[base]) };
        let [low, high] = [base, base | 1 << axis].map(|base| self.straight(base, axes ^ 1 << axis));
        // Unlike `lerp`, this leaves a coordinate exactly as it is if both ends have it.
        if self.place[axis as usize] == 1.0 { high } else { low + (high - low) * self.place[axis as usize] }
    }

    /// The point before it is projected, and what it is projected onto.
    fn on_edge(&self, axis: usize, base: usize) -> (Vector, &'a [Anchor]) {
        let edge = sorted([self.cell[base], self.cell[base | 1 << axis]]);
        let bow = self.blend.bows.get(&edge).copied().unwrap_or_default();
        let point = self.straight(base, 1 << axis) + 4.0 * self.place[axis] * (1.0 - self.place[axis]) * bow;
        (point, self.blend.edges.get(&edge).map_or(&[], |choices| choices))
    }

    fn on_face(
        &self,
        [u, v]: [usize; 2],
        base: usize,
        shift: impl Fn(usize, usize) -> Vector,
    ) -> (Vector, &'a [Anchor]) {
        let across =
            |along: usize, axis: usize| shift(along, base).lerp(&shift(along, base | 1 << axis), self.place[axis]);
        let quad = sorted([0, 1 << u, 1 << v, 1 << u | 1 << v].map(|step| self.cell[base | step]));
        let point = self.straight(base, 1 << u | 1 << v) + across(u, v) + across(v, u);
        (point, self.blend.quads.get(&quad).map_or(&[], |choices| choices))
    }

    fn edge_shift(&self, axis: usize, base: usize) -> Vector {
        self.projected(self.on_edge(axis, base)) - self.straight(base, 1 << axis)
    }

    fn projected(&self, (point, choices): (Vector, &[Anchor])) -> Vector {
        match choices {
            &[anchor] if self.shape.is_flat(anchor) => point,
            _ => self.shape.nearest_of(choices.iter().copied(), point).map_or(point, |(_, foot)| foot),
        }
    }

    fn inside(&self) -> Vector {
        let mut shifts = [[Vector::zeros(); 8]; 3];
        for (axis, base) in (0..3).flat_map(|axis| (0..8).map(move |base| (axis, base))) {
            if base & 1 << axis == 0 {
                shifts[axis][base] = self.edge_shift(axis, base);
            }
        }
        let mut point = self.straight(0, 0b111);
        for axis in 0..3 {
            let [u, v] = other_axes(axis);
            let [low, high] = [0, 1 << axis].map(|base| {
                let on_face = self.on_face([u, v], base, |axis, base| shifts[axis][base]);
                self.projected(on_face) - self.straight(base, 1 << u | 1 << v)
            });
            let [near, far] =
                [0, 1 << u].map(|base| shifts[axis][base].lerp(&shifts[axis][base | 1 << v], self.place[v]));
            point += low.lerp(&high, self.place[axis]) - near.lerp(&far, self.place[u]);
        }
        point
    }
}
