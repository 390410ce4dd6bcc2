//! Points inside the hexes of a coarse mesh, which follow the shape where the mesh only cuts across it.
//!
//! This is transfinite interpolation (Gordon and Hall 1973). A point on an edge is projected onto that edge's anchor.
//! A point on a face takes a blend of the shifts of the four edges, and is projected in turn. A point inside takes a
//! blend of the shifts of all edges and faces. So a layer under a curved patch bends with it.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::AnchoredMesh;
use crate::geometry::{Vector, other_axes};
use crate::mesh::{edges_of, sorted};
use crate::shape::{Anchor, Shape};

/// What the points of an edge or a face may lie on. They take the nearest.
type Choices = SmallVec<[Anchor; 2]>;

pub(crate) struct Blend {
    edges: FxHashMap<[u32; 2], Choices>,
    quads: FxHashMap<[u32; 4], Choices>,
}

/// The vertices of a hex by their coordinates, 0 or 1 along each axis: those at `[x, y, z]` are at `x + 2y + 4z`.
type Cell = [u32; 8];

impl Blend {
    pub fn new(mesh: &AnchoredMesh) -> Self {
        // A released vertex may have gone over to another patch, and the way to it leads over both.
        let add = |choices: &mut Choices, patch: Anchor, vertices: &[u32]| {
            let others = vertices.iter().map(|&vertex| mesh.anchors[vertex as usize]);
            for anchor in others.filter(|anchor| anchor.dimension() == 2).chain([patch]) {
                choices.extend((!choices.contains(&anchor)).then_some(anchor));
            }
        };
        let mut blend = Self { edges: FxHashMap::default(), quads: FxHashMap::default() };
        for &(quad, patch) in &mesh.quads {
            add(blend.quads.entry(sorted(quad)).or_default(), Anchor::Patch(patch), &quad);
            for edge in edges_of(&quad) {
                add(blend.edges.entry(sorted(edge)).or_default(), Anchor::Patch(patch), &edge);
            }
        }
        for &(edge, curve) in &mesh.edges {
            if edge.iter().all(|&vertex| mesh.anchors[vertex as usize].dimension() < 2) {
                blend.edges.insert(sorted(edge), [Anchor::Curve(curve)].into_iter().collect());
            }
        }
        blend
    }

    /// The point at `place` in a hex of `mesh`, and its anchor. The coordinates of `place` run from 0 to 1.
    pub fn at(&self, mesh: &AnchoredMesh, shape: &Shape, cell: &Cell, place: [f64; 3]) -> (Vector, Anchor) {
        let open: SmallVec<[usize; 3]> = (0..3).filter(|&axis| place[axis] > 0.0 && place[axis] < 1.0).collect();
        let base: usize = (0..3).map(|axis| usize::from(place[axis] >= 1.0) << axis).sum();
        let shift = |place: [f64; 3]| self.at(mesh, shape, cell, place).0 - trilinear(mesh, cell, place);
        // The shift at both ends of an axis, blended along it.
        let across = |axis: usize, place: [f64; 3], shift: &dyn Fn([f64; 3]) -> Vector| {
            let [low, high] =
                [0.0, 1.0].map(|end| shift(std::array::from_fn(|k| if k == axis { end } else { place[k] })));
            low.lerp(&high, place[axis])
        };
        let mut point = trilinear(mesh, cell, place);
        let choices = match open[..] {
            [] => return (mesh.point(cell[base]), mesh.anchors[cell[base] as usize]),
            [u] => self.edges.get(&sorted([cell[base], cell[base | 1 << u]])),
            _ if cell.iter().all(|&vertex| mesh.anchors[vertex as usize] == Anchor::Free) => None,
            [u, v] => {
                point += across(u, place, &shift) + across(v, place, &shift);
                self.quads.get(&sorted([0, 1 << u, 1 << v, 1 << u | 1 << v].map(|step| cell[base | step])))
            }
            _ => {
                for axis in 0..3 {
                    let [u, v] = other_axes(axis);
                    point += across(axis, place, &shift) - across(u, place, &|place| across(v, place, &shift));
                }
                None
            }
        };
        let is_held = |&vertex: &u32| mesh.anchors[vertex as usize].dimension() < 2;
        match choices.map_or(&[][..], |choices| choices) {
            // Only a vertex on a curve can be off the patch of its quad.
            &[anchor] if shape.is_flat(anchor) && !cell.iter().any(is_held) => (point, anchor),
            choices => shape
                .nearest_of(choices.iter().copied(), point)
                .map_or((point, Anchor::Free), |(anchor, foot)| (foot, anchor)),
        }
    }
}

fn trilinear(mesh: &AnchoredMesh, cell: &Cell, [x, y, z]: [f64; 3]) -> Vector {
    // Unlike `lerp`, this leaves a coordinate exactly as it is if both ends have it.
    let between = |a: Vector, b: Vector, share: f64| if share == 1.0 { b } else { a + (b - a) * share };
    let [a, b, c, d] = [0, 2, 4, 6].map(|low| between(mesh.point(cell[low]), mesh.point(cell[low + 1]), x));
    between(between(a, b, y), between(c, d, y), z)
}
