//! Zones: patches, cut up so that every curve has different ones on its two sides.
//!
//! A curve that fades out, as where a fillet begins, has one patch on both sides. That patch is shared out among the
//! sides of its inner curves by distance, so each such curve runs on as a soft border that holds no vertex.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::geometry::{IdVec, Vector};
use crate::mesh::{Hinges, edges_of, sorted};
use crate::shape::{CurveId, PatchId, Shape};

/// Zones are the patches of the solid's image in a grid.
pub(super) type ZoneId = PatchId;

/// An edge between two zones.
#[derive(Clone, Copy, Debug)]
pub(super) struct Border {
    pub ends: [u32; 2],
    /// In ascending order.
    pub zones: [ZoneId; 2],
    /// `None` on a soft border.
    pub curve: Option<CurveId>,
    /// The angle inside the solid, in radians.
    pub dihedral: f64,
}

/// The zone of each triangle, and the patch of each zone.
pub(super) fn divide(shape: &Shape, triangles: &[[u32; 3]], hinges: &Hinges) -> (Vec<ZoneId>, IdVec<ZoneId, PatchId>) {
    let patches = Vec::from_iter(shape.patches.entries().flat_map(|(id, it)| it.triangles.iter().map(move |_| id)));
    let mut patch_of = IdVec::<ZoneId, PatchId>::default();
    let (mut front, mut is_curve) = (BinaryHeap::new(), FxHashSet::default());
    for curve in shape.curves.iter().filter(|curve| curve.is_feature) {
        let mut sides = None;
        for edge in curve.vertices.windows(2).map(|ends| [ends[0], ends[1]]) {
            is_curve.insert(sorted(edge));
            let [a, b] = Vec::from_iter(hinges.at(sorted(edge)))[..] else { continue };
            for triangle in [a, b].into_iter().filter(|_| patches[a] == patches[b]) {
                let sides = sides.get_or_insert_with(|| [(); 2].map(|()| patch_of.add(patches[a])));
                let zone = sides[usize::from(edges_of(&triangles[triangle]).contains(&edge))];
                front.push(Reverse((0, triangle, zone)));
            }
        }
    }

    let centre = |it: usize| triangles[it].map(|v| shape.point(v)).iter().sum::<Vector>();
    let mut zones = vec![None; patches.len()];
    // The bits of a distance are ordered as the distance is.
    while let Some(Reverse((distance, triangle, zone))) = front.pop() {
        if zones[triangle].is_some() {
            continue;
        }
        zones[triangle] = Some(zone);
        let edges = edges_of(&triangles[triangle]).map(sorted).into_iter();
        for next in edges.filter(|edge| !is_curve.contains(edge)).flat_map(|edge| hinges.at(edge)) {
            let further = f64::from_bits(distance) + (centre(next) - centre(triangle)).norm();
            front.extend(zones[next].is_none().then_some(Reverse((further.to_bits(), next, zone))));
        }
    }
    let mut whole = FxHashMap::default();
    let zones = zones.into_iter().zip(&patches);
    let zones =
        zones.map(|(zone, &patch)| zone.unwrap_or_else(|| *whole.entry(patch).or_insert_with(|| patch_of.add(patch))));
    (zones.collect(), patch_of)
}

/// An edge at which surfaces branch is a border for each pair of them.
pub(super) fn borders(hinges: &Hinges, zones: &[ZoneId], curve_of: &FxHashMap<[u32; 2], CurveId>) -> Vec<Border> {
    let mut borders = Vec::new();
    for (ends, around) in hinges.all() {
        let pairs = around.clone().flat_map(|a| around.clone().map(move |b| [zones[a], zones[b]]));
        let border =
            |zones| Border { ends, zones, curve: curve_of.get(&ends).copied(), dihedral: hinges.dihedral(ends) };
        borders.extend(pairs.filter(|[a, b]| a < b).map(border));
    }
    borders
}
