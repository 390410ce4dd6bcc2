//! The last resort: four hexes in each tet. Each is an affine image of a valid hex, so it is valid.

use rustc_hash::FxHashMap;

use super::request::{Declined, Proposal, Request, Route};
use crate::anchored::AnchoredMesh;
use crate::fit::{Settings, fit};
use crate::geometry::Vector;
use crate::mesh::{links, sorted};

/// Each corner of a tet, and then the other three as a right-handed frame.
const FRAMES: [[usize; 4]; 4] = [[0, 1, 2, 3], [1, 0, 3, 2], [2, 0, 1, 3], [3, 0, 2, 1]];

pub(super) fn lay_out(request: &Request) -> Result<Proposal, Declined> {
    let shape = request.shape;
    let tets = (request.tets)()?;
    let mut layout = AnchoredMesh::default();
    let mut numbers = FxHashMap::default();
    for (tet, &material) in tets.mesh.tets.iter().zip(&tets.materials) {
        for [o, a, b, c] in FRAMES.map(|frame| frame.map(|corner| tet[corner])) {
            let simplices: [&[u32]; 8] =
                [&[o], &[o, a], &[o, a, b], &[o, b], &[o, c], &[o, a, c], &[o, a, b, c], &[o, b, c]];
            let hex = simplices.map(|vertices| {
                *numbers.entry(name(vertices)).or_insert_with(|| {
                    let sum: Vector = vertices.iter().map(|&it| Vector::from(tets.mesh.points[it as usize])).sum();
                    layout.mesh.points.push((sum / vertices.len() as f64).into());
                    layout.mesh.points.len() as u32 - 1
                })
            });
            layout.mesh.hexes.push(hex);
            layout.materials.push(material);
        }
    }

    let middle = |vertices: &[u32]| numbers[&name(vertices)];
    for (id, patch) in shape.patches.entries() {
        for [a, b, c] in patch.triangles.iter().flat_map(|&[a, b, c]| [[a, b, c], [b, c, a], [c, a, b]]) {
            layout.quads.push(([middle(&[a]), middle(&[a, b]), middle(&[a, b, c]), middle(&[a, c])], id));
        }
    }
    for (id, curve) in shape.curves.entries() {
        let halves = links(&curve.vertices).flat_map(|[a, b]| [a, b].map(|end| [middle(&[end]), middle(&[a, b])]));
        layout.edges.extend(halves.map(|half| (half, id)));
    }
    layout.corners =
        shape.corners.ids().zip(shape.true_corners()).map(|(id, &vertex)| (middle(&[vertex]), id)).collect();
    layout.anchor(shape);
    fit(&mut layout, request.guides, Settings { is_solid: true, ..Settings::default() });
    Ok(Proposal { route: Route::Split, layout, is_exact: false, verdict: None })
}

/// A simplex is named by its sorted vertices, the last repeated.
fn name(vertices: &[u32]) -> [u32; 4] {
    let greatest = vertices.iter().copied().fold(0, u32::max);
    sorted(std::array::from_fn(|k| vertices.get(k).copied().unwrap_or(greatest)))
}
