//! Halves the slabs of a painted grid in which an edge stands for a sharply bent stretch of the solid.
//!
//! The fit sees only chords. It would be content with a hole of four edges, or with one that cuts across its middle,
//! and the steps that those get later would fold the hexes behind them.

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::embed::Image;
use super::tensor::GridMesh;
use super::zones::ZoneId;
use crate::geometry::{Vector, closest_on_segment};
use crate::mesh::{HEX_CORNERS, angle_between, edges_of};
use crate::shape::Anchor;

/// In radians. A hole of six edges stays, and one of four gets eight.
const MOST_TURN: f64 = 1.2;
/// A sag of less than this share of the tolerance is no hole's.
const LEAST_SAG: f64 = 0.25;
/// A pass halves the most bent slabs first, and adds about this share of the cells at most.
const MOST_ADDED: f64 = 0.7;
/// Padding doubles the cells, and a layout with more takes ten seconds to fit.
const MOST_CELLS: f64 = 25_000.0;
const PASSES: usize = 2;

/// An axis, and the bits of the lower spot along it.
type Slab = (usize, u64);

/// `zones` are those of the faces of `cells`.
pub(super) fn halve_bent(image: &Image, mut cells: GridMesh, mut zones: Vec<ZoneId>) -> (GridMesh, Vec<ZoneId>) {
    for _ in 0..PASSES {
        let slabs = bent_slabs(image, &cells, &zones);
        if slabs.is_empty() {
            break;
        }
        (cells, zones) = halved(&cells, &zones, &slabs);
    }
    (cells, zones)
}

fn bent_slabs(image: &Image, cells: &GridMesh, zones: &[ZoneId]) -> Vec<Slab> {
    let shape = image.outline.shape;
    let bend = |zone: ZoneId, edge: [u32; 2]| {
        let [from, to] = edge.map(|vertex| cells.spots[vertex as usize]);
        let chord = [image.lift(zone, from)?, image.lift(zone, to)?];
        let middle = image.lift(zone, (from + to) / 2.0)?;
        let normals = [chord[0], middle, chord[1]].map(|point| shape.normal(image.outline.patch_of[zone], point));
        let turn = angle_between(normals[0], normals[1]) + angle_between(normals[1], normals[2]);
        let sag = (closest_on_segment(middle, chord) - middle).dot(&normals[1]).abs();
        let axis = (to - from).iamax();
        let slab = (axis, from[axis].min(to[axis]).to_bits());
        (turn > MOST_TURN && sag > LEAST_SAG * shape.tolerance).then_some((slab, sag))
    };
    let is_curved = |&(_, &zone): &(_, &ZoneId)| !shape.is_flat(Anchor::Patch(image.outline.patch_of[zone]));
    let faces = cells.faces.par_iter().zip(zones).filter(is_curved);
    let bends =
        faces.flat_map_iter(|((quad, _), &zone)| edges_of(quad).into_iter().filter_map(move |it| bend(zone, it)));
    let mut sags = BTreeMap::<Slab, f64>::new();
    for (slab, sag) in bends.collect::<Vec<_>>() {
        sags.entry(slab).and_modify(|most| *most = most.max(sag)).or_insert(sag);
    }

    let mut counts = FxHashMap::<Slab, f64>::default();
    for low in cells.hexes.iter().map(|hex| cells.spots[hex[0] as usize]) {
        (0..3).for_each(|axis| *counts.entry((axis, low[axis].to_bits())).or_default() += 1.0);
    }
    let mut slabs = Vec::from_iter(sags);
    slabs.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut left = (MOST_ADDED * cells.hexes.len() as f64).min(MOST_CELLS - cells.hexes.len() as f64);
    let is_affordable = |slab: &Slab| {
        left -= counts[slab];
        left >= 0.0
    };
    slabs.into_iter().map(|(slab, _)| slab).take_while(is_affordable).collect()
}

fn halved(cells: &GridMesh, zones: &[ZoneId], slabs: &[Slab]) -> (GridMesh, Vec<ZoneId>) {
    let mut mesh = GridMesh::default();
    let mut numbers = FxHashMap::default();
    let mut number = |spot: Vector| {
        *numbers.entry(spot.map(f64::to_bits)).or_insert_with(|| {
            mesh.spots.push(spot);
            mesh.spots.len() as u32 - 1
        })
    };
    // The parts of the box between two spots, each with the same turn.
    let parts = |ends: [u32; 2]| {
        let mut boxes = vec![ends.map(|vertex| cells.spots[vertex as usize])];
        for axis in 0..3 {
            let [from, to] = boxes[0].map(|spot| spot[axis]);
            if from != to && slabs.contains(&(axis, from.min(to).to_bits())) {
                let half = |[mut a, mut b]: [Vector; 2], ends: [f64; 2]| {
                    [a[axis], b[axis]] = ends;
                    [a, b]
                };
                let halves = [[from, from.midpoint(to)], [from.midpoint(to), to]];
                boxes = boxes.into_iter().flat_map(|it| halves.map(|ends| half(it, ends))).collect();
            }
        }
        boxes
    };
    for (hex, &material) in cells.hexes.iter().zip(&cells.materials) {
        for ends in parts([hex[0], hex[6]]) {
            mesh.hexes.push(HEX_CORNERS.map(|corner| number(Vector::from_fn(|k, _| ends[corner[k] as usize][k]))));
            mesh.materials.push(material);
        }
    }
    let mut new_zones = Vec::new();
    for (&(quad, sides), &zone) in cells.faces.iter().zip(zones) {
        let spots = quad.map(|vertex| cells.spots[vertex as usize]);
        for ends in parts([quad[0], quad[2]]) {
            let like = |spot: Vector| Vector::from_fn(|k, _| ends[usize::from(spot[k] != spots[0][k])][k]);
            mesh.faces.push((spots.map(|spot| number(like(spot))), sides));
            new_zones.push(zone);
        }
    }
    (mesh, new_zones)
}
