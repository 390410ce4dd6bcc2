//! Whether a hex mesh still has the sharp edges of its input.

use std::fmt;

use rayon::prelude::*;
use serde::Serialize;

use crate::geometry::{Bounds, BoxTree, TriangleTree, Vector, spelled};
use crate::mesh::{HexMesh, TOLERANCE, boundary_quads, chains, distinct_edges, edges_of, kinks};

/// A vertex of the mesh lies on a curve if it is within this share of the tolerance.
const ON_CURVE: f64 = 0.1;

/// A chain of sharp edges of the input from corner to corner, and what became of it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SharpCurve {
    /// In the input's units.
    pub length: f64,
    /// The farthest that it is from the edges of the mesh's boundary, as a share of the input's diagonal.
    pub distance: f64,
    /// Where it is that far.
    pub position: [f64; 3],
    /// Whether that is beyond the tolerance, and not just because straight edges between points of the curve cut
    /// across its bends.
    pub lost: bool,
}

/// Finds the curves along which an oriented surface of triangles or quads turns by over `sharp_angle` degrees, and
/// measures `mesh` against each. The farthest comes first. All indices must be in range.
///
/// `tolerance` is in the input's units, and by default 0.5% of its diagonal.
pub fn sharp_curves<const N: usize>(
    mesh: &HexMesh,
    points: &[[f64; 3]],
    faces: &[[u32; N]],
    sharp_angle: f64,
    tolerance: Option<f64>,
) -> Vec<SharpCurve> {
    let diagonal = Bounds::of(faces.as_flattened().iter().map(|&vertex| points[vertex as usize])).diagonal();
    let sharp = distinct_edges(points, faces, sharp_angle.to_radians());
    let kinks = kinks(points, &sharp, sharp_angle.to_radians());
    let chains = chains(&sharp, |vertex| kinks.binary_search(&vertex).is_ok());
    measure_curves(mesh, &boundary_quads(&mesh.hexes), points, &chains, diagonal, tolerance)
}

/// The same for given `chains` of `points`. `quads` are the mesh's boundary.
pub(crate) fn measure_curves(
    mesh: &HexMesh,
    quads: &[[u32; 4]],
    points: &[[f64; 3]],
    chains: &[Vec<u32>],
    diagonal: f64,
    tolerance: Option<f64>,
) -> Vec<SharpCurve> {
    let tolerance = tolerance.unwrap_or(TOLERANCE * diagonal);
    let edges = quads.iter().flat_map(edges_of).filter(|[a, b]| a < b);
    let edges: Vec<[Vector; 2]> = edges.map(|edge| edge.map(|vertex| mesh.points[vertex as usize].into())).collect();
    let (tree, starts) = (segment_tree(&edges), BoxTree::new(edges.iter().map(|edge| Bounds::of([edge[0]]))));
    let measure = |chain: &Vec<u32>| {
        let segments = chain.windows(2).map(|ends| [0, 1].map(|end| Vector::from(points[ends[end] as usize])));
        let segments: Vec<_> = segments.collect();
        let samples = segments.iter().flat_map(|[a, b]| {
            let count = ((b - a).norm() / (TOLERANCE * diagonal)).ceil().max(1.0) as u32;
            (0..=count).map(move |step| a.lerp(b, f64::from(step) / f64::from(count)))
        });
        let distances = samples.map(|point| (tree.nearest(point).map_or(f64::INFINITY, |it| it.distance), point));
        let (distance, position) = distances.max_by(|a, b| a.0.total_cmp(&b.0)).expect("a chain has an edge");
        let near = starts.overlapping(Bounds::of(segments.as_flattened().iter().copied()).grown(tolerance));
        let is_closed = chain.first() == chain.last();
        SharpCurve {
            length: segments.iter().map(|[a, b]| (b - a).norm()).sum(),
            distance: distance / diagonal,
            position: position.into(),
            lost: distance > tolerance
                && !is_followed(&segments, is_closed, near.map(|it| edges[it as usize]), tolerance),
        }
    };
    let mut curves: Vec<_> = chains.par_iter().map(measure).collect();
    curves.sort_by(|a, b| b.distance.total_cmp(&a.distance));
    curves
}

fn segment_tree(segments: &[[Vector; 2]]) -> TriangleTree {
    TriangleTree::new(segments.iter().map(|&[a, b]| [a, b, b]))
}

/// Whether those of `edges` that join two points of the curve span all of it.
fn is_followed(
    curve: &[[Vector; 2]],
    is_closed: bool,
    edges: impl Iterator<Item = [Vector; 2]>,
    tolerance: f64,
) -> bool {
    let (tree, mut marks) = (segment_tree(curve), vec![0.0]);
    curve.iter().for_each(|[a, b]| marks.push(marks[marks.len() - 1] + (b - a).norm()));
    let length = marks[curve.len()];
    let mark = |point: Vector| {
        let nearest = tree.nearest(point).filter(|nearest| nearest.distance <= ON_CURVE * tolerance)?;
        Some(marks[nearest.triangle as usize] + (nearest.point - curve[nearest.triangle as usize][0]).norm())
    };
    let mut spans = Vec::new();
    for [a, b] in edges.filter_map(|[a, b]| Some([mark(a)?, mark(b)?])) {
        let (low, high) = (a.min(b), a.max(b));
        if is_closed && high - low > length / 2.0 {
            spans.extend([[0.0, low], [high, length]]);
        } else {
            spans.push([low, high]);
        }
    }
    spans.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let extend =
        |reached: f64, [low, high]: [f64; 2]| if low <= reached + tolerance { reached.max(high) } else { reached };
    !spans.is_empty() && spans.into_iter().fold(0.0, extend) + tolerance >= length
}

impl fmt::Display for SharpCurve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (length, distance, at) = (self.length as f32, self.distance, spelled(self.position));
        write!(f, "the sharp curve of length {length} is {distance:.1e} of the diagonal away at {at}")
    }
}
