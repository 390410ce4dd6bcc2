//! Inserts one sheet under boundary patches.
//!
//! The vertices of those patches stay, and all old hexes move to copies of them. Any other patch or curve that
//! reaches the sheet moves along with the hexes, and is continued through the sheet to where it ended.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::extract::Extraction;
use crate::geometry::Vector;
use crate::mesh::{Anchor, Faces, Projector, Shape, Side, Stars, area_vector, edges_of, pillow, sorted};

/// A sheet starts with at most this share of the thickness of the hexes behind it, which keeps them valid.
const START: f64 = 0.3;

/// `thickness` is what the sheet should have where hexes are so deep. Returns the number of new hexes.
pub(super) fn insert(
    extraction: &mut Extraction,
    shape: &Shape,
    project: &Projector,
    patches: &[bool],
    thickness: impl Fn(f64) -> f64,
) -> usize {
    let Extraction { mesh, anchors, marks, sheets, .. } = extraction;
    let covered = mesh.boundary.iter().filter(|&&(_, patch)| patches[patch as usize]);
    let covered: FxHashSet<_> = covered.map(|&(quad, _)| sorted(quad)).collect();
    let faces = Faces::of_hexes(&mesh.hexes);
    let sides: Vec<_> = faces.boundary().filter(|side| covered.contains(&sorted(side.quad(&mesh.hexes)))).collect();
    let quads: Vec<_> = sides.iter().map(|side| side.quad(&mesh.hexes)).collect();
    let point = |vertex: u32| Vector::from(mesh.points[vertex as usize]);
    let depth = |&side: &Side| {
        let [near, far] = [side, Side { face: side.face ^ 1, ..side }].map(|side| side.quad(&mesh.hexes));
        (far.map(point).iter().sum::<Vector>() - near.map(point).iter().sum::<Vector>()).norm() / 4.0
    };
    let depths: Vec<_> = sides.iter().map(depth).collect();
    let count = mesh.points.len();
    let Ok(originals) = pillow(&mut mesh.hexes, count, |_| true, &sides) else { return 0 };
    let copies: FxHashMap<u32, u32> = originals.iter().copied().zip(count as u32..).collect();
    let inner = |vertex: u32| copies.get(&vertex).copied().unwrap_or(vertex);
    let in_sheet: FxHashSet<_> = quads.iter().flat_map(edges_of).map(sorted).collect();

    // What holds each copy, and a direction that goes with that: along a curve, or normal to a patch.
    let mut holds = vec![(Anchor::Free, Vector::zeros()); originals.len()];
    let mut hold = |vertex: u32, anchor: Anchor, direction: Vector| {
        if let Some(hold) =
            copies.get(&vertex).map(|&copy| &mut holds[copy as usize - count]).filter(|it| anchor < it.0)
        {
            *hold = (anchor, direction.try_normalize(0.0).unwrap_or_default());
        }
    };
    let mut continued = |quad: &mut [u32; 4], patch: usize| {
        let normal = area_vector(&mesh.points, quad);
        quad.iter().for_each(|&vertex| hold(vertex, Anchor::Patch(patch.into()), normal));
        let rim = edges_of(quad).into_iter().filter(|&edge| in_sheet.contains(&sorted(edge)));
        *quad = quad.map(inner);
        rim.map(|[a, b]| [a, b, inner(b), inner(a)])
    };
    let mut outer = Vec::new();
    for (quad, patch) in mesh.boundary.iter_mut().filter(|(_, patch)| !patches[*patch as usize]) {
        outer.extend(continued(quad, *patch as usize).map(|quad| (quad, *patch)));
    }
    mesh.boundary.extend(outer);
    for at in 0..marks.quads.len() {
        let patch = marks.quads[at].1;
        let more = continued(&mut marks.quads[at].0, patch.index());
        marks.quads.extend(more.map(|quad| (quad, patch)));
    }
    for at in 0..marks.edges.len() {
        let ([a, b], curve) = marks.edges[at];
        if !in_sheet.contains(&sorted([a, b])) {
            marks.edges[at].0 = [a, b].map(inner);
            marks
                .edges
                .extend([[a, inner(a)], [inner(b), b]].into_iter().filter(|[a, b]| a != b).map(|it| (it, curve)));
            if shape.curves[curve].on_boundary || shape.curves[curve].is_feature {
                hold(a, Anchor::Curve(curve), point(b) - point(a));
                hold(b, Anchor::Curve(curve), point(a) - point(b));
            }
        }
    }

    let stars = Stars::new(count, &quads);
    // The direction into the mesh, and how long a column must be that way.
    let column = |vertex: u32| {
        let around = || stars.around(vertex).iter().map(|&quad| quad as usize);
        let normals = around().filter_map(|quad| area_vector(&mesh.points, &quads[quad]).try_normalize(0.0));
        let (inward, cosine) = most_normal(&Vec::from_iter(normals.map(|normal| -normal)));
        let depth = around().map(|quad| depths[quad]).sum::<f64>() / around().len() as f64;
        (inward, thickness(depth) / cosine.max(0.5))
    };
    let columns: Vec<_> = originals.iter().map(|&vertex| column(vertex)).collect();
    let wanted = |vertex: u32| columns[inner(vertex) as usize - count].1;
    let place = |(&vertex, &(anchor, direction)): (&u32, &(Anchor, Vector))| {
        let around = || stars.around(vertex).iter().map(|&quad| quad as usize);
        let inward = columns[inner(vertex) as usize - count].0;
        let reach = around().map(|quad| START * depths[quad]).fold(wanted(vertex), f64::min);
        match anchor {
            Anchor::Free => point(vertex) + reach * inward,
            Anchor::Patch(_) => project(anchor, point(vertex) + reach * (inward - direction * direction.dot(&inward))),
            _ => project(anchor, point(vertex) + reach * direction),
        }
    };
    let places: Vec<[f64; 3]> = originals.iter().zip(&holds).map(place).map(Into::into).collect();
    mesh.points.extend(places);
    anchors.extend(holds.iter().map(|&(anchor, _)| anchor));
    sides.iter().for_each(|side| mesh.blocks.push(mesh.blocks[side.cell as usize]));
    sheets.thickness.extend(quads.iter().map(|quad| quad.map(wanted).iter().sum::<f64>() / 4.0));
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
