//! Keeps rings of hexes long enough that their vertices tell edges and faces apart.
//!
//! In the grid of half steps, an edge or a face is known by the class of its midpoint. A short ring
//! can be slid sideways until it passes through an arc, so only the hexes at arcs are looked at.
//!
//! ```text
//!   one step       two steps       three steps
//!     ╭───╮         ╭─────╮          a ─── b
//!     a   │         a     b           ╲   ╱
//!     ╰───╯         ╰─────╯             c
//! ```
//!
//! With one step a hex repeats a vertex. With two, different edges have the same ends, which no file of cells can
//! tell apart. So each edge and face at an arc is looked up by its corners; if another midpoint is known under
//! them, the blocks that hold the two get one more step between them.

use std::array::from_fn;
use std::collections::BTreeSet;

use motohex_solver::Minimum;
use rustc_hash::FxHashMap;

use super::grid::{Grid, Site};
use crate::complex::{ArcId, Entity};
use crate::geometry::{Point, Region};
use crate::trace::BlockId;

/// Three steps are enough for any ring.
const RING: u32 = 3;

/// The axes of a block that an edge, a face or a diagonal of a hex spans.
type Span = (BlockId, [bool; 3]);

/// Minimums that lengthen the rings that are too short, or `None` if no length can mend one.
pub(super) fn ring_minimums(grid: &Grid, steps: &[u32]) -> Option<Vec<Minimum>> {
    let mut known: FxHashMap<[Site; 4], (Site, Span)> = FxHashMap::default();
    let mut faults: BTreeSet<[Span; 2]> = BTreeSet::new();
    for (block, cuboid) in grid.structure.blocks.entries() {
        let size = grid.blocks[block].size;
        if !grid.blocks[block].has_volume() || size.iter().all(|&half_steps| half_steps >= 2 * i64::from(RING)) {
            continue;
        }
        let frame = cuboid.cells.entries().filter(|(_, cell)| matches!(cell.entity, Entity::Node(_) | Entity::Arc(_)));
        let points = frame.flat_map(|(cell, _)| grid.blocks[block].regions[cell].inner_points());
        for vertex in points.filter(|point| point.iter().all(|x| x % 2 == 0)) {
            let class = grid.class_at(block, vertex);
            let reach =
                Region::point(vertex).grown(1).touch(&Region { low: [0; 3], high: size }).expect("it is inside");
            for middle in reach.grown(1).inner_points().filter(|&middle| middle != vertex) {
                let opposite: Point = from_fn(|axis| 2 * middle[axis] - vertex[axis]);
                let span = (block, from_fn(|axis| opposite[axis] != vertex[axis]));
                if grid.class_at(block, opposite) == class {
                    faults.insert([span; 2]);
                } else if let Some(corners) = corners(grid, block, vertex, opposite) {
                    let identity = grid.class_at(block, middle);
                    let &mut (other, other_span) = known.entry(corners).or_insert((identity, span));
                    if other != identity {
                        faults.insert([span.min(other_span), span.max(other_span)]);
                    }
                }
            }
        }
    }
    // Longer rings of edges mend most faults of faces and diagonals too.
    let axis_count = |spans: &[Span; 2]| spans.iter().flat_map(|(_, axes)| axes).filter(|&&spanned| spanned).count();
    let fewest = faults.iter().map(axis_count).min();
    faults.iter().filter(|spans| Some(axis_count(spans)) == fewest).map(|spans| lengthen(grid, steps, spans)).collect()
}

/// The sorted classes at the corners of an edge, each twice, or of a face.
fn corners(grid: &Grid, block: BlockId, vertex: Point, opposite: Point) -> Option<[Site; 4]> {
    let region = Region::between(vertex, opposite);
    let axis = region.axes().next().filter(|_| region.dimension() < 3)?;
    let (mut third, mut fourth) = (vertex, opposite);
    std::mem::swap(&mut third[axis], &mut fourth[axis]);
    let mut corners = [vertex, opposite, third, fourth].map(|point| grid.class_at(block, point));
    corners.sort_unstable();
    Some(corners)
}

/// One more step across the blocks of a ring, or else for the shortest arc that runs along it.
fn lengthen(grid: &Grid, steps: &[u32], spans: &[Span; 2]) -> Option<Minimum> {
    let extents: BTreeSet<(BlockId, usize)> =
        spans.iter().flat_map(|&(block, axes)| (0..3).filter(move |&a| axes[a]).map(move |a| (block, a))).collect();
    let blocks = &grid.structure.blocks;
    let across = extents.iter().flat_map(|&(block, axis)| blocks[block].arcs_along(blocks[block].whole(), axis));
    let arcs: Vec<usize> = across.map(ArcId::index).collect();
    let length: u32 = arcs.iter().map(|&arc| steps[arc]).sum();
    if length < RING {
        return Some(Minimum { arcs, steps: length + 1 });
    }
    let along =
        extents.iter().flat_map(|&(block, a)| blocks[block].arcs().filter(move |(_, it)| !it.region.is_flat(a)));
    let arc = along.map(|(arc, _)| arc.index()).min_by_key(|&arc| steps[arc]).filter(|&arc| steps[arc] < RING)?;
    Some(Minimum { arcs: vec![arc], steps: steps[arc] + 1 })
}
