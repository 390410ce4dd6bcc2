//! A shape as seen along one axis: its levels, their outlines, and what lies between them.

use std::collections::{BTreeMap, BTreeSet};

use super::overlay::Trace;
use crate::geometry::{Bounds, BoxTree, Vector};
use crate::mesh::{Hinges, chains, kinks, links};
use crate::quads::{Vector2, lifted};
use crate::route::sweep::frame::Frame;
use crate::route::sweep::polyline::Path;
use crate::route::sweep::slice::slice;
use crate::shape::{Anchor, MaterialId, Shape, Sides};

/// The sine of the angle by which a facet of a round wall may lean.
const LEAN: f64 = 0.25;
/// An outline has a corner where it turns by more radians than an octagon does.
const KINK: f64 = 0.85;
/// A curved edge of a CAD face is traced in this many segments.
const CHORDS: u8 = 4;

/// The slice of a void gets so many segments, which is few enough to even out its facets.
const WAIST: u8 = 16;

pub(super) struct Levels<'a> {
    shape: &'a Shape,
    pub frame: Frame,
    points: Vec<Vector>,
    noise: f64,
}

impl<'a> Levels<'a> {
    pub fn new(shape: &'a Shape, axis: Vector, noise: f64) -> Self {
        let frame = Frame::new(shape.triangles().next().map_or(Vector::zeros(), |it| shape.point(it[0])), axis);
        Self { shape, frame, points: frame.local_points(shape), noise }
    }

    fn height(&self, vertex: u32) -> f64 {
        self.points[vertex as usize].z
    }

    fn is_level(&self, vertices: &[u32]) -> bool {
        vertices.iter().all(|&vertex| (self.height(vertex) - self.height(vertices[0])).abs() <= self.noise)
    }

    /// The share of the surface that is neither along the axis nor across it.
    pub fn sloping_share(&self) -> f64 {
        let areas = self.shape.triangles().filter(|triangle| !self.is_level(triangle)).map(|triangle| {
            let [a, b, c] = triangle.map(|vertex| self.points[vertex as usize]);
            (b - a).cross(&(c - a)) / 2.0
        });
        areas.filter(|area| area.z.abs() > LEAN * area.norm()).map(|area| area.norm()).sum::<f64>() / self.shape.area
    }

    /// The feature curves that are neither level nor upright.
    pub fn sloping_curves(&self) -> impl Iterator<Item = &[u32]> {
        let slopes = |edge @ [from, to]: [u32; 2]| {
            !self.is_level(&edge)
                && (self.points[to as usize] - self.points[from as usize]).xy().norm() > 2.0 * self.noise
        };
        let curves = self.shape.curves.iter().filter(|curve| curve.is_feature).map(|curve| &curve.vertices[..]);
        curves.filter(move |curve| links(curve).any(slopes))
    }

    /// Whether a curve only rises or only falls, as the mitre of a chamfer does, and the rim of a cross hole does not.
    pub fn is_monotone(&self, curve: &[u32]) -> bool {
        let rise = |from: u32, to: u32| (self.height(to) - self.height(from)).abs();
        links(curve).map(|[from, to]| rise(from, to)).sum::<f64>()
            <= rise(curve[0], curve[curve.len() - 1]) + 10.0 * self.noise
    }

    /// The heights of the levels, and the curves on them: the borders of flat faces, and level edges between faces.
    pub fn traces(&self) -> (Vec<f64>, Vec<Trace>) {
        let shape = self.shape;
        let triangles = Vec::from_iter(shape.triangles());
        let faces =
            Vec::from_iter(shape.patches.entries().flat_map(|(id, it)| it.faces.iter().map(move |&face| (id, face))));
        let hinges = Hinges::new(&shape.points, &triangles);
        let mut edges = BTreeSet::from_iter(shape.curves.iter().flat_map(|curve| links(&curve.vertices)));
        edges.retain(|edge| self.is_level(edge));
        let mut corners = BTreeSet::from_iter(shape.true_corners().iter().copied());
        for (edge, around) in hinges.all() {
            let [a, b] = Vec::from_iter(around)[..] else { continue };
            let is_flat = [a, b].map(|triangle| self.is_level(&triangles[triangle]));
            if !self.is_level(&edge) {
                corners.extend(edge.into_iter().filter(|_| shape.is_cad && faces[a] != faces[b]));
            } else if is_flat[0] != is_flat[1] || faces[a] != faces[b] && !is_flat[0] {
                edges.insert(edge);
            }
        }
        let edges = Vec::from_iter(edges);
        corners.extend(kinks(&shape.points, &edges, KINK));
        let curves = chains(&edges, |vertex| corners.contains(&vertex));

        // A dimple or a drill point ends at a level of its own.
        let mut spans = BTreeMap::new();
        for (face, triangle) in faces.iter().zip(&triangles) {
            let [low, high] = spans.entry(face).or_insert([f64::INFINITY, f64::NEG_INFINITY]);
            for height in triangle.map(|vertex| self.height(vertex)) {
                *low = height.min(*low);
                *high = height.max(*high);
            }
        }
        let mut heights =
            Vec::from_iter(curves.iter().map(|it| self.height(it[0])).chain(spans.into_values().flatten()));
        heights.sort_by(f64::total_cmp);
        heights.dedup_by(|next, kept| *next - *kept <= 3.0 * self.noise);

        let trace = |curve: &Vec<u32>| Trace {
            level: heights.partition_point(|&height| height <= self.height(curve[0])) - 1,
            points: self.true_curve(curve),
            has_corners: curve[0] != curve[curve.len() - 1] || corners.contains(&curve[0]),
        };
        let traces = curves.iter().map(trace).chain(self.waists(&heights)).collect();
        (heights, traces)
    }

    /// A void has no curves. Its outline is its slice at half its height.
    fn waists(&self, heights: &[f64]) -> Vec<Trace> {
        let mut traces = Vec::new();
        for (id, patch) in self.shape.patches.entries() {
            let span = Bounds::of(patch.triangles.iter().flatten().map(|&vertex| self.points[vertex as usize]));
            let is_closed = self.shape.neighbours(Anchor::Patch(id)).next().is_none();
            let triangles = if is_closed { &patch.triangles[..] } else { &[] };
            for line in slice(self.shape, triangles, |vertex| self.height(vertex) - (span.low.z + span.high.z) / 2.0) {
                let points = Vec::from_iter(line.iter().map(|crossing| self.frame.local(crossing.point).xy()));
                let path = Path::new(points);
                let points = (0..=WAIST).map(|step| path.at(f64::from(step % WAIST) / f64::from(WAIST))).collect();
                traces.push(Trace {
                    level: heights.partition_point(|&it| it <= span.low.z) - 1,
                    points,
                    has_corners: false,
                });
            }
        }
        traces
    }

    fn true_curve(&self, curve: &[u32]) -> Vec<Vector2> {
        let mut points = vec![self.points[curve[0] as usize].xy()];
        for ends in curve.windows(2) {
            let piece = self.shape.edge_piece([ends[0], ends[1]]);
            let shares = (1..CHORDS).map(|chord| f64::from(chord) / f64::from(CHORDS)).filter(|_| piece.bulge() > 0.0);
            points.extend(shares.map(|share| self.frame.local(piece.at(Vector::new(1.0 - share, share, 0.0))).xy()));
            points.push(self.points[ends[1] as usize].xy());
        }
        points
    }

    /// For each probe, the material between each two heights. Where the surface slopes through, there is none.
    pub fn columns(&self, probes: &[Option<Vector2>], heights: &[f64]) -> Vec<Vec<Option<MaterialId>>> {
        let sided = self.shape.patches.iter().flat_map(|patch| patch.triangles.iter().map(|&it| (it, patch.sides)));
        let triangles = Vec::from_iter(sided.map(|(it, sides)| (it.map(|vertex| self.points[vertex as usize]), sides)));
        let tree = BoxTree::new(triangles.iter().map(|(corners, _)| Bounds::of(corners.map(|it| lifted(it.xy())))));
        let column = |probe: &Option<Vector2>| {
            let mut hits = Vec::new();
            if let Some(probe) = *probe {
                let near = tree.overlapping(Bounds::of([lifted(probe)])).map(|it| &triangles[it as usize]);
                hits.extend(near.filter_map(|(corners, sides)| hit(corners, *sides, probe)));
            }
            hits.sort_by(|a, b| a.0.total_cmp(&b.0));
            let between = |ends: &[f64]| {
                let below = |height: f64| hits.partition_point(|hit| hit.0 < height);
                let margin = (4.0 * self.noise).min((ends[1] - ends[0]) / 2.0);
                let last = below(ends[0] + margin).checked_sub(1)?;
                hits[last].1.filter(|_| below(ends[1] - margin) == last + 1)
            };
            heights.windows(2).map(between).collect()
        };
        probes.iter().map(column).collect()
    }
}

/// The height at which a line along the axis meets a triangle, and the material above that.
fn hit(corners: &[Vector; 3], sides: Sides, probe: Vector2) -> Option<(f64, Option<MaterialId>)> {
    let [a, b, c] = corners.map(|corner| corner.xy() - probe);
    let areas = Vector::new(b.perp(&c), c.perp(&a), a.perp(&b));
    let weights = areas / areas.sum();
    let above = if areas.sum() > 0.0 { sides.ahead } else { Some(sides.behind) };
    weights.iter().all(|&weight| weight > -1e-9).then(|| (weights.dot(&Vector::from(corners.map(|it| it.z))), above))
}
