//! The last resort: four hexes in each tet. Each is an affine image of a valid hex, so it is valid.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::geometry::Vector;
use crate::mesh::{Anchor, CurveId, HexMesh, Side, edges_of, links, sorted};
use crate::optimize::{Guides, Settings, optimize};
use crate::solid::bound::BoundMesh;
use crate::solid::target::Target;

/// Each corner of a tet, and then the other three as a right-handed frame.
const FRAMES: [[usize; 4]; 4] = [[0, 1, 2, 3], [1, 0, 3, 2], [2, 0, 1, 3], [3, 0, 2, 1]];

/// `None` if the solid has no tets.
pub(super) fn split(target: &Target) -> Option<BoundMesh> {
    let (outline, tets) = (&target.outline, Some(&target.solid.tets).filter(|tets| !tets.is_empty())?);
    let shape = &outline.shape;
    // A simplex is named by its sorted vertices, the last repeated.
    let name = |vertices: &[u32]| {
        let greatest = vertices.iter().copied().fold(0, u32::max);
        sorted::<4>(std::array::from_fn(|k| vertices.get(k).copied().unwrap_or(greatest)))
    };
    let (mut anchors, mut patch_of) = (FxHashMap::default(), FxHashMap::default());
    for (patch, triangle) in shape.patches.entries().flat_map(|(id, it)| it.triangles.iter().map(move |it| (id, it))) {
        let parts = edges_of(triangle).into_iter().flat_map(|[a, b]| [name(&[a]), name(&[a, b])]);
        anchors.extend(parts.chain([name(triangle)]).map(|part| (part, Anchor::Patch(patch))));
        patch_of.extend((0..3).map(|k| ([0, 1, 2].map(|step| triangle[(k + step) % 3]), patch)));
    }
    let on_curves = || shape.curves.entries().flat_map(|(id, it)| links(&it.vertices).map(move |edge| (edge, id)));
    anchors.extend(
        on_curves().flat_map(|([a, b], id)| [name(&[a]), name(&[b]), name(&[a, b])].map(|it| (it, Anchor::Curve(id)))),
    );
    anchors.extend(shape.corners.entries().map(|(corner, &vertex)| (name(&[vertex]), Anchor::Corner(corner))));

    let (mut bound, mut numbers) = (BoundMesh::default(), FxHashMap::default());
    let mut middle = |vertices: &[u32], HexMesh { points, .. }: &mut HexMesh, anchored: &mut Vec<Anchor>| {
        *numbers.entry(name(vertices)).or_insert_with(|| {
            points.push((vertices.iter().map(|&it| outline.point(it)).sum::<Vector>() / vertices.len() as f64).into());
            anchored.push(anchors.get(&name(vertices)).copied().unwrap_or(Anchor::Free));
            points.len() as u32 - 1
        })
    };
    for ([o, a, b, c], material) in
        tets.iter().flat_map(|&(tet, material)| FRAMES.map(|it| (it.map(|k| tet[k]), material)))
    {
        let simplices: [&[u32]; 8] =
            [&[o], &[o, a], &[o, a, b], &[o, b], &[o, c], &[o, a, c], &[o, a, b, c], &[o, b, c]];
        let hex = simplices.map(|vertices| middle(vertices, &mut bound.mesh, &mut bound.anchors));
        for (face, triangle) in [(0, [o, c, b]), (2, [o, a, c]), (4, [o, b, a])] {
            let side = Side { cell: bound.mesh.hexes.len() as u32, face };
            bound.faces.extend(patch_of.get(&triangle).map(|&patch| (side, patch)));
        }
        bound.mesh.hexes.push(hex);
        bound.materials.push(material);
    }
    let halves = |([a, b], curve): ([u32; 2], CurveId)| {
        [a, b].map(|end| (sorted([numbers[&name(&[end])], numbers[&name(&[a, b])]]), curve))
    };
    bound.curves = BTreeMap::from_iter(on_curves().flat_map(halves));
    bound.wanted = bound.anchors.clone();
    optimize(&mut bound.mesh, &bound.anchors, &Guides::new(shape, None), Settings::default());
    Some(bound)
}
