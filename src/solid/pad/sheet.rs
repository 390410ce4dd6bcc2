//! Puts a sheet of hexes into a draft, and keeps its zones and materials.

use rustc_hash::FxHashMap;

use crate::mesh::{Faces, OUTER_FACE, SIDE_FACES, Side, Stars, edges_of, pillow};
use crate::solid::draft::Draft;

impl Draft {
    /// Wraps the hexes that `shrinks` marks, but not on the boundary. Where they touch each other by an edge or a
    /// corner alone, the last of them is left out.
    pub(super) fn wrap(&mut self, mut shrinks: Vec<bool>) {
        let (faces, stars) = (Faces::of_hexes(&self.hexes), Stars::new(self.spots.len(), &self.hexes));
        loop {
            let parts = |side: &Side| {
                shrinks[side.cell as usize] && faces.twin(*side).is_some_and(|it| !shrinks[it.cell as usize])
            };
            let sheet: Vec<_> = faces.sides().filter(parts).collect();
            let Err(pinches) = self.inflate(&sheet, |hex| shrinks[hex]) else { return };
            let last_at = |vertex: u32| stars.around(vertex).iter().rfind(|&&hex| shrinks[hex as usize]).copied();
            pinches
                .into_iter()
                .filter_map(last_at)
                .collect::<Vec<_>>()
                .into_iter()
                .for_each(|hex| shrinks[hex as usize] = false);
        }
    }

    /// Lays hexes on boundary faces. Tells whether that could be done.
    pub(super) fn cover(&mut self, sheet: &[Side]) -> bool {
        self.inflate(sheet, |_| true).is_ok()
    }

    fn inflate(&mut self, sheet: &[Side], shrinks: impl Fn(usize) -> bool) -> Result<(), Vec<u32>> {
        let first = self.hexes.len() as u32;
        let new_hex: FxHashMap<Side, u32> = sheet.iter().copied().zip(first..).collect();
        // A surface that ends on the sheet goes on through it.
        let mut ending = FxHashMap::default();
        for &(side, zone) in self.faces.iter().filter(|it| shrinks(it.0.cell as usize) && !new_hex.contains_key(&it.0))
        {
            ending.extend(edges_of(&side.quad(&self.hexes)).map(|[a, b]| ([b, a], zone)));
        }
        let mut through = Vec::new();
        for (side, cell) in sheet.iter().zip(first..) {
            for ([a, b], face) in edges_of(&side.quad(&self.hexes)).into_iter().zip(SIDE_FACES) {
                // Two faces that end on one edge of the sheet still meet afterwards.
                let zone = ending.get(&[a, b]).filter(|_| !ending.contains_key(&[b, a]));
                through.extend(zone.map(|&zone| (Side { cell, face }, zone)));
            }
        }
        let originals = pillow(&mut self.hexes, self.spots.len(), shrinks, sheet)?;
        originals.into_iter().for_each(|vertex| self.spots.push(self.spots[vertex as usize]));
        sheet.iter().for_each(|side| self.materials.push(self.materials[side.cell as usize]));
        for (side, _) in &mut self.faces {
            *side = new_hex.get(side).map_or(*side, |&cell| Side { cell, face: OUTER_FACE });
        }
        self.faces.extend(through);
        Ok(())
    }
}
