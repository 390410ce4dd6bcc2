//! Quads on a curved patch, through a flat chart of it.

use std::collections::{BTreeMap, BTreeSet};

use nalgebra::{Matrix2, Matrix3x2};

use super::harmonic::flattened;
use crate::geometry::{TriangleTree, Vector};
use crate::mesh::{Stars, chains, edges_of, sorted};
use crate::quads::{Outline, QuadMesh, Vector2, crossed, lifted};
use crate::route::sweep::layers::{Sizing, section};
use crate::route::sweep::polyline::simplified;
use crate::shape::{Patch, PatchId, Shape};

/// A chart may shrink some areas this many times more than others. That of a hemisphere does so four times.
const MOST_DISTORTION: f64 = 50.0;
/// The facets of a patch make the straight lines of its chart waver by this share of their length.
const WAVER: f64 = 3e-4;

/// The quads in the chart, counter-clockwise seen from outside, and their vertices on the patch.
pub(super) fn mesh_patch(shape: &Shape, patch: PatchId, size: Sizing) -> Result<(QuadMesh, Vec<Vector>), String> {
    let Patch { triangles, faces, .. } = &shape.patches[patch];
    let chart = flattened(shape, triangles).ok_or("its cap cannot be laid flat")?;
    let corners = |triangle: &[u32; 3]| triangle.map(|vertex| chart[vertex as usize]);
    // The chart's inverse on a triangle, as the image of its first corner and a matrix.
    let inverse = |triangle: &[u32; 3]| {
        let [a, b, c] = corners(triangle);
        let [p, q, r] = triangle.map(|vertex| shape.point(vertex));
        let flat = Matrix2::from_columns(&[b - a, c - a]);
        let matrix = Matrix3x2::from_columns(&[q - p, r - p]) * flat.try_inverse()?;
        (flat.determinant() > 0.0).then(|| (p - matrix * a, matrix))
    };
    let is_sliver = |triangle: &&[u32; 3]| shape.piece(**triangle).area() < 1e-12 * shape.area;
    let sound = Vec::from_iter(triangles.iter().filter(|it| !is_sliver(it)).copied());
    let inverses: Vec<_> = sound.iter().map(inverse).collect::<Option<_>>().ok_or("its cap folds when laid flat")?;
    let scales = inverses.iter().map(|(_, matrix)| matrix.norm_squared());
    if scales.clone().fold(0.0, f64::max) > MOST_DISTORTION * scales.fold(f64::INFINITY, f64::min) {
        return Err("its cap is too deep to be laid flat".into());
    }
    let tree = TriangleTree::new(sound.iter().map(|triangle| corners(triangle).map(lifted)));
    let inverse_at =
        |point: Vector2| tree.nearest(lifted(point)).map_or(Default::default(), |it| inverses[it.triangle as usize]);

    let outline = borders(shape, triangles, faces, &chart);
    if crossed(&outline).is_none_or(|(crossed, _)| crossed.points.len() > outline.points.len()) {
        return Err("its cap overlaps itself when laid flat".into());
    }
    let flat_size = |point: Vector2, direction: Vector2| {
        let (origin, matrix) = inverse_at(point);
        size(origin + matrix * point, (matrix * direction).normalize()) / (matrix * direction).norm()
    };
    let quads = section(&outline, &flat_size)?;
    let points = quads.points.iter().map(|&point| inverse_at(point).0 + inverse_at(point).1 * point).collect();
    Ok((quads, points))
}

/// Those of the patch, and those between its CAD faces, so that quads follow its bends.
fn borders(shape: &Shape, triangles: &[[u32; 3]], faces: &[u32], chart: &[Vector2]) -> Outline {
    let sides = triangles.iter().zip(faces).flat_map(|(triangle, face)| edges_of(triangle).map(|edge| (edge, face)));
    let face_at = BTreeMap::from_iter(sides);
    let parts = |&(&[from, to], face): &(&[u32; 2], &&u32)| {
        face_at.get(&[to, from]).is_none_or(|it| shape.is_cad && it != face)
    };
    let edges = Vec::from_iter(BTreeSet::from_iter(face_at.iter().filter(parts).map(|(&edge, _)| sorted(edge))));
    let stars = Stars::new(chart.len(), &edges);
    let is_corner = |vertex: u32| stars.around(vertex).len() != 2 || shape.true_corners().contains(&vertex);
    let mut outline = Outline::default();
    for chain in chains(&edges, is_corner) {
        let points = Vec::from_iter(chain.iter().map(|&vertex| chart[vertex as usize]));
        let length: f64 = points.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum();
        let is_filled = [[chain[0], chain[1]], [chain[1], chain[0]]].map(|edge| face_at.contains_key(&edge));
        outline.add_piece(&simplified(&points, WAVER * length), is_corner(chain[0]), is_filled);
    }
    outline
}
