//! Inflates a surface of quads in a hex mesh to a sheet of hexes, which is known as pillowing.
//!
//! The vertices of that surface stay, with all that they stand for, and the hexes behind it move to copies of them.
//! Any other patch or curve that reaches the sheet moves along with those hexes, and is continued through the sheet to
//! where it ended.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::AnchoredMesh;
use crate::geometry::Partition;
use crate::mesh::{Face, Faces, Side, Stars, cell_edges, edges_of, sorted};
use crate::shape::{Anchor, PatchId};

impl AnchoredMesh {
    /// Shrinks the hexes for which `shrinks` holds away from `sheet`, and appends a hex for each of its sides: the
    /// copies, and then the quad. The copies are appended too, where their originals are, and the result lists those.
    ///
    /// `sheet` are sides of shrinking hexes: all that they share with other hexes, and any that are on the boundary. If
    /// it touches itself, nothing changes, and the error lists the vertices at which it does.
    pub fn pillow(&mut self, shrinks: impl Fn(usize) -> bool, sheet: &[Side]) -> Result<Vec<u32>, Vec<u32>> {
        let quads = Vec::from_iter(sheet.iter().map(|side| side.quad(&self.mesh.hexes)));
        let pinches = pinches(&quads);
        if !pinches.is_empty() {
            return Err(pinches);
        }
        let mut copies = vec![None; self.mesh.points.len()];
        let mut originals = Vec::new();
        for &vertex in quads.as_flattened() {
            copies[vertex as usize].get_or_insert_with(|| {
                originals.push(vertex);
                self.mesh.points.push(self.mesh.points[vertex as usize]);
                self.mesh.points.len() as u32 - 1
            });
        }
        let inner = |vertex: u32| copies[vertex as usize].unwrap_or(vertex);

        let mut moved = Vec::new();
        for (_, hex) in self.mesh.hexes.iter_mut().enumerate().filter(|(number, _)| shrinks(*number)) {
            let old = std::mem::replace(hex, hex.map(inner));
            moved.extend((old != *hex).then_some(old));
        }
        for (side, &[a, b, c, d]) in sheet.iter().zip(&quads) {
            self.mesh.hexes.push([inner(a), inner(b), inner(c), inner(d), a, b, c, d]);
            self.materials.push(self.materials[side.cell as usize]);
            self.mesh.blocks.extend(self.mesh.blocks.get(side.cell as usize).copied());
        }
        self.continue_patches(&quads, &moved, inner);
        self.continue_curves(&quads, &moved, inner);

        let first = self.anchors.len();
        self.anchors.resize(self.mesh.points.len(), Anchor::Free);
        let wanted = self.wanted_anchors();
        self.anchors[first..].copy_from_slice(&wanted[first..]);
        Ok(originals)
    }

    /// Pillows the hexes that `shrinks` marks, but not on the boundary. Where they touch each other by an edge or a
    /// corner alone, the last of them is left out.
    pub fn wrap(&mut self, mut shrinks: Vec<bool>) {
        let faces = Faces::of_hexes(&self.mesh.hexes);
        let stars = Stars::new(self.mesh.points.len(), &self.mesh.hexes);
        loop {
            let is_inside = |side: Side| shrinks[side.cell as usize];
            let parts = |&side: &Side| is_inside(side) && faces.twin(side).is_some_and(|twin| !is_inside(twin));
            let sheet = Vec::from_iter(faces.sides().filter(parts));
            let Err(pinches) = self.pillow(|hex| shrinks[hex], &sheet) else { return };
            let last_at = |vertex: u32| stars.around(vertex).iter().rfind(|&&hex| shrinks[hex as usize]).copied();
            for hex in Vec::from_iter(pinches.into_iter().filter_map(last_at)) {
                shrinks[hex as usize] = false;
            }
        }
    }

    /// The sides on the patches that are `covered`, which must be on the boundary: a sheet for [`Self::pillow`].
    pub fn sides_on(&self, covered: impl Fn(PatchId) -> bool) -> Vec<Side> {
        let sides = self.sides(&Faces::of_hexes(&self.mesh.hexes));
        sides.into_iter().zip(&self.quads).filter(|(_, quad)| covered(quad.1)).map(|(side, _)| side).collect()
    }

    fn continue_patches(&mut self, sheet: &[[u32; 4]], moved: &[[u32; 8]], inner: impl Fn(u32) -> u32) {
        let mut moving = FxHashSet::from_iter(moved.iter().flat_map(|hex| Face::all_of(hex)).map(Face::sorted));
        sheet.iter().for_each(|&quad| _ = moving.remove(&Face::Quad(quad).sorted()));
        let sheet_edges = FxHashSet::from_iter(sheet.iter().flat_map(edges_of));
        let mut ending = BTreeMap::<[u32; 2], Vec<(PatchId, [u32; 2])>>::new();
        for (quad, patch) in self.quads.iter_mut().filter(|(quad, _)| moving.contains(&Face::Quad(*quad).sorted())) {
            for [a, b] in edges_of(quad) {
                if sheet_edges.contains(&[a, b]) || sheet_edges.contains(&[b, a]) {
                    ending.entry(sorted([a, b])).or_default().push((*patch, [a, b]));
                }
            }
            *quad = quad.map(&inner);
        }
        for ([from, to], quads) in ending {
            // Two quads that end on one edge inside the sheet still meet afterwards. At its rim, the boundary goes on.
            let is_rim = sheet_edges.contains(&[from, to]) != sheet_edges.contains(&[to, from]);
            let is_outer = |&&(_, [a, b]): &&(PatchId, [u32; 2])| sheet_edges.contains(&[b, a]);
            let continued =
                if is_rim { quads.iter().filter(is_outer).min() } else { quads.first().filter(|_| quads.len() == 1) };
            self.quads.extend(continued.map(|&(patch, [a, b])| ([a, b, inner(b), inner(a)], patch)));
        }
    }

    fn continue_curves(&mut self, sheet: &[[u32; 4]], moved: &[[u32; 8]], inner: impl Fn(u32) -> u32) {
        let mut moving = FxHashSet::from_iter(moved.iter().flat_map(|hex| cell_edges(hex)));
        sheet.iter().flat_map(edges_of).for_each(|edge| _ = moving.remove(&sorted(edge)));
        let mut through = BTreeMap::new();
        for (edge, curve) in self.edges.iter_mut().filter(|(edge, _)| moving.contains(&sorted(*edge))) {
            through.extend(edge.iter().filter(|&&end| inner(end) != end).map(|&end| ([end, inner(end)], *curve)));
            *edge = edge.map(&inner);
        }
        self.edges.extend(through);
    }
}

/// The vertices round which `quads` are not a single fan.
fn pinches(quads: &[[u32; 4]]) -> Vec<u32> {
    let mut fans = Partition::new(4 * quads.len());
    let mut seen = FxHashMap::default();
    let mut pinches = Vec::new();
    for (quad, first) in quads.iter().zip((0..).step_by(4)) {
        for ([a, b], side) in edges_of(quad).into_iter().zip(0..) {
            let (from, to) = (first + side, first + (side + 1) % 4);
            pinches.extend(seen.insert([a, b], (from, to)).map(|_| a));
            if let Some(&(other_from, other_to)) = seen.get(&[b, a]) {
                fans.join(from, other_to);
                fans.join(to, other_from);
            }
        }
    }
    let mut centres: Vec<_> = fans.into_classes().1.iter().map(|&it| quads.as_flattened()[it as usize]).collect();
    centres.sort_unstable();
    pinches.extend(centres.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]));
    pinches
}
