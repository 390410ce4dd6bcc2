//! Takes whole sheets out of a mesh, by shrinking their edges to points.

use rustc_hash::FxHashSet;

use super::AnchoredMesh;
use crate::geometry::{Partition, Vector};
use crate::mesh::{HexMesh, sorted};
use crate::shape::Shape;

impl AnchoredMesh {
    /// The mesh without the sheets that these are all the `edges` of, and the new number of each vertex.
    ///
    /// `None` if two corners, curves or patches would touch, or if one of them or a material would vanish. Whether the
    /// result is a manifold is left to the caller.
    pub fn collapsed(&self, shape: &Shape, edges: &[[u32; 2]]) -> Option<(Self, Vec<u32>)> {
        let mut merged = Partition::new(self.mesh.points.len());
        edges.iter().for_each(|&[a, b]| _ = merged.join(a, b));
        let (numbers, firsts) = merged.into_classes();
        let mut members = vec![Vec::new(); firsts.len()];
        (0..).zip(&numbers).for_each(|(vertex, &number)| members[number as usize].push(vertex));

        // Of the vertices that merge, the most constrained ones decide.
        let wanted = self.wanted_anchors();
        let (mut points, mut anchors) = (Vec::new(), Vec::new());
        for mut members in members {
            let least = members.iter().map(|&vertex| wanted[vertex as usize].dimension()).min()?;
            members.retain(|&vertex| wanted[vertex as usize].dimension() == least);
            members.iter().all(|&vertex| wanted[vertex as usize] == wanted[members[0] as usize]).then_some(())?;
            let anchor = self.anchors[members[0] as usize];
            let mean = members.iter().map(|&vertex| self.point(vertex)).sum::<Vector>() / members.len() as f64;
            points.push(if members.len() == 1 { mean } else { shape.project(anchor, mean) }.into());
            anchors.push(anchor);
        }

        let hexes = Vec::from_iter(self.mesh.hexes.iter().copied().zip(self.materials.iter().copied()));
        let (hexes, materials) = survivors(&hexes, &numbers)?.into_iter().unzip();
        let collapsed = Self {
            mesh: HexMesh { points, hexes, ..HexMesh::default() },
            materials,
            quads: survivors(&self.quads, &numbers)?,
            edges: survivors(&self.edges, &numbers)?,
            corners: self.corners.iter().map(|&(vertex, corner)| (numbers[vertex as usize], corner)).collect(),
            anchors,
        };
        collapsed.validate(shape).is_ok().then_some((collapsed, numbers))
    }
}

/// The cells that keep all their vertices. `None` if two fall together, or if some owner is left with none.
fn survivors<const N: usize, Owner: Copy + Eq + std::hash::Hash>(
    cells: &[([u32; N], Owner)],
    numbers: &[u32],
) -> Option<Vec<([u32; N], Owner)>> {
    let renumbered = cells.iter().map(|&(cell, owner)| (cell.map(|vertex| numbers[vertex as usize]), owner));
    let is_whole = |(cell, _): &([u32; N], Owner)| sorted(*cell).windows(2).all(|pair| pair[0] != pair[1]);
    let left = Vec::from_iter(renumbered.filter(is_whole));
    let owners = |cells: &[([u32; N], Owner)]| FxHashSet::from_iter(cells.iter().map(|it| it.1)).len();
    let distinct = FxHashSet::from_iter(left.iter().map(|it| sorted(it.0))).len();
    (distinct == left.len() && owners(&left) == owners(cells)).then_some(left)
}
