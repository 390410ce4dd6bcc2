//! Finds paths of edges for the stretches of curves that a mesh does not follow.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use rustc_hash::FxHashMap;

use crate::anchored::AnchoredMesh;
use crate::anchored::Skin;
use crate::geometry::{Bounds, BoxTree, TriangleTree, Vector};
use crate::shape::Shape;
use crate::shape::{Anchor, CurveId};

/// A curve is followed where an edge is within this share of the tolerance.
const NEAR: f64 = 0.9;
/// A path keeps within this many edge lengths of its curve.
const REACH: f64 = 1.5;

/// Edges that could follow a curve.
pub(super) struct Path {
    pub curve: CurveId,
    pub vertices: Vec<u32>,
}

/// Paths share no vertex that is not on a curve yet. None takes a vertex for which `is_barred` holds.
pub(super) fn missing_paths(shape: &Shape, anchored: &AnchoredMesh, is_barred: impl Fn(u32) -> bool) -> Vec<Path> {
    let (skin, point) = (anchored.skin(), |vertex: u32| anchored.point(vertex));
    let is_held = |vertex: u32| anchored.anchors[vertex as usize].dimension() < 2;
    let following = skin.edges.iter().filter(|edge| edge.iter().all(|&vertex| is_held(vertex)));
    let following = TriangleTree::new(following.map(|&[a, b]| [a, b, b].map(point)));
    let edge = skin.edges.iter().map(|&[a, b]| (point(a) - point(b)).norm()).sum::<f64>() / skin.edges.len() as f64;
    let on_skin: Vec<u32> =
        (0..anchored.anchors.len() as u32).filter(|&it| anchored.anchors[it as usize] != Anchor::Free).collect();
    let tree = BoxTree::new(on_skin.iter().map(|&vertex| Bounds::of([point(vertex)])));

    let near = NEAR * shape.tolerance;
    let mut stretches = Vec::new();
    for (id, curve) in shape.curves.entries() {
        let samples = curve.vertices.windows(2).flat_map(|ends| {
            let [a, b] = [ends[0], ends[1]].map(|vertex| shape.point(vertex));
            let count = (4.0 * (b - a).norm() / edge).ceil();
            (0..count as u32).map(move |it| a.lerp(&b, (f64::from(it) + 0.5) / count))
        });
        let samples: Vec<_> = samples.map(|it| (it, following.within(it, near).next().is_none())).collect();
        let lost = samples.chunk_by(|a, b| a.1 == b.1).filter(|run| run[0].1);
        // A short way between the two ends of a long stretch could cut across.
        let pieces = lost.flat_map(|run| run.chunks(run.len().div_ceil(run.len().div_ceil(24))));
        stretches.extend(pieces.map(|run| (id, Vec::from_iter(run.iter().map(|it| it.0)))));
    }

    let (mut paths, mut taken, mut done) = (Vec::new(), FxHashMap::default(), Vec::<(CurveId, Vector)>::new());
    for (curve, samples) in stretches {
        let is_done = |sample: &Vector| done.iter().any(|(other, it)| *other != curve && (it - sample).norm() < near);
        if samples.iter().all(is_done) || samples.len() < 3 && !shape.curves[curve].is_feature {
            continue;
        }
        let mut costs = BTreeMap::new();
        for vertex in
            tree.overlapping(Bounds::of(samples.iter().copied()).grown(REACH * edge)).map(|it| on_skin[it as usize])
        {
            let distance = (shape.project(Anchor::Curve(curve), point(vertex)) - point(vertex)).norm();
            let is_free = !is_barred(vertex) && taken.get(&vertex).is_none_or(|&other| other == curve);
            if if is_held(vertex) { distance < shape.tolerance } else { is_free && distance < REACH * edge } {
                costs.insert(vertex, 0.1 + (distance / edge).powi(2));
            }
        }
        let (first, last) = (samples[0], samples[samples.len() - 1]);
        let beyond = (last - first).try_normalize(0.0).unwrap_or_default() * 0.3 * edge;
        let ends = [first - beyond, last + beyond].map(|end| {
            costs.keys().copied().min_by(|&a, &b| (point(a) - end).norm().total_cmp(&(point(b) - end).norm()))
        });
        let [Some(from), Some(to)] = ends else { continue };
        let Some(vertices) = cheapest_path(&skin, &costs, from, to) else { continue };
        taken.extend(vertices.iter().map(|&vertex| (vertex, curve)));
        done.extend(samples.into_iter().map(|sample| (curve, sample)));
        paths.push(Path { curve, vertices });
    }
    paths
}

/// Through the vertices that have `costs`.
fn cheapest_path(skin: &Skin, costs: &BTreeMap<u32, f64>, from: u32, to: u32) -> Option<Vec<u32>> {
    let (mut front, mut came_from) = (BinaryHeap::from([Reverse((0, from, None))]), FxHashMap::default());
    while !came_from.contains_key(&to) {
        let Reverse((cost, vertex, last)) = front.pop()?;
        if came_from.contains_key(&vertex) {
            continue;
        }
        came_from.insert(vertex, last);
        for [a, b] in skin.edges_at_vertex.around(vertex).iter().map(|&edge| skin.edges[edge as usize]) {
            let next = a ^ b ^ vertex;
            front.extend(
                costs.get(&next).map(|step| Reverse(((f64::from_bits(cost) + step).to_bits(), next, Some(vertex)))),
            );
        }
    }
    Some(std::iter::successors(Some(to), |vertex| came_from[vertex]).collect())
}
