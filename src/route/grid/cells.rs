//! One attempt of a grid route: from a warp and a size to a mesh that lies on the solid.

use rayon::prelude::*;

use super::embed::{Binding, Image, paint};
use super::outline::Outline;
use super::pad::pad;
use super::tensor::{GridMesh, TensorGrid};
use super::warp::{Lattice, Warp};
use crate::anchored::AnchoredMesh;
use crate::check::shells;
use crate::geometry::Vector;
use crate::mesh::HexMesh;
use crate::shape::Anchor;

/// Fine detail can ask for planes without end.
const MOST_CELLS: usize = 250_000;

/// A mesh whose vertices are on their anchors, and the edge lengths that each hex should get.
///
/// `None` if there are no cells or too many, or if they do not have the `topology` that is asked for, as [`shells`]
/// gives it.
pub(super) fn lay_grid(
    outline: &Outline,
    topology: Option<&[i64]>,
    lattice: &Lattice,
    warp: &Warp,
    size: f64,
) -> Option<(AnchoredMesh, Vec<[f32; 3]>)> {
    let grid = TensorGrid::new(outline, lattice, warp, size);
    let voxels = grid.voxels(outline, lattice).filter(|voxels| voxels.filled().count() <= MOST_CELLS)?;
    let cells = [true, false].into_iter().find_map(|fill| {
        let mut voxels = voxels.clone();
        voxels.mend(fill);
        let cells = GridMesh::new(&voxels);
        let outer = cells.faces.iter().filter(|face| face.1.ahead.is_none()).map(|face| face.0);
        let found = shells(cells.spots.len(), &Vec::from_iter(outer));
        topology.map_or(!found.is_empty(), |wanted| found == wanted).then_some(cells)
    })?;

    // Until it is placed, the mesh is on the image: its points are spots, and its patches zones.
    let image = Image::new(outline, lattice, &grid);
    let mut mesh = AnchoredMesh {
        quads: cells.faces.iter().map(|face| face.0).zip(paint(&image, &cells)?).collect(),
        anchors: vec![Anchor::Free; cells.spots.len()],
        mesh: HexMesh {
            points: cells.spots.into_iter().map(Into::into).collect(),
            hexes: cells.hexes,
            ..HexMesh::default()
        },
        materials: cells.materials,
        ..AnchoredMesh::default()
    };
    pad(&image, &mut mesh);
    let boxes = vec![[size as f32; 3]; mesh.mesh.hexes.len()];

    let Binding { skin, joints, anchors } = Binding::new(&image, &mesh);
    let warped = Vec::from_iter(mesh.mesh.points.iter().map(|&spot| grid.warped(&spot.into())));
    let place = |(vertex, inside): (usize, Vector)| -> [f64; 3] {
        let quad = skin.quads_at_vertex.around(vertex as u32).first();
        let lifted = quad.and_then(|&quad| image.lift(mesh.patch(quad), mesh.point(vertex as u32)));
        outline.shape.project(anchors[vertex], lifted.unwrap_or(inside)).into()
    };
    mesh.mesh.points = lattice.pull_back(warp, &warped).into_par_iter().enumerate().map(place).collect();
    mesh.quads.iter_mut().for_each(|(_, zone)| *zone = outline.patch_of[*zone]);
    mesh.edges = skin.edges.iter().zip(joints).filter_map(|(&edge, joint)| Some((edge, joint?.curve?))).collect();
    for (vertex, &anchor) in (0..).zip(&anchors) {
        if let Anchor::Corner(corner) = anchor {
            mesh.corners.push((vertex, corner));
        }
    }
    mesh.anchors = anchors;
    debug_assert_eq!(mesh.validate_places(outline.shape), Ok(()));
    Some((mesh, boxes))
}
