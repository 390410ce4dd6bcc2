//! Inserts one sheet under boundary patches, and gives it a thin start.

use super::Sheets;
use crate::anchored::AnchoredMesh;
use crate::geometry::Vector;
use crate::mesh::{Side, Stars, area_vector};
use crate::shape::{Anchor, Shape};

/// A sheet starts with at most this share of the thickness of the hexes behind it, which keeps them valid.
const START: f64 = 0.3;

/// `thickness` is what the sheet should have where hexes are so deep. Returns the number of new hexes.
pub(super) fn insert(
    mesh: &mut AnchoredMesh,
    sheets: &mut Sheets,
    shape: &Shape,
    patches: &[bool],
    thickness: impl Fn(f64) -> f64,
) -> usize {
    let sides = mesh.sides_on(|patch| patches.get(patch.index()) == Some(&true));
    let quads = Vec::from_iter(sides.iter().map(|side| side.quad(&mesh.mesh.hexes)));
    let depths = Vec::from_iter(sides.iter().map(|&side: &Side| mesh.depth(side)));
    let count = mesh.mesh.points.len();
    let Ok(originals) = mesh.pillow(|_| true, &sides) else { return 0 };

    let stars = Stars::new(count, &quads);
    let mut wanted = vec![0.0; count];
    for (&vertex, copy) in originals.iter().zip(count..) {
        let around = || stars.around(vertex).iter().map(|&quad| quad as usize);
        let normals = around().filter_map(|quad| area_vector(&mesh.mesh.points, &quads[quad]).try_normalize(0.0));
        let (outward, cosine) = most_normal(&Vec::from_iter(normals));
        let depth = around().map(|quad| depths[quad]).sum::<f64>() / around().len() as f64;
        // At an edge, a column must be longer than the sheet is thick.
        wanted[vertex as usize] = thickness(depth) / cosine.max(0.5);
        let reach = around().map(|quad| START * depths[quad]).fold(wanted[vertex as usize], f64::min);
        // A singular curve inside holds nothing.
        if matches!(mesh.anchors[copy], Anchor::Curve(it) if !shape.curves[it].on_boundary && !shape.curves[it].is_feature)
        {
            mesh.anchors[copy] = Anchor::Free;
        }
        mesh.mesh.points[copy] = shape.project(mesh.anchors[copy], mesh.point(vertex) - reach * outward).into();
    }
    sheets.thickness.extend(quads.iter().map(|quad| quad.iter().map(|&it| wanted[it as usize]).sum::<f64>() / 4.0));
    sides.len()
}

/// About the unit vector whose widest angle with any of the unit `normals` is least, and the cosine of that.
fn most_normal(normals: &[Vector]) -> (Vector, f64) {
    let mut sum: Vector = normals.iter().sum();
    for _ in 0..24 {
        sum += normals.iter().copied().min_by(|a, b| a.dot(&sum).total_cmp(&b.dot(&sum))).unwrap_or_default();
    }
    let unit = sum.try_normalize(0.0).unwrap_or_default();
    (unit, normals.iter().map(|normal| normal.dot(&unit)).fold(1.0, f64::min))
}
