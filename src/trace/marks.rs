//! Carries the input's corners and curves onto the blocks that touch them.

use super::flood::Flood;
use super::junction::{Junction, star};
use super::layout::{Layout, Mark};
use super::terrain::Terrain;
use crate::geometry::Region;
use crate::sanitize::TetId;
use crate::shape::Anchor;

pub(super) fn add_marks(layout: &mut Layout, terrain: &Terrain, flood: &Flood) {
    let map = terrain.map;
    let mut add = |tet: TetId, mark: Mark| {
        for shard in terrain.shards(tet) {
            if let Some(part) =
                shard.region.touch(&mark.region).filter(|part| part.dimension() == mark.region.dimension())
            {
                let (block, to_block) = flood.place(shard.id);
                layout[*block].marks.push(Mark { region: part.moved(to_block), ..mark });
            }
        }
    };
    for (corner, &vertex) in map.shape.corners.entries() {
        for (tet, point) in star(map, map.corner_tets[corner], vertex) {
            add(tet, Mark { anchor: Anchor::Corner(corner), region: Region::point(point), is_singular: false });
        }
    }
    for (curve, edges) in map.curve_edges.entries() {
        let (anchor, is_singular) = (Anchor::Curve(curve), map.shape.curves[curve].is_singular());
        for junction in edges.iter().map(|&edge| Junction::at_edge(map, edge)) {
            for around in &junction.tets {
                let region = Region::around(&junction.simplex).moved(&around.to_tet);
                add(around.tet, Mark { anchor, region, is_singular });
            }
        }
    }
    for block in layout.iter_mut() {
        Mark::join(&mut block.marks);
    }
}

impl Mark {
    /// Makes one mark of those that repeat or continue each other.
    pub fn join(marks: &mut Vec<Self>) {
        let line = |mark: &Self| {
            let axis = mark.region.axes().next();
            (mark.anchor, axis, axis.map_or(mark.region, |axis| mark.region.flattened(axis, 0)))
        };
        marks.sort_unstable_by_key(|mark| (line(mark), mark.region));
        marks.dedup_by(|next, kept| {
            let continues = line(next) == line(kept) && next.region.touch(&kept.region).is_some();
            if continues {
                kept.region = kept.region.hull(&next.region);
            }
            continues
        });
    }
}
