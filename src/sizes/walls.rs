//! The steps through thin walls. A wall is as thick as a column of hexes through it is long.

use super::profile::Wish;
use crate::anchored::AnchoredMesh;
use crate::mesh::{Faces, HEX_EDGES, Side};

/// Each column from boundary to boundary wishes for `through` steps. Only a short one needs more than it has.
pub(super) fn wishes(layout: &AnchoredMesh, through: u32) -> Vec<Wish> {
    let faces = Faces::of_hexes(&layout.mesh.hexes);
    let edge_of = |side: Side| {
        HEX_EDGES[4 * usize::from(side.face / 2)].map(|corner| layout.mesh.hexes[side.cell as usize][corner])
    };

    let mut wishes = Vec::new();
    for entry in faces.boundary() {
        let next = |side: &Side| faces.twin(side.opposite());
        let column = Vec::from_iter(std::iter::successors(Some(entry), next).take(through as usize));
        if column.len() < through as usize {
            let step = column.iter().map(|&side| layout.depth(side)).sum::<f64>() / f64::from(through);
            for &side in &column {
                let step = step / layout.depth(side);
                let count = (8.0 / step).ceil() as u32;
                wishes.extend((0..=count).map(|at| (edge_of(side), [f64::from(at) / f64::from(count), step])));
            }
        }
    }
    wishes
}
