//! Removes the places where cells touch by an edge or a corner alone.

use std::collections::BTreeSet;

use crate::geometry::Point;
use crate::route::grid::voxels::{Voxels, plus};
use crate::shape::MaterialId;

/// A cell may be changed back and forth, so the work ends after this many rounds.
const MOST_ROUNDS: usize = 20;

/// The offset of each of the eight cells round a vertex.
fn offset(cell: usize) -> Point {
    [cell & 1, cell >> 1 & 1, cell >> 2].map(|bit| bit as i64)
}

/// Whether the cells in `set`, as bits, are connected through faces.
fn is_connected(set: u8) -> bool {
    let spread = |s: u8| (s & 0x55) << 1 | (s & 0xaa) >> 1 | (s & 0x33) << 2 | (s & 0xcc) >> 2 | s.rotate_left(4);
    (0..7).fold(set & set.wrapping_neg(), |reached, _| reached | spread(reached) & set) == set
}

/// Whether each material round a vertex is a ball, and so is the rest.
fn is_sound(block: &[Option<MaterialId>; 8]) -> bool {
    let set = |kind: &Option<MaterialId>| (0..8).map(|cell| u8::from(block[cell] == *kind) << cell).sum::<u8>();
    block.iter().all(|kind| *kind == block[0])
        || block.iter().map(set).all(|set| is_connected(set) && is_connected(!set))
}

impl Voxels {
    /// Changes one cell at each pinch, by preference filling it if `fill`, and emptying it if not.
    pub fn mend(&mut self, fill: bool) {
        let blocks_at = |cell: Point| (0..8).map(move |it| plus(cell, offset(it).map(|x| -x)));
        let mut pending = BTreeSet::new();
        for low in self.filled().flat_map(|(cell, _)| blocks_at(cell)).filter(|&low| !is_sound(&self.block(low))) {
            pending.insert(low);
        }
        for _ in 0..MOST_ROUNDS {
            for low in std::mem::take(&mut pending) {
                if let Some((cell, material)) = self.best_change(low, fill) {
                    self.set(cell, material);
                    pending.extend(blocks_at(cell));
                }
            }
        }
    }

    fn block(&self, low: Point) -> [Option<MaterialId>; 8] {
        std::array::from_fn(|cell| self.get(plus(low, offset(cell))))
    }

    fn best_change(&self, low: Point, fill: bool) -> Option<(Point, Option<MaterialId>)> {
        let block = Some(self.block(low)).filter(|block| !is_sound(block))?;
        let changes = (0..8)
            .flat_map(|cell| block.into_iter().filter(move |&new| new != block[cell]).map(move |new| (cell, new)));
        let merit = |&(cell, new): &(usize, Option<MaterialId>)| {
            let (mut changed, at) = (block, plus(low, offset(cell)));
            changed[cell] = new;
            let beside =
                (0..6).map(|side| plus(at, std::array::from_fn(|a| i64::from(a == side / 2) * [-1, 1][side % 2])));
            let is_within = (0..3).all(|axis| (0..self.size[axis]).contains(&at[axis]));
            (is_within, new.is_some() == fill, is_sound(&changed), beside.filter(|&it| self.get(it) == new).count())
        };
        changes.max_by_key(merit).map(|(cell, new)| (plus(low, offset(cell)), new))
    }
}
