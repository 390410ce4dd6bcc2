//! How far a hex mesh's boundary is from its input's.

use std::fmt;

use rayon::prelude::*;
use serde::Serialize;

use super::link::Fault;
use super::topology::survey;
use crate::geometry::{Bounds, TriangleTree, Vector, tet_volume};
use crate::mesh::{HexMesh, TetMesh, enclosed_volume};

/// Distances between two boundaries, as shares of the diagonal of the input's bounding box.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SurfaceDistance {
    /// The farthest that a boundary vertex of the mesh is from the input's surface.
    pub mesh_to_input: f64,
    /// The farthest that a boundary vertex of the input is from the mesh's quads: the detail that was lost.
    pub input_to_mesh: f64,
    /// The mesh's volume over the input's.
    pub volume_ratio: f64,
}

/// Measures the boundary of `mesh` against that of `input`, whose indices must be in range.
///
/// # Errors
/// If `mesh` is not a manifold.
pub fn surface_distance(mesh: &HexMesh, input: &TetMesh) -> Result<SurfaceDistance, Fault> {
    let quads: Vec<_> = survey(mesh)?.into_iter().flat_map(|part| part.boundary).collect();
    let halves = quads.iter().flat_map(|&[a, b, c, d]| [[a, b, c], [a, c, d]]).collect();
    let ours = Surface { points: &mesh.points, triangles: halves };
    let theirs = Surface { points: &input.points, triangles: input.boundary_triangles() };

    let diagonal = Bounds::of(input.points.iter().copied()).diagonal();
    let input_volume: f64 = input.tets.iter().map(|tet| tet_volume(tet.map(|v| theirs.point(v))).abs()).sum();
    Ok(SurfaceDistance {
        mesh_to_input: ours.farthest_from(&theirs) / diagonal,
        input_to_mesh: theirs.farthest_from(&ours) / diagonal,
        volume_ratio: enclosed_volume(&mesh.points, quads.iter().copied()) / input_volume,
    })
}

impl fmt::Display for SurfaceDistance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { mesh_to_input, input_to_mesh, volume_ratio } = self;
        writeln!(
            f,
            "distance, as a share of the diagonal: {mesh_to_input:.1e} to the input, {input_to_mesh:.1e} back"
        )?;
        write!(f, "volume: {:.2}% of the input's", 100.0 * volume_ratio)
    }
}

struct Surface<'a> {
    points: &'a [[f64; 3]],
    triangles: Vec<[u32; 3]>,
}

impl Surface<'_> {
    fn point(&self, vertex: u32) -> Vector {
        self.points[vertex as usize].into()
    }

    fn farthest_from(&self, other: &Surface) -> f64 {
        let tree = TriangleTree::new(other.triangles.iter().map(|triangle| triangle.map(|v| other.point(v))));
        let mut vertices = self.triangles.as_flattened().to_vec();
        vertices.sort_unstable();
        vertices.dedup();
        let distance = |&vertex| tree.nearest(self.point(vertex)).map_or(f64::INFINITY, |nearest| nearest.distance);
        vertices.par_iter().map(distance).reduce(|| 0.0, f64::max)
    }
}
