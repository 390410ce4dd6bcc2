//! Which parts of the input hold a vertex, and how it moves on them.
//!
//! Features and sharp edges are kept. Any other singular curve only records where the parametrization
//! happened to cross the tets, usually in a zigzag, so it is released: its vertices move in the
//! surface that it lies in, or freely.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::polyline::Polyline;
use super::surface::{Facet, walk};
use crate::geometry::{IdVec, TriangleTree, Vector};
use crate::mesh::{chains, distinct_edges, edges_of, kinks, links, sorted};
use crate::shape::{Anchor, CornerId, Curve, CurveId, PatchId, Shape};

/// A whole curve is kept if the surface turns by over 35° along a quarter of its length.
const SHARP_COSINE: f64 = 0.82;
const SHARP_SHARE: f64 = 0.25;
/// A sharp curve that the shape lacks must have so many edges, and turn this many times as much as the facets beside
/// it. The triangles of a coarse round surface would else hem its vertices in.
const LEAST_EDGES: usize = 2;
const CONTRAST: f64 = 10.0;
/// A point lies on a curve if it is within this share of the shape's diagonal.
const ROUNDING: f64 = 1e-9;

/// What a vertex may move on, and its place there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Foothold {
    Fixed,
    Line { line: u32, segment: u32 },
    Surface { facet: u32 },
    Free,
}

/// A position together with its foothold.
#[derive(Clone, Copy, Debug)]
pub(super) struct Vertex {
    pub point: Vector,
    pub foothold: Foothold,
}

/// The surfaces and the kept curves of a shape, ready for any number of meshes.
pub(crate) struct Guides {
    pub shape: Arc<Shape>,
    facets: Vec<Facet>,
    /// The first facet of each patch, and the tree of its facets.
    patches: IdVec<PatchId, (u32, TriangleTree)>,
    lines: Vec<Polyline>,
    curves: IdVec<CurveId, Hold>,
    corners: IdVec<CornerId, Foothold>,
    /// The sharp edges that are not on a kept curve, and the corners among them, each with its foothold.
    unmarked: (TriangleTree, Vec<Foothold>),
    rounding: f64,
    /// The vertices of each kept curve on the boundary, and of each sharp curve that the shape lacks.
    pub marked_chains: Vec<Vec<u32>>,
    pub unmarked_chains: Vec<Vec<u32>>,
}

/// Where the vertices of a curve move.
#[derive(Clone, Copy)]
enum Hold {
    Line(u32),
    /// On the patch to one side of it at first, if it has any.
    Released(Option<PatchId>),
    /// It has no length.
    Fixed,
}

/// The facets at each edge that may be crossed, and which of their sides it is.
type Hinges = FxHashMap<[u32; 2], SmallVec<[(u32, u8); 2]>>;

impl Guides {
    /// With a `sharp_angle`, in radians, edges where the boundary turns by more count though `shape` lacks them.
    pub fn new(shared: Arc<Shape>, sharp_angle: Option<f64>) -> Self {
        let shape = &*shared;
        let (mut facets, mut hinges, mut runs) = (Vec::new(), Hinges::default(), Vec::new());
        let mut foothold_at = vec![Foothold::Free; shape.points.len()];
        for patch in shape.patches.iter() {
            let start = facets.len();
            for triangle in &patch.triangles {
                let Some(new) = Facet::new(triangle.map(|v| shape.points[v as usize].into())) else { continue };
                let facet = facets.len() as u32;
                facets.push(new);
                for (side, edge) in (0..).zip(edges_of(triangle)) {
                    hinges.entry(sorted(edge)).or_default().push((facet, side));
                    foothold_at[edge[0] as usize] = Foothold::Surface { facet };
                }
            }
            runs.push(start..facets.len());
        }
        let tree = |run: &Range<usize>| TriangleTree::new(facets[run.clone()].iter().map(|facet| facet.corners));
        let mut guides = Self {
            shape: shared.clone(),
            patches: runs.par_iter().map(|run| (run.start as u32, tree(run))).collect::<Vec<_>>().into(),
            facets,
            lines: Vec::new(),
            marked_chains: Vec::new(),
            unmarked_chains: Vec::new(),
            curves: IdVec::default(),
            corners: IdVec::default(),
            unmarked: (TriangleTree::new([]), Vec::new()),
            rounding: ROUNDING * shape.diagonal,
        };

        for curve in shape.curves.iter() {
            let beside = links(&curve.vertices).find_map(|edge| hinges.get(&edge)).map(|hinge| hinge[0].0 as usize);
            let mut hold = Hold::Released(beside.map(|facet| runs.partition_point(|run| run.end <= facet).into()));
            if guides.is_kept(curve, shape, &hinges) {
                curve.vertices.iter().for_each(|&vertex| foothold_at[vertex as usize] = Foothold::Fixed);
                guides.marked_chains.extend(curve.on_boundary.then(|| curve.vertices.clone()));
                hold = guides.add_line(shape, &curve.vertices, &mut hinges).map_or(Hold::Fixed, Hold::Line);
            }
            guides.curves.add(hold);
        }
        shape.feature_vertices.iter().for_each(|&vertex| foothold_at[vertex as usize] = Foothold::Fixed);
        guides.corners = shape.corners.iter().map(|&vertex| foothold_at[vertex as usize]).collect();
        for hinge in hinges.values() {
            if let [a, b] = hinge[..] {
                guides.facets[a.0 as usize].behind[usize::from(a.1)] = Some(b);
                guides.facets[b.0 as usize].behind[usize::from(b.1)] = Some(a);
            }
        }
        if let Some(angle) = sharp_angle {
            guides.add_sharp_edges(shape, angle, &foothold_at, &mut hinges);
        }
        guides
    }

    /// No walk crosses a line.
    fn add_line(&mut self, shape: &Shape, vertices: &[u32], hinges: &mut Hinges) -> Option<u32> {
        for (facet, side) in links(vertices).filter_map(|edge| hinges.remove(&edge)).flatten() {
            self.facets[facet as usize].behind[usize::from(side)] = None;
        }
        let points = vertices.iter().map(|&vertex| shape.points[vertex as usize].into()).collect();
        self.lines.push(Polyline::new(points, vertices.first() == vertices.last())?);
        Some(self.lines.len() as u32 - 1)
    }

    fn add_sharp_edges(&mut self, shape: &Shape, angle: f64, foothold_at: &[Foothold], hinges: &mut Hinges) {
        let boundary = shape.patches.iter().filter(|patch| patch.on_boundary()).flat_map(|patch| &patch.triangles);
        let mut edges = distinct_edges(&shape.points, &Vec::from_iter(boundary.copied()), angle);
        edges.retain(|edge| hinges.contains_key(edge));
        let kinks = kinks(&shape.points, &edges, angle);
        let is_stop =
            |vertex: u32| foothold_at[vertex as usize] == Foothold::Fixed || kinks.binary_search(&vertex).is_ok();
        let point = |vertex: u32| Vector::from(shape.points[vertex as usize]);
        let mut parts = Vec::new();
        let mut chains = chains(&edges, is_stop);
        chains.retain(|chain| chain.len() > LEAST_EDGES && self.contrast(chain, hinges) > CONTRAST);
        for chain in chains {
            let Some(line) = self.add_line(shape, &chain, hinges) else { continue };
            let segments = self.lines[line as usize].segments().zip(0..);
            parts.extend(segments.map(|([a, b], segment)| ([a, b, b], Foothold::Line { line, segment })));
            let [first, last] = [chain[0], chain[chain.len() - 1]];
            let ends = [first, last].into_iter().filter(|_| first != last || is_stop(first));
            parts.extend(ends.map(|end| ([point(end); 3], Foothold::Fixed)));
            self.unmarked_chains.push(chain);
        }
        let (parts, footholds): (Vec<_>, _) = parts.into_iter().unzip();
        self.unmarked = (TriangleTree::new(parts), footholds);
    }

    /// How many times as much the surface turns across `chain` as across the other sides of its facets.
    fn contrast(&self, chain: &[u32], hinges: &Hinges) -> f64 {
        let angle = |p, q| self.turn(p, q).clamp(-1.0, 1.0).acos();
        let (mut across, mut beside) = (0.0, 0.0);
        for edge in links(chain) {
            let [p, q] = hinges[&edge][..] else { continue };
            across += angle(p, q);
            for (facet, side) in [p, q] {
                let others = [1, 2].map(|k| (facet, (side + k) % 3));
                beside += others
                    .into_iter()
                    .filter_map(|p| Some(angle(p, self.facets[facet as usize].behind[usize::from(p.1)]?)))
                    .fold(0.0, f64::max)
                    / 2.0;
            }
        }
        across / beside
    }

    /// The foothold of a point that lies on its `anchor`.
    pub(super) fn locate(&self, point: Vector, anchor: Anchor) -> Foothold {
        let on_patch = |patch: PatchId| {
            let (first, tree) = &self.patches[patch];
            tree.nearest(point).map_or(Foothold::Fixed, |nearest| Foothold::Surface { facet: first + nearest.triangle })
        };
        let foothold = match anchor {
            Anchor::Corner(corner) => self.corners[corner],
            Anchor::Curve(curve) => match self.curves[curve] {
                Hold::Line(line) => Foothold::Line { line, segment: self.lines[line as usize].locate(point) },
                Hold::Released(patch) => patch.map_or(Foothold::Free, on_patch),
                Hold::Fixed => Foothold::Fixed,
            },
            Anchor::Patch(patch) => on_patch(patch),
            Anchor::Free => Foothold::Free,
        };
        let Foothold::Surface { .. } = foothold else { return foothold };
        let (tree, footholds) = &self.unmarked;
        let held = tree.within(point, self.rounding).map(|part| footholds[part as usize]);
        held.min_by_key(|&foothold| foothold != Foothold::Fixed).unwrap_or(foothold)
    }

    /// Whether `curve` is a feature, a sharp edge, or a line where surfaces end or branch.
    fn is_kept(&self, curve: &Curve, shape: &Shape, hinges: &Hinges) -> bool {
        let (mut length, mut sharp) = (0.0, 0.0);
        for ends in curve.vertices.windows(2) {
            let [a, b] = [ends[0], ends[1]].map(|vertex| Vector::from(shape.points[vertex as usize]));
            length += (b - a).norm();
            match hinges.get(&sorted([ends[0], ends[1]])).map(|hinge| &hinge[..]) {
                None if !curve.on_boundary => {}
                Some(&[p, q]) if self.turn(p, q) > SHARP_COSINE => {}
                Some(&[_, _]) => sharp += (b - a).norm(),
                _ => return true,
            }
        }
        curve.is_feature || sharp > SHARP_SHARE * length
    }

    /// The cosine of the angle by which a walk turns between two facets at their common side.
    fn turn(&self, (p, p_side): (u32, u8), (q, q_side): (u32, u8)) -> f64 {
        -self.facets[p as usize].inward[usize::from(p_side)].dot(&self.facets[q as usize].inward[usize::from(q_side)])
    }

    /// Moves `vertex` by as much of `step` as its foothold allows.
    pub(super) fn moved(&self, Vertex { point, foothold }: Vertex, step: Vector) -> Vertex {
        match foothold {
            Foothold::Fixed => Vertex { point, foothold },
            Foothold::Line { line, segment } => {
                let (segment, point) = self.lines[line as usize].slide(segment, point, step);
                Vertex { point, foothold: Foothold::Line { line, segment } }
            }
            Foothold::Surface { facet } => {
                let (facet, point) = walk(&self.facets, facet, point, step);
                Vertex { point, foothold: Foothold::Surface { facet } }
            }
            Foothold::Free => Vertex { point: point + step, foothold },
        }
    }

    /// The part of `vector` along which a vertex at `foothold` can move.
    pub(super) fn tangential(&self, foothold: Foothold, vector: Vector) -> Vector {
        let along = |unit: Vector| unit * unit.dot(&vector);
        match foothold {
            Foothold::Fixed => Vector::zeros(),
            Foothold::Line { line, segment } => along(self.lines[line as usize].tangent(segment)),
            Foothold::Surface { facet } => vector - along(self.facets[facet as usize].normal),
            Foothold::Free => vector,
        }
    }
}
