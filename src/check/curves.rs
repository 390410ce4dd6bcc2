//! Whether a hex mesh still has the sharp edges of its input.

use std::fmt;

use rayon::prelude::*;
use serde::Serialize;

use super::skin::{Gap, Skin};
use crate::geometry::{Bounds, BoxTree, TriangleTree, Vector, spelled};
use crate::mesh::{HexMesh, TOLERANCE, boundary_quads, chains, distinct_edges, kinks};
use crate::shape::{Pieces, Shape};

/// A vertex lies on a curve within this share of the diagonal: a file with six digits rounds by a tenth of that.
const ON_CURVE: f64 = 3e-5;
/// A few scraps on a smooth solid should not decide between meshes, so shares are of at least this many diagonals.
const FEW_EDGES: f64 = 2.0;

/// A chain of sharp edges of the input from corner to corner, and what became of it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SharpCurve {
    /// In the input's units.
    pub length: f64,
    /// The farthest that it is from the edges of the mesh that follow it, as a share of the input's diagonal.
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
    let mut shape = Shape::new(points.to_vec());
    shape.diagonal = Bounds::of(faces.as_flattened().iter().map(|&vertex| points[vertex as usize])).diagonal();
    shape.tolerance = tolerance.unwrap_or(TOLERANCE * shape.diagonal);
    let curves = SharpCurves::new(&shape, &sharp_chains(points, faces, sharp_angle), None);
    curves.measure(&Skin::new(&mesh.points, &boundary_quads(&mesh.hexes), None)).curves
}

/// The sharp edges of the boundary of a volume mesh, from corner to corner. `sharp_angle` is in degrees.
pub(crate) fn sharp_chains<const N: usize>(points: &[[f64; 3]], faces: &[[u32; N]], sharp_angle: f64) -> Vec<Vec<u32>> {
    let sharp = distinct_edges(points, faces, sharp_angle.to_radians());
    let kinks = kinks(points, &sharp, sharp_angle.to_radians());
    chains(&sharp, |vertex| kinks.binary_search(&vertex).is_ok())
}

/// The sharp curves of an input, ready for any number of meshes.
pub(super) struct SharpCurves {
    chains: Vec<Chain>,
    /// If this is there, only edges with both ends on sharp curves follow one. If not, any edge near it does.
    all: Option<Pieces>,
    tolerance: f64,
    diagonal: f64,
}

struct Chain {
    pieces: Pieces,
    /// The length up to each piece, and the whole.
    marks: Vec<f64>,
    samples: Vec<Vector>,
    is_closed: bool,
    is_inside: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct LostEdges {
    /// All curves, the farthest first.
    pub curves: Vec<SharpCurve>,
    /// Of the stretches that are lost.
    pub length: f64,
    /// That over the length of all.
    pub share: f64,
}

impl SharpCurves {
    /// A mesh that is promised a `tolerance` must have its vertices on the curves.
    pub fn new(shape: &Shape, chains: &[Vec<u32>], tolerance: Option<f64>) -> Self {
        let mut is_outer = vec![shape.patches.is_empty(); shape.points.len()];
        shape.boundary().flatten().for_each(|vertex| is_outer[vertex as usize] = true);
        let chain =
            |vertices: &Vec<u32>| Chain::new(shape, vertices, vertices.iter().any(|&it| !is_outer[it as usize]));
        let chains = Vec::from_iter(chains.iter().map(chain));
        let all = tolerance.map(|_| Pieces::new(chains.iter().flat_map(|chain| chain.pieces.pieces.iter().cloned())));
        Self { chains, all, tolerance: tolerance.unwrap_or(shape.tolerance), diagonal: shape.diagonal }
    }

    pub fn measure(&self, skin: &Skin) -> LostEdges {
        if self.chains.is_empty() {
            return LostEdges::default();
        }
        let is_on = |&end: &Vector| self.all.as_ref().is_none_or(|all| all.touch(end, ON_CURVE * self.diagonal));
        let edges = skin.edges().into_par_iter().map(|edge| edge.map(|vertex| skin.point(vertex)));
        let edges: Vec<[Vector; 2]> = edges.filter(|ends| ends.iter().all(is_on)).collect();
        let tree = TriangleTree::new(edges.iter().map(|&[a, b]| [a, b, b]));
        let starts = BoxTree::new(edges.iter().map(|edge| Bounds::of([edge[0]])));
        let measure = |chain: &Chain| {
            let gap = |&place: &Vector| Gap::between(place, tree.nearest(place).map(|nearest| nearest.point));
            let gaps = Vec::from_iter(chain.samples.iter().map(gap));
            let widest = gaps.iter().fold(gaps[0], |widest, &gap| widest.wider(gap));
            let beyond = gaps.iter().filter(|gap| gap.distance > self.tolerance).count();
            let near = starts.overlapping(Bounds::of(chain.samples.iter().copied()).grown(self.tolerance));
            let lost = beyond > 0 && !chain.is_spanned(near.map(|edge| edges[edge as usize]), self.tolerance);
            let (length, distance) = (chain.length(), (widest.distance / self.diagonal).min(1.0));
            let lost_length = if lost { length * beyond as f64 / gaps.len() as f64 } else { 0.0 };
            (SharpCurve { length, distance, position: widest.place.into(), lost }, lost_length)
        };
        let judged = self.chains.par_iter().filter(|chain| skin.has_inside() || !chain.is_inside);
        let (mut curves, lengths): (Vec<SharpCurve>, Vec<f64>) = judged.map(measure).unzip();
        let whole: f64 = curves.iter().map(|curve| curve.length).sum();
        let length: f64 = lengths.iter().sum();
        curves.sort_by(|a, b| b.distance.total_cmp(&a.distance));
        LostEdges { curves, length, share: length / whole.max(FEW_EDGES * self.diagonal) }
    }
}

impl Chain {
    fn new(shape: &Shape, vertices: &[u32], is_inside: bool) -> Self {
        let pieces = Pieces::new(vertices.windows(2).map(|ends| shape.edge_piece([ends[0], ends[1]])));
        let mut marks = vec![0.0];
        let mut samples = vec![shape.point(vertices[0])];
        for piece in &pieces.pieces {
            let length = (piece.corners[1] - piece.corners[0]).norm();
            marks.push(marks[marks.len() - 1] + length);
            let count = (2.0 * length / shape.spacing()).ceil().max(1.0) as u32;
            let shares = (1..=count).map(|step| f64::from(step) / f64::from(count));
            samples.extend(shares.map(|share| piece.at(Vector::new(1.0 - share, share, 0.0))));
        }
        Self { pieces, marks, samples, is_closed: vertices.first() == vertices.last(), is_inside }
    }

    fn length(&self) -> f64 {
        self.marks[self.marks.len() - 1]
    }

    /// Whether those of `edges` that join two points of the chain span all of it.
    fn is_spanned(&self, edges: impl Iterator<Item = [Vector; 2]>, tolerance: f64) -> bool {
        let length = self.length();
        let mark = |point: Vector| {
            let foot = self.pieces.nearest(point).filter(|foot| foot.distance <= 0.1 * tolerance)?;
            Some(self.marks[foot.piece] + (foot.point - self.pieces.pieces[foot.piece].corners[0]).norm())
        };
        let mut spans = Vec::new();
        for [a, b] in edges.filter_map(|[a, b]| Some([mark(a)?, mark(b)?])) {
            let (low, high) = (a.min(b), a.max(b));
            if self.is_closed && high - low > length / 2.0 {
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
}

impl fmt::Display for SharpCurve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (length, distance, at) = (self.length as f32, self.distance, spelled(self.position));
        write!(f, "the sharp curve of length {length} is {distance:.1e} of the diagonal away at {at}")
    }
}
