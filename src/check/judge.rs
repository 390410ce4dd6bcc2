//! Measures a hex mesh against its input: hexes, topology, distance, sharp edges, faces and labels.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::curves::SharpCurves;
use super::faces::FaceSamples;
use super::labels::label_losses;
use super::quality::quality;
use super::skin::{Gap, Skin};
use super::topology::topology;
use super::verdict::{POOR_HEX, Verdict};
use crate::anchored::{AnchoredMesh, SPLITS};
use crate::geometry::{Partition, Vector};
use crate::mesh::{HexMesh, TOLERANCE, edges_of, enclosed_volume, is_valid_hex, scaled_jacobian};
use crate::shape::{Names, Sample, Shape};

/// Samples are measured in runs of this many. Those that are nearer than the farthest of their run so far cost little.
const RUN: usize = 4096;

/// An input's promises, ready for any number of meshes.
pub(crate) struct Judge {
    pub shape: Arc<Shape>,
    pub names: Names,
    /// The Euler characteristic of each shell of the boundary, sorted.
    pub shells: Vec<i64>,
    /// A solid has one. The mesh of a map is as coarse as its user asks, and has none unless the user gives it.
    tolerance: Option<f64>,
    sharp: SharpCurves,
    faces: FaceSamples,
}

impl Judge {
    /// `sharp` are the chains of the shape's vertices that edges must follow.
    pub fn new(shape: Arc<Shape>, names: Names, sharp: &[Vec<u32>], tolerance: Option<f64>) -> Self {
        if tolerance.is_some() {
            rayon::join(|| shape.prepare_search(), || shape.samples());
        }
        Self {
            shells: shells(shape.points.len(), &Vec::from_iter(shape.boundary())),
            sharp: SharpCurves::new(&shape, sharp, tolerance),
            faces: FaceSamples::new(&shape),
            shape,
            names,
            tolerance,
        }
    }

    pub fn judge(&self, mesh: &AnchoredMesh) -> Verdict {
        let [outer, inner] = [true, false].map(|on_boundary| mesh.quads_where(&self.shape, on_boundary));
        let skin = Skin::new(&mesh.mesh.points, &outer, Some(&inner));
        let label_losses = label_losses(mesh, &self.names, self.tolerance.is_some());
        Verdict { label_losses, adrift: adrift(mesh), ..self.measure(&mesh.mesh, &outer, &skin, self.tolerance) }
    }

    /// Judges any mesh, by its boundary alone.
    pub fn judge_boundary(&self, mesh: &HexMesh) -> Verdict {
        let outer = mesh.boundary_quads();
        self.measure(mesh, &outer, &Skin::new(&mesh.points, &outer, None), self.tolerance)
    }

    /// Judges what a layout can become: it is not blamed for cutting across bends that finer hexes would follow.
    pub fn judge_layout(&self, layout: &AnchoredMesh) -> Verdict {
        let [outer, inner] = [true, false].map(|on_boundary| layout.quads_where(&self.shape, on_boundary));
        let (points, quads) = layout.split_quads(&self.shape, &[&outer[..], &inner].concat());
        let (fine_outer, fine_inner) = quads.split_at(SPLITS * SPLITS * outer.len());
        // Such fine quads are on the shape, so it is enough to probe the middle of each coarse one.
        let skin = Skin { probed: SPLITS * SPLITS, ..Skin::new(&points, fine_outer, Some(fine_inner)) };

        // A few splits cannot show that a tight tolerance will be kept. What it would lose shows in edges and faces.
        let tolerance = self.tolerance.map(|tolerance| tolerance.max(TOLERANCE / 2.0 * self.shape.diagonal));
        Verdict {
            is_manifold: topology(&layout.mesh).is_ok(),
            adrift: adrift(layout),
            ..self.measure(&layout.mesh, &outer, &skin, tolerance)
        }
    }

    fn measure(&self, mesh: &HexMesh, outer: &[[u32; 4]], skin: &Skin, tolerance: Option<f64>) -> Verdict {
        let quality = quality(mesh);
        let mut verdict = Verdict {
            hexes: mesh.hexes.len(),
            spoiled: if quality.score() < POOR_HEX { spoiled(mesh) } else { Vec::new() },
            quality,
            is_manifold: true,
            has_topology: shells(mesh.points.len(), outer) == self.shells,
            adrift: Vec::new(),
            volume_ratio: enclosed_volume(skin.points, skin.outer.iter().copied()) / self.shape.volume,
            tolerance,
            gaps: [Gap::default(); 2],
            sharp: self.sharp.measure(skin),
            faces: Default::default(),
            label_losses: Vec::new(),
        };
        if let Some(tolerance) = tolerance {
            let tree = skin.tree();
            let to_shape = |place: Vector| Gap::between(place, self.shape.nearest(place).map(|(_, foot)| foot));
            let to_mesh = |samples: &[Sample]| {
                let places = samples.iter().filter(|it| skin.covers(&self.shape, it.patch)).map(|it| it.point);
                places.fold(Gap::default(), |widest, place| {
                    tree.distance_beyond(place, widest.distance).map_or(widest, |distance| Gap { distance, place })
                })
            };
            verdict.gaps = [
                skin.probes().into_par_iter().map(to_shape).reduce(Gap::default, Gap::wider),
                self.shape.samples().par_chunks(RUN).map(to_mesh).reduce(Gap::default, Gap::wider),
            ];
            verdict.faces = self.faces.measure(&self.shape, skin, &tree, tolerance);
        }
        verdict
    }
}

fn spoiled(mesh: &HexMesh) -> Vec<Vector> {
    let hexes = mesh.hexes.par_iter().map(|hex| hex.map(|vertex| mesh.points[vertex as usize]));
    let poor = hexes.filter(|corners| scaled_jacobian(corners) < POOR_HEX || !is_valid_hex(corners));
    poor.map(|corners| corners.into_iter().map(Vector::from).sum::<Vector>() / 8.0).collect()
}

fn adrift(mesh: &AnchoredMesh) -> Vec<Vector> {
    mesh.adrift().into_iter().map(|vertex| mesh.point(vertex)).collect()
}

/// The Euler characteristic of each shell of a closed surface, sorted.
pub(crate) fn shells<const N: usize>(vertex_count: usize, faces: &[[u32; N]]) -> Vec<i64> {
    let mut parts = Partition::new(vertex_count);
    faces.iter().flat_map(edges_of).for_each(|[a, b]| _ = parts.join(a, b));
    // Twice the vertices and the faces, less each edge from both sides.
    let mut doubled = BTreeMap::new();
    let mut is_used = vec![false; vertex_count];
    for face in faces {
        let new = face.iter().filter(|&&vertex| !std::mem::replace(&mut is_used[vertex as usize], true)).count();
        *doubled.entry(parts.find(face[0])).or_insert(0) += 2 * new as i64 + 2 - N as i64;
    }
    let mut shells: Vec<_> = doubled.into_values().map(|doubled| doubled / 2).collect();
    shells.sort_unstable();
    shells
}
