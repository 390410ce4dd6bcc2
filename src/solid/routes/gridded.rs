//! One attempt of a grid route: from a warp and a size to a mesh that lies on the solid.

use rayon::prelude::*;

use crate::geometry::Vector;
use crate::mesh::{Anchor, HexMesh};
use crate::solid::bound::BoundMesh;
use crate::solid::draft::Draft;
use crate::solid::embed::{Binding, Image, paint};
use crate::solid::grid::{GridMesh, TensorGrid};
use crate::solid::judge::shells;
use crate::solid::outline::Outline;
use crate::solid::pad::pad;
use crate::solid::warp::{Lattice, Warp};

/// Fine detail can ask for planes without end.
const MOST_CELLS: usize = 250_000;

/// `None` if there are no cells or too many, or if they do not have the `topology` that is asked for, as [`shells`] gives it.
pub(super) fn gridded(
    outline: &Outline,
    topology: Option<&[i64]>,
    lattice: &Lattice,
    warp: &Warp,
    size: f64,
) -> Option<BoundMesh> {
    let grid = TensorGrid::new(outline, lattice, warp, size);
    let voxels = grid.voxels(outline, lattice).filter(|voxels| voxels.filled().count() <= MOST_CELLS)?;
    let cells = [true, false].into_iter().find_map(|fill| {
        let mut voxels = voxels.clone();
        voxels.mend(fill);
        let cells = GridMesh::new(&voxels);
        let outer = cells.faces.iter().filter(|face| face.1.ahead.is_none()).map(|face| face.0.quad(&cells.hexes));
        let found = shells(cells.spots.len(), &outer.collect::<Vec<_>>());
        topology.map_or(!found.is_empty(), |wanted| found == wanted).then_some(cells)
    })?;
    let image = Image::new(outline, lattice, &grid);
    let faces = paint(&image, &cells)?.into_iter().zip(&cells.faces).map(|(zone, face)| (face.0, zone)).collect();
    let mut draft = Draft { hexes: cells.hexes, materials: cells.materials, faces, spots: cells.spots };
    pad(&image, &mut draft);

    let Binding { skin, joints, anchors } = Binding::new(&image, &draft);
    let inside = lattice.pull_back(warp, &draft.spots.iter().map(|spot| grid.warped(spot)).collect::<Vec<_>>());
    let place = |(vertex, inside): (usize, Vector)| -> [f64; 3] {
        let quad = skin.quads_at_vertex.around(vertex as u32).first().filter(|_| anchors[vertex] != Anchor::Free);
        let lifted = quad.and_then(|&quad| image.lift(draft.zone(quad), draft.spots[vertex]));
        outline.project(anchors[vertex], lifted.unwrap_or(inside)).into()
    };
    let points = inside.into_par_iter().enumerate().map(place).collect();
    Some(BoundMesh {
        faces: draft.faces.iter().map(|&(side, zone)| (side, outline.patch_of[zone])).collect(),
        curves: skin.edges.iter().zip(joints).filter_map(|(&edge, joint)| Some((edge, joint?.curve?))).collect(),
        mesh: HexMesh { points, hexes: draft.hexes, ..HexMesh::default() },
        materials: draft.materials,
        wanted: anchors.clone(),
        goals: Default::default(),
        anchors,
    })
}
