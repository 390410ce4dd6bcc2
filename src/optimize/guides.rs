//! Which parts of the input hold a vertex, and how it moves on them.
//!
//! Features and creases are kept. Any other singular curve only records where the parametrization
//! happened to cross the tets, usually in a zigzag, so it is released: its vertices move in the
//! surface that it lies in, or freely.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::polyline::Polyline;
use super::surface::{Facet, walk};
use crate::geometry::{IdVec, TriangleTree, Vector};
use crate::mesh::{Anchor, Curve, CurveId, PatchId, Shape};

/// The surface is sharp at an edge where its normal turns by more than 35°.
const SHARP_COSINE: f64 = 0.82;
/// A curve is a crease if the surface is sharp along this share of its length.
const CREASE_SHARE: f64 = 0.25;

/// What a vertex may move on, and its place there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Site {
    Fixed,
    Curve { curve: CurveId, segment: u32 },
    Surface { facet: u32 },
    Free,
}

/// A position together with its site.
#[derive(Clone, Copy, Debug)]
pub(super) struct Vertex {
    pub point: Vector,
    pub site: Site,
}

/// The surfaces and the kept curves of the input.
pub(super) struct Guides {
    facets: Vec<Facet>,
    curves: IdVec<CurveId, Option<Polyline>>,
}

/// The facets at each edge, and which of their sides it is.
type Hinges = FxHashMap<[u32; 2], SmallVec<[(u32, u8); 2]>>;

fn edge(a: u32, b: u32) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

impl Guides {
    /// Also finds the site of each of `points`, which must lie on their `anchors`.
    pub fn new(shape: &Shape, points: &[[f64; 3]], anchors: &[Anchor]) -> (Self, Vec<Vertex>) {
        let mut guides = Self { facets: Vec::new(), curves: IdVec::default() };
        let mut hinges = Hinges::default();
        let mut site_at = vec![Site::Free; shape.points.len()];
        let mut runs = Vec::new();
        for patch in shape.patches.iter() {
            let start = guides.facets.len();
            for triangle in &patch.triangles {
                let Some(new) = Facet::new(triangle.map(|v| shape.points[v as usize].into())) else { continue };
                let facet = guides.facets.len() as u32;
                guides.facets.push(new);
                for side in 0..3 {
                    hinges.entry(edge(triangle[side], triangle[(side + 1) % 3])).or_default().push((facet, side as u8));
                    site_at[triangle[side] as usize] = Site::Surface { facet };
                }
            }
            runs.push(start..guides.facets.len());
        }

        // A released curve's vertices start on the patch to one side of it, if it has any.
        let mut stand_ins: IdVec<CurveId, Anchor> = IdVec::default();
        for curve in shape.curves.iter() {
            let edges = || curve.vertices.windows(2).map(|ends| edge(ends[0], ends[1]));
            let beside = edges().find_map(|edge| hinges.get(&edge)).map(|hinge| hinge[0].0 as usize);
            let patch = beside.map(|facet| PatchId::from(runs.partition_point(|run| run.end <= facet)));
            stand_ins.add(patch.map_or(Anchor::Free, Anchor::Patch));
            let mut line = None;
            if guides.is_kept(curve, shape, &hinges) {
                edges().for_each(|edge| drop(hinges.remove(&edge)));
                curve.vertices.iter().for_each(|&vertex| site_at[vertex as usize] = Site::Fixed);
                let points = curve.vertices.iter().map(|&vertex| shape.points[vertex as usize].into()).collect();
                line = Polyline::new(points, curve.vertices.first() == curve.vertices.last());
            }
            guides.curves.add(line);
        }
        for &vertex in &shape.feature_vertices {
            site_at[vertex as usize] = Site::Fixed;
        }
        for hinge in hinges.values() {
            if let [a, b] = hinge[..] {
                guides.facets[a.0 as usize].behind[usize::from(a.1)] = Some(b);
                guides.facets[b.0 as usize].behind[usize::from(b.1)] = Some(a);
            }
        }

        let corners = |run: &std::ops::Range<usize>| guides.facets[run.clone()].iter().map(|facet| facet.corners);
        let trees: Vec<_> = runs.par_iter().map(|run| TriangleTree::new(corners(run))).collect();
        let locate = |(&point, &anchor): (&[f64; 3], &Anchor)| {
            let point = Vector::from(point);
            let anchor = match anchor {
                Anchor::Curve(curve) if guides.curves[curve].is_none() => stand_ins[curve],
                _ => anchor,
            };
            let site = match anchor {
                Anchor::Corner(corner) => Some(site_at[shape.corners[corner] as usize]),
                Anchor::Curve(curve) => {
                    guides.curves[curve].as_ref().map(|line| Site::Curve { curve, segment: line.locate(point) })
                }
                Anchor::Patch(patch) => (trees[patch.index()].nearest(point))
                    .map(|nearest| Site::Surface { facet: runs[patch.index()].start as u32 + nearest.triangle }),
                Anchor::Free => Some(Site::Free),
            };
            Vertex { point, site: site.unwrap_or(Site::Fixed) }
        };
        let vertices = points.par_iter().zip(anchors).map(locate).collect();
        (guides, vertices)
    }

    /// Whether `curve` is a feature, a crease, or a line where surfaces end or branch.
    fn is_kept(&self, curve: &Curve, shape: &Shape, hinges: &Hinges) -> bool {
        let (mut length, mut sharp) = (0.0, 0.0);
        for ends in curve.vertices.windows(2) {
            let [a, b] = [ends[0], ends[1]].map(|vertex| Vector::from(shape.points[vertex as usize]));
            length += (b - a).norm();
            match hinges.get(&edge(ends[0], ends[1])).map(|hinge| &hinge[..]) {
                None if !curve.on_boundary => {}
                Some(&[p, q]) if self.turn(p, q) > SHARP_COSINE => {}
                Some(&[_, _]) => sharp += (b - a).norm(),
                _ => return true,
            }
        }
        curve.is_feature || sharp > CREASE_SHARE * length
    }

    /// The cosine of the angle by which a walk turns between two facets at their common side.
    fn turn(&self, (p, p_side): (u32, u8), (q, q_side): (u32, u8)) -> f64 {
        -self.facets[p as usize].inward[usize::from(p_side)].dot(&self.facets[q as usize].inward[usize::from(q_side)])
    }

    /// Moves `vertex` by as much of `step` as its site allows.
    pub fn moved(&self, Vertex { point, site }: Vertex, step: Vector) -> Vertex {
        match site {
            Site::Fixed => Vertex { point, site },
            Site::Curve { curve, segment } => {
                let (segment, point) = self.line(curve).slide(segment, point, step);
                Vertex { point, site: Site::Curve { curve, segment } }
            }
            Site::Surface { facet } => {
                let (facet, point) = walk(&self.facets, facet, point, step);
                Vertex { point, site: Site::Surface { facet } }
            }
            Site::Free => Vertex { point: point + step, site },
        }
    }

    /// The part of `vector` along which a vertex at `site` can move.
    pub fn tangential(&self, site: Site, vector: Vector) -> Vector {
        let along = |unit: Vector| unit * unit.dot(&vector);
        match site {
            Site::Fixed => Vector::zeros(),
            Site::Curve { curve, segment } => along(self.line(curve).tangent(segment)),
            Site::Surface { facet } => vector - along(self.facets[facet as usize].normal),
            Site::Free => vector,
        }
    }

    fn line(&self, curve: CurveId) -> &Polyline {
        self.curves[curve].as_ref().expect("sites lie on kept curves only")
    }
}
