//! Anchors bare hexes whose skin lies on a shape, or near it.

use super::layers::Layers;
use crate::anchored::AnchoredMesh;
use crate::geometry::Vector;
use crate::mesh::{Faces, Side, edges_of, sorted};
use crate::shape::{Anchor, CornerId, CurveId, PatchId, Shape, Sides};

/// An edge within one patch follows a curve if its ends are within this share of its length from it. Its middle may be
/// twice as far, as that of a chord.
const ALONG: f64 = 0.05;

pub(super) fn anchored(shape: &Shape, Layers(mut layout): Layers) -> Result<AnchoredMesh, String> {
    layout.mesh.drop_unused_points();
    let faces = Faces::of_hexes(&layout.mesh.hexes);
    let material = |side: Side| layout.materials[side.cell as usize];
    let mut quads = Vec::new();
    for side in faces.sides() {
        let sides = Sides { behind: material(side), ahead: faces.twin(side).map(material) };
        if sides.ahead.is_none_or(|ahead| sides.behind < ahead) {
            let quad = side.quad(&layout.mesh.hexes);
            let patch = patch_of(shape, quad.map(|vertex| layout.point(vertex)), sides);
            quads.push((quad, patch.ok_or("its materials meet in another way")?));
        }
    }
    layout.quads = quads;
    layout.edges = edges_on_curves(shape, &layout);
    layout.corners = vertices_on_corners(shape, &layout);
    layout.anchor(shape);
    Ok(layout)
}

fn distance(shape: &Shape, anchor: Anchor, point: Vector) -> f64 {
    (shape.project(anchor, point) - point).norm()
}

/// The patch nearest to all corners. The centre alone would not do: on a thin round wall it is nearer to the far side.
fn patch_of(shape: &Shape, corners: [Vector; 4], sides: Sides) -> Option<PatchId> {
    let centre = corners.iter().sum::<Vector>() / 4.0;
    let gap = |patch| corners.iter().map(|&it| distance(shape, Anchor::Patch(patch), it)).sum::<f64>();
    let fits = |patch: &PatchId| shape.patches[*patch].sides == sides;
    let (nearest, foot) = shape.nearest(centre)?;
    if fits(&nearest) && gap(nearest) + (foot - centre).norm() < 1e-9 * shape.diagonal {
        return Some(nearest);
    }
    let mut near = Vec::from_iter(corners.iter().filter_map(|&it| Some(shape.nearest(it)?.0)).chain([nearest]));
    near.retain(fits);
    if near.is_empty() {
        near.extend(shape.patches.ids().filter(fits));
    }
    near.sort_unstable();
    near.dedup();
    let costs = near.into_iter().map(|patch| (gap(patch) + distance(shape, Anchor::Patch(patch), centre) / 4.0, patch));
    costs.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, patch)| patch)
}

fn edges_on_curves(shape: &Shape, layout: &AnchoredMesh) -> Vec<([u32; 2], CurveId)> {
    // A curve's key is a pair of patches that it parts, or twice the one that it runs within.
    let mut curves = std::collections::BTreeMap::<_, Vec<_>>::new();
    for curve in shape.curves.ids() {
        let patches = Vec::from_iter(shape.neighbours(Anchor::Curve(curve)));
        curves.entry([patches.first().copied(), patches.last().copied()]).or_default().push(curve);
    }
    let mut sides =
        Vec::from_iter(layout.quads.iter().flat_map(|(quad, patch)| edges_of(quad).map(|it| (sorted(it), *patch))));
    sides.sort_unstable();
    let on_curve = |around: &[([u32; 2], PatchId)]| {
        let edge = around[0].0;
        let patches = [around[0], around[around.len() - 1]].map(|it| Some(Anchor::Patch(it.1)));
        let [from, to] = edge.map(|end| layout.point(end));
        let gap = |curve: CurveId| {
            let gap = |point| distance(shape, Anchor::Curve(curve), point);
            gap(from).max(gap(to)).max(gap((from + to) / 2.0) / 2.0)
        };
        let (gap, curve) = curves.get(&patches)?.iter().map(|&it| (gap(it), it)).min_by(|a, b| a.0.total_cmp(&b.0))?;
        (patches[0] != patches[1] || gap < ALONG * (to - from).norm()).then_some((edge, curve))
    };
    sides.chunk_by(|a, b| a.0 == b.0).filter_map(on_curve).collect()
}

/// Each corner takes the nearest vertex on its curves, or on the skin if it has none. A vertex keeps the nearest corner.
fn vertices_on_corners(shape: &Shape, layout: &AnchoredMesh) -> Vec<(u32, CornerId)> {
    let mut on_curves = vec![Vec::new(); shape.curves.len()];
    layout.edges.iter().for_each(|&(edge, curve)| on_curves[curve.index()].extend(edge));
    let mut offers = Vec::new();
    for corner in shape.corners.ids().take(shape.true_corners().len()) {
        let mut near = Vec::new();
        for anchor in shape.neighbours(Anchor::Corner(corner)) {
            if let Anchor::Curve(curve) = anchor {
                near.extend(&on_curves[curve.index()]);
            }
        }
        if shape.neighbours(Anchor::Corner(corner)).next().is_none() {
            near.extend(layout.quads.iter().flat_map(|(quad, _)| quad));
        }
        let stand_in = shape.cusps.get(&corner).map_or(corner, |cusp| cusp.0);
        let gap = |vertex: u32| (layout.point(vertex) - shape.point(shape.corners[stand_in])).norm();
        let gaps = near.into_iter().map(|vertex| (vertex, gap(vertex).to_bits(), stand_in));
        offers.extend(gaps.min_by_key(|offer| offer.1));
    }
    offers.sort_unstable();
    offers.dedup_by_key(|offer| offer.0);
    offers.into_iter().map(|(vertex, _, corner)| (vertex, corner)).collect()
}
