//! The nearest point of a patch, a curve or a corner, and what lies next to each.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use nalgebra::Matrix3;
use rayon::prelude::*;
use smallvec::{SmallVec, smallvec};

use super::curved::Piece;
use super::{Anchor, CornerId, Curve, CurveId, Patch, PatchId, Shape};
use crate::geometry::{Bounds, BoxTree, IdVec, Vector, closest_on_triangle, lazily};
use crate::mesh::{edges_of, links, sorted};

/// Directions that differ by less than this many radians differ by rounding.
const PARALLEL: f64 = 1e-9;
/// A piece with one direction near all its corners has it everywhere.
const PROBES: [[f64; 3]; 3] = [[0.8, 0.1, 0.1], [0.1, 0.8, 0.1], [0.1, 0.1, 0.8]];

/// Finds the nearest of many pieces.
#[derive(Clone, Debug)]
pub(crate) struct Pieces {
    pub pieces: Vec<Piece>,
    tree: BoxTree,
    /// Whether all lie in one plane, or on one line.
    is_flat: bool,
    /// Whether any is not the triangle of its corners.
    is_curved: bool,
}

/// The nearest point of some pieces.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Foot {
    pub piece: usize,
    pub point: Vector,
    /// Barycentric, in the piece.
    pub weights: Vector,
    pub distance: f64,
}

impl Pieces {
    pub fn new(pieces: impl Iterator<Item = Piece>) -> Self {
        let pieces = Vec::from_iter(pieces);
        let middle = Vector::repeat(1.0 / 3.0);
        let first = pieces.first().map_or(Vector::zeros(), |piece| piece.direction(middle));
        let is_alike =
            |piece: &Piece| PROBES.iter().all(|&at| piece.direction(at.into()).cross(&first).norm() < PARALLEL);
        Self {
            is_flat: first != Vector::zeros() && pieces.iter().all(is_alike),
            is_curved: pieces.iter().any(|piece| piece.bulge() > 0.0),
            tree: BoxTree::new(pieces.iter().map(|piece| Bounds::of(piece.corners).grown(piece.bulge()))),
            pieces,
        }
    }

    /// `None` if there are no pieces, or `point` is not finite.
    pub fn nearest(&self, point: Vector) -> Option<Foot> {
        let to_flat =
            |piece: u32| (closest_on_triangle(point, &self.pieces[piece as usize].corners) - point).norm_squared();
        let foot_on = |piece: usize| {
            let (foot, weights) = self.pieces[piece].nearest(point);
            Foot { piece, point: foot, weights, distance: (foot - point).norm() }
        };
        let first = self.tree.nearest(point, to_flat)?.0 as usize;
        let mut best = foot_on(first);
        // A foot inside a piece is a least distance on the whole surface. From one on its rim, the way may go on.
        if self.is_curved && self.pieces[first].is_on_rim(best.weights) {
            self.tree.nearest_within(point, best.distance.powi(2), |piece| {
                if piece as usize != first
                    && to_flat(piece).sqrt() - self.pieces[piece as usize].bulge() < best.distance
                {
                    best = Some(foot_on(piece as usize)).filter(|foot| foot.distance < best.distance).unwrap_or(best);
                }
                best.distance.powi(2)
            });
        }
        Some(best)
    }

    /// Whether some piece is at most `reach` from `point`.
    pub fn touch(&self, point: Vector, reach: f64) -> bool {
        let mut near = self.tree.overlapping(Bounds::of([point]).grown(reach));
        near.any(|piece| (self.pieces[piece as usize].nearest(point).0 - point).norm() <= reach)
    }

    fn direction(&self, foot: &Foot) -> Vector {
        self.pieces[foot.piece].direction(foot.weights)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Search {
    patches: IdVec<PatchId, Pieces>,
    curves: IdVec<CurveId, Pieces>,
    /// The box of each patch.
    boxes: BoxTree,
    /// The curves at each corner, the patches at each curve, and the patches beside each patch.
    neighbours: BTreeMap<Anchor, BTreeSet<Anchor>>,
}

impl Search {
    fn new(shape: &Shape) -> Self {
        let of_patch = |patch: &Patch| Pieces::new(patch.triangles.iter().map(|&it| shape.piece(it)));
        let of_curve = |curve: &Curve| Pieces::new(links(&curve.vertices).map(|it| shape.edge_piece(it)));
        let patches: Vec<Pieces> = shape.patches.par_iter().map(of_patch).collect();
        let bounds = |patch: &Pieces| {
            let bulge = patch.pieces.iter().map(Piece::bulge).fold(0.0, f64::max);
            Bounds::of(patch.pieces.iter().flat_map(|piece| piece.corners)).grown(bulge)
        };
        Self {
            boxes: BoxTree::new(patches.iter().map(bounds)),
            patches: patches.into(),
            curves: shape.curves.iter().map(of_curve).collect(),
            neighbours: neighbours(shape),
        }
    }
}

fn neighbours(shape: &Shape) -> BTreeMap<Anchor, BTreeSet<Anchor>> {
    let first_edge = |curve: &Curve| sorted([curve.vertices[0], curve.vertices[1]]);
    let mut beside: BTreeMap<_, _> = shape.curves.iter().map(|curve| (first_edge(curve), Vec::new())).collect();
    for (id, patch) in shape.patches.entries() {
        for edge in patch.triangles.iter().flat_map(edges_of) {
            beside.entry(sorted(edge)).and_modify(|patches| patches.push(Anchor::Patch(id)));
        }
    }
    let corners: BTreeMap<u32, CornerId> = shape.corners.entries().map(|(id, &vertex)| (vertex, id)).collect();
    let mut neighbours = BTreeMap::<_, BTreeSet<_>>::new();
    for (id, curve) in shape.curves.entries() {
        let patches = &beside[&first_edge(curve)];
        for &anchor in patches.iter().chain([&Anchor::Curve(id)]) {
            neighbours.entry(anchor).or_default().extend(patches);
        }
        let ends = [curve.vertices[0], curve.vertices[curve.vertices.len() - 1]];
        for &corner in ends.iter().filter_map(|end| corners.get(end)).filter(|_| curve.is_feature) {
            neighbours.entry(Anchor::Corner(corner)).or_default().insert(Anchor::Curve(id));
        }
    }
    for &(stand_in, curve) in shape.cusps.values() {
        neighbours.insert(Anchor::Corner(stand_in), [Anchor::Curve(curve)].into());
    }
    neighbours
}

impl Shape {
    fn search(&self) -> &Search {
        lazily(&self.search, || Search::new(self))
    }

    /// Builds the trees now, so that the threads of a parallel loop do not each build their own.
    pub fn prepare_search(&self) {
        self.search();
    }

    /// The point of `anchor` that is nearest to `point`.
    pub fn project(&self, anchor: Anchor, point: Vector) -> Vector {
        match anchor {
            Anchor::Corner(corner) => self.point(self.corners[corner]),
            Anchor::Curve(curve) => self.search().curves[curve].nearest(point).map_or(point, |foot| foot.point),
            Anchor::Patch(patch) => self.search().patches[patch].nearest(point).map_or(point, |foot| foot.point),
            Anchor::Free => point,
        }
    }

    /// That point, and the projection onto the directions in which `anchor` does not go on there.
    pub fn foot(&self, anchor: Anchor, point: Vector) -> (Vector, Matrix3<f64>) {
        let along = |pieces: &Pieces| {
            let Some(foot) = pieces.nearest(point) else { return (point, Matrix3::zeros()) };
            let direction = pieces.direction(&foot);
            (foot.point, direction * direction.transpose())
        };
        match anchor {
            Anchor::Corner(corner) => (self.point(self.corners[corner]), Matrix3::identity()),
            Anchor::Curve(curve) => {
                let (foot, tangential) = along(&self.search().curves[curve]);
                (foot, Matrix3::identity() - tangential)
            }
            Anchor::Patch(patch) => along(&self.search().patches[patch]),
            Anchor::Free => (point, Matrix3::zeros()),
        }
    }

    /// Whether all that lies between points of `anchor` is in its plane, or on its line.
    pub fn is_flat(&self, anchor: Anchor) -> bool {
        match anchor {
            Anchor::Curve(curve) => self.search().curves[curve].is_flat,
            Anchor::Patch(patch) => self.search().patches[patch].is_flat,
            Anchor::Corner(_) | Anchor::Free => true,
        }
    }

    /// The unit normal of a patch where it is nearest to `point`.
    pub fn normal(&self, patch: PatchId, point: Vector) -> Vector {
        let pieces = &self.search().patches[patch];
        pieces.nearest(point).map_or(Vector::zeros(), |foot| pieces.direction(&foot))
    }

    /// The nearest patch, and its nearest point.
    pub fn nearest(&self, point: Vector) -> Option<(PatchId, Vector)> {
        let mut best: Option<(PatchId, Foot)> = None;
        self.search().boxes.nearest(point, |patch| {
            let patch = PatchId::from(patch as usize);
            let foot = self.search().patches[patch].nearest(point);
            let is_nearer = |foot: &Foot| best.is_none_or(|(_, best)| foot.distance < best.distance);
            best = foot.filter(is_nearer).map(|foot| (patch, foot)).or(best);
            foot.map_or(f64::INFINITY, |foot| foot.distance.powi(2))
        });
        best.map(|(patch, foot)| (patch, foot.point))
    }

    /// The nearest of `anchors`, and its nearest point.
    pub fn nearest_of(&self, anchors: impl IntoIterator<Item = Anchor>, point: Vector) -> Option<(Anchor, Vector)> {
        let feet = anchors.into_iter().map(|anchor| (anchor, self.project(anchor, point)));
        feet.min_by(|a, b| (a.1 - point).norm_squared().total_cmp(&(b.1 - point).norm_squared()))
    }

    /// The curves at a corner, the patches at a curve, or a patch and those beside it.
    pub fn neighbours(&self, anchor: Anchor) -> impl Iterator<Item = Anchor> {
        self.search().neighbours.get(&anchor).into_iter().flatten().copied()
    }

    /// The anchors of some `dimension` that a point of `anchor` lies on. There are none of a lower one than its own.
    pub fn round(&self, anchor: Anchor, dimension: usize) -> SmallVec<[Anchor; 4]> {
        match anchor.dimension().cmp(&dimension) {
            Ordering::Less => self.neighbours(anchor).flat_map(|next| self.round(next, dimension)).collect(),
            Ordering::Equal => smallvec![anchor],
            Ordering::Greater => SmallVec::new(),
        }
    }

    /// What a vertex at `point` goes to if it leaves `anchor`. A patch is left only for a nearer one.
    pub fn looser(&self, anchor: Anchor, point: Vector) -> Anchor {
        let same = (anchor.dimension() == 2).then_some(anchor);
        self.nearest_of(same.into_iter().chain(self.neighbours(anchor)), point).map_or(anchor, |nearest| nearest.0)
    }
}
