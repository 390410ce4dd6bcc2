//! Tubes and sheets: parts with two caps, and sides that each reach from one cap to the other.

mod chart;
mod harmonic;
mod tube;

use rustc_hash::FxHashSet;

use super::layers::{Layers, Sizing};
use crate::geometry::Vector;
use crate::mesh::area_vector;
use crate::quads::QuadMesh;
use crate::shape::{Anchor, PatchId, Shape};

/// The cap of a tube is nearly flat: its shadow has at least this share of its area.
const FLAT: f64 = 0.9;
/// Beyond this ratio of the widths of its caps, the quads of one are far from the sizes at the other.
const MOST_TAPER: f64 = 5.0;
/// A sheet is nowhere this many times as thick or as thin as on the whole.
const UNEVEN: f64 = 1.3;

/// One section along any path, twisted or tapered.
pub(super) fn tube(shape: &Shape, size: Sizing) -> Result<Layers, String> {
    let is_flat = |cap: &PatchId| {
        let shadow: Vector = shape.patches[*cap].triangles.iter().map(|it| area_vector(&shape.points, it)).sum();
        shadow.norm() / 2.0 > FLAT * area(shape, &[*cap])
    };
    let caps = pairs(shape)?.into_iter().find(|caps| caps.iter().all(is_flat)).ok_or("its caps are not flat")?;
    let [first, last] = caps.map(|cap| area(shape, &[cap]));
    if first.max(last) > MOST_TAPER * MOST_TAPER * first.min(last) {
        return Err("it tapers to a point".into());
    }
    let (quads, cap) = chart::mesh_patch(shape, caps[0], size)?;
    let sections = tube::sections(shape, caps, &quads, &cap, size).ok_or("its sides branch")?;
    Ok(joined(shape, &quads, sections))
}

/// One layer between two large patches that face each other.
pub(super) fn sheet(shape: &Shape, size: Sizing) -> Result<Layers, String> {
    let caps = pairs(shape)?.pop().ok_or("it has no two caps")?;
    let thickness = 2.0 * shape.volume / area(shape, &caps);
    let across = |point: &Vector| shape.project(Anchor::Patch(caps[1]), *point);
    let triangles = &shape.patches[caps[0]].triangles;
    let mut probes = triangles.iter().step_by(triangles.len() / 100 + 1).map(|triangle| shape.point(triangle[0]));
    let is_even = |point: Vector| (1.0 / UNEVEN..UNEVEN).contains(&((across(&point) - point).norm() / thickness));
    if 2.0 * thickness * thickness > area(shape, &caps[..1]) || !probes.all(is_even) {
        return Err("it is not thin, and of one thickness".into());
    }
    let (quads, near) = chart::mesh_patch(shape, caps[0], size)?;
    let far = near.iter().map(across).collect();
    Ok(joined(shape, &quads, vec![near, far]))
}

fn area(shape: &Shape, patches: &[PatchId]) -> f64 {
    let triangles = patches.iter().flat_map(|&patch| &shape.patches[patch].triangles);
    triangles.map(|triangle| area_vector(&shape.points, triangle).norm() / 2.0).sum()
}

/// The pairs of patches that are apart, but both beside all others. The smallest comes first.
fn pairs(shape: &Shape) -> Result<Vec<[PatchId; 2]>, String> {
    let beside = |patch: PatchId| shape.neighbours(Anchor::Patch(patch));
    let caps = Vec::from_iter(shape.patches.ids().filter(|&patch| beside(patch).count() + 1 == shape.patches.len()));
    let mut pairs = Vec::from_iter(caps.iter().flat_map(|&a| caps.iter().map(move |&b| [a, b])));
    let vertices = |patch: PatchId| FxHashSet::from_iter(shape.patches[patch].triangles.as_flattened());
    pairs.retain(|&[a, b]| a < b && vertices(a).is_disjoint(&vertices(b)));
    pairs.sort_by_cached_key(|caps| area(shape, caps).to_bits());
    let is_plain = shape.patches.iter().all(|patch| patch.on_boundary());
    Some(pairs)
        .filter(|pairs| is_plain && !pairs.is_empty())
        .ok_or_else(|| "it has no two caps that all other faces join".into())
}

fn joined(shape: &Shape, quads: &QuadMesh, sections: Vec<Vec<Vector>>) -> Layers {
    let mut layers = Layers::default();
    let copies = Vec::from_iter(sections.into_iter().map(|section| layers.add_points(section)));
    for pair in copies.windows(2) {
        for &quad in &quads.quads {
            layers.add_hex(quad, [&pair[1], &pair[0]], shape.patches.as_slice()[0].sides.behind);
        }
    }
    layers
}
