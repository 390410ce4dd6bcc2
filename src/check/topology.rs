//! What an input and its hex mesh must agree on.

use std::collections::BTreeMap;
use std::fmt;

use rayon::prelude::*;
use serde::Serialize;

use super::link::{ArcKind, Census, Fault, Link};
use crate::geometry::Partition;
use crate::mesh::{Faces, HexMesh, Stars};
use crate::sanitize::SeamlessMap;

/// The invariants of a solid and of its singular arcs.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Topology {
    /// Vertices less edges plus faces less cells: 1 for a ball, 0 for a ring.
    pub euler_characteristic: i64,
    /// Connected parts of the boundary.
    pub boundary_shells: usize,
    /// The number of singular arcs of each kind. An arc runs on where just two edges of one kind meet.
    pub singular_arcs: BTreeMap<ArcKind, usize>,
}

/// Checks that `mesh` is an oriented manifold, and finds its topology. Positions play no part.
///
/// # Errors
/// The first fault, which is the same one for any number of threads.
pub fn topology(mesh: &HexMesh) -> Result<Topology, Fault> {
    let parts = survey(mesh)?;
    let (edges, faces) = parts.iter().fold((0, 0), |(edges, faces), part| (edges + part.edges, faces + part.faces));
    Ok(Topology {
        euler_characteristic: (mesh.points.len() + faces) as i64 - (edges + mesh.hexes.len()) as i64,
        boundary_shells: surface_counts(mesh.points.len(), parts.iter().flat_map(|part| &part.boundary)).shells,
        singular_arcs: count_arcs(&parts.into_iter().flat_map(|part| part.singular).collect::<Vec<_>>()),
    })
}

/// Checks every hex and every vertex, and returns a census for each run of vertices.
pub(super) fn survey(mesh: &HexMesh) -> Result<Vec<Census>, Fault> {
    const RUN: usize = 1024;
    let vertex_count = mesh.points.len();
    if mesh.hexes.is_empty() {
        return Err(Fault::Empty);
    }
    for (hex, vertices) in (0..).zip(&mesh.hexes) {
        for (corner, &vertex) in vertices.iter().enumerate() {
            if vertex as usize >= vertex_count {
                return Err(Fault::MissingVertex { hex, vertex });
            }
            if vertices[..corner].contains(&vertex) {
                return Err(Fault::RepeatedVertex { hex, vertex });
            }
        }
    }
    let (stars, faces) = rayon::join(|| Stars::new(vertex_count, &mesh.hexes), || Faces::of_hexes(&mesh.hexes));
    if let Some(sides) = faces.crowded() {
        return Err(Fault::CrowdedFace { hexes: sides.map(|side| side.cell) });
    }
    if let Some(sides) = faces.inner().find(|&[side, twin]| !matches!(mesh.turns_alike(side, twin), Ok(false))) {
        return Err(Fault::Orientation { hexes: sides.map(|side| side.cell) });
    }
    let runs = (0..vertex_count).into_par_iter().step_by(RUN).map(|start| {
        let (mut link, mut census) = (Link::default(), Census::default());
        for vertex in start..vertex_count.min(start + RUN) {
            link.survey(vertex as u32, stars.around(vertex as u32), &mesh.hexes, &faces, &mut census)?;
        }
        Ok(census)
    });
    runs.collect::<Vec<_>>().into_iter().collect()
}

impl Topology {
    /// The topology that a hex mesh of `map` must have.
    pub fn of_map(map: &SeamlessMap) -> Self {
        let shape = &map.shape;
        let triangles = shape.patches.iter().filter(|patch| patch.on_boundary()).flat_map(|patch| &patch.triangles);
        let surface = surface_counts(shape.points.len(), triangles);
        let singular = shape.curves.iter().filter(|curve| curve.is_singular()).flat_map(|curve| {
            let kind = ArcKind { on_boundary: curve.on_boundary, valence: curve.valence };
            curve.vertices.windows(2).map(move |ends| ([ends[0], ends[1]], kind))
        });
        Self {
            euler_characteristic: surface.euler_characteristic / 2,
            boundary_shells: surface.shells,
            singular_arcs: count_arcs(&singular.collect::<Vec<_>>()),
        }
    }
}

struct SurfaceCounts {
    euler_characteristic: i64,
    shells: usize,
}

/// `faces` must be a closed surface, so that every edge is a side of two.
fn surface_counts<'a, const N: usize>(vertex_count: usize, faces: impl Iterator<Item = &'a [u32; N]>) -> SurfaceCounts {
    let mut shells = Partition::new(vertex_count);
    let mut used = vec![false; vertex_count];
    let mut face_count = 0;
    for face in faces {
        face_count += 1;
        for &vertex in face {
            used[vertex as usize] = true;
            shells.join(face[0], vertex);
        }
    }
    let vertices = (0..vertex_count as u32).filter(|&vertex| used[vertex as usize]);
    SurfaceCounts {
        euler_characteristic: (vertices.clone().count() + face_count) as i64 - (N * face_count / 2) as i64,
        shells: vertices.filter(|&vertex| shells.find(vertex) == vertex).count(),
    }
}

fn count_arcs(edges: &[([u32; 2], ArcKind)]) -> BTreeMap<ArcKind, usize> {
    let mut ends: Vec<_> = edges.iter().enumerate().flat_map(|(edge, (ends, _))| ends.map(|end| (end, edge))).collect();
    ends.sort_unstable();
    let mut arcs = Partition::new(edges.len());
    for meeting in ends.chunk_by(|a, b| a.0 == b.0) {
        if let &[(_, a), (_, b)] = meeting
            && edges[a].1 == edges[b].1
        {
            arcs.join(a as u32, b as u32);
        }
    }
    let mut counts = BTreeMap::new();
    for edge in arcs.into_classes().1 {
        *counts.entry(edges[edge as usize].1).or_default() += 1;
    }
    counts
}

impl fmt::Display for Topology {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let arcs: Vec<_> = self.singular_arcs.iter().map(|(kind, count)| format!("{count} {kind}")).collect();
        let arcs = if arcs.is_empty() { "none".to_owned() } else { arcs.join(", ") };
        let Self { euler_characteristic: euler, boundary_shells: shells, .. } = self;
        write!(f, "Euler characteristic {euler}; boundary shells: {shells}; singular arcs: {arcs}")
    }
}
