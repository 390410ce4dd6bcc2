//! From boxes and gluings to walls, arcs and nodes.
//!
//! Nodes are the corners of walls and the input's corners, carried through the gluings. Arcs are
//! the segments between them on the borders of walls.

use rustc_hash::FxHashMap;

use super::editor::coalesce;
use super::structure::{Arc, ArcId, Cell, CellId, Cuboid, Entity, NodeId, Structure, Wall, WallId};
use crate::geometry::{Direction, IdVec, Point, Region, Rotation, other_axes};
use crate::shape::Anchor;
use crate::trace::{BlockId, Face, Layout};

/// A wall as one of its blocks sees it.
struct Tile {
    wall: WallId,
    face: Face,
    frame: Rotation,
}

/// The entity at each region of each block's surface, and its frame there.
type Places<Id> = IdVec<BlockId, FxHashMap<Region, (Id, Rotation)>>;

struct Assembly<'a> {
    layout: &'a Layout,
    tiles: IdVec<BlockId, Vec<Tile>>,
    nodes: Places<NodeId>,
    arcs: Places<ArcId>,
    structure: Structure,
}

impl Structure {
    pub(super) fn assemble(layout: &Layout) -> Self {
        let mut assembly = Assembly {
            layout,
            tiles: layout.iter().map(|_| Vec::new()).collect(),
            nodes: vec![FxHashMap::default(); layout.len()].into(),
            arcs: vec![FxHashMap::default(); layout.len()].into(),
            structure: Self::default(),
        };
        layout.ids().for_each(|block| assembly.add_walls(block));
        layout.ids().for_each(|block| assembly.add_nodes(block));
        layout.ids().for_each(|block| assembly.add_block(block));
        for arc in assembly.structure.arcs.iter() {
            for node in arc.nodes {
                assembly.structure.nodes[node] = assembly.structure.nodes[node].min(arc.anchor);
            }
        }
        assembly.structure
    }
}

impl Assembly<'_> {
    /// Makes a wall of each face of `block` that comes before its counterpart.
    fn add_walls(&mut self, block: BlockId) {
        let counterpart = |face: &Face| {
            let (other, transition) = face.across?;
            let (side, region) = (transition.rotation.turn(-face.side), face.region.moved(&transition));
            Some((other, Face { side, region, across: Some((block, transition.inverse())), ..*face }))
        };
        let order = |block: BlockId, face: &Face| (block, face.side, face.across, face.region);
        let comes_first =
            |face: &&Face| counterpart(face).is_none_or(|(b, other)| order(block, face) < order(b, &other));
        let mut faces: Vec<Face> = self.layout[block].faces.iter().filter(comes_first).copied().collect();
        coalesce(&mut faces, &self.layout[block].marks);

        for face in faces {
            let anchor = face.patch.map_or(Anchor::Free, Anchor::Patch);
            let blocks = (block, face.across.map(|(other, _)| other));
            let wall = self.structure.walls.add(Wall { sides: Default::default(), blocks, anchor });
            self.tiles[block].push(Tile { wall, face, frame: Rotation::IDENTITY });
            if let Some(((other, face), (_, transition))) = counterpart(&face).zip(face.across) {
                self.tiles[other].push(Tile { wall, face, frame: transition.rotation });
            }
        }
    }

    /// Every place that the gluings identify with `region` on `block`, and what they turn `frame` into.
    fn orbit(&self, block: BlockId, region: Region, frame: Rotation) -> Vec<(BlockId, Region, Rotation)> {
        let mut orbit = vec![(block, region, frame)];
        let mut done = 0;
        while let Some(&(block, region, frame)) = orbit.get(done) {
            done += 1;
            let faces = self.tiles[block].iter().map(|tile| &tile.face).filter(|face| face.region.contains(&region));
            for (other, transition) in faces.filter_map(|face| face.across) {
                let there = region.moved(&transition);
                if !orbit.iter().any(|&(block, region, _)| (block, region) == (other, there)) {
                    orbit.push((other, there, frame.then(transition.rotation)));
                }
            }
        }
        orbit
    }

    fn add_nodes(&mut self, block: BlockId) {
        let marks = self.layout[block].marks.iter().filter(|mark| matches!(mark.anchor, Anchor::Corner(_)));
        let corners = self.tiles[block].iter().flat_map(|tile| rim(&tile.face).map(|side| [side.low, side.high]));
        let seeds: Vec<(Region, Anchor)> = marks
            .map(|mark| (mark.region, mark.anchor))
            .chain(corners.flatten().map(|corner| (Region::point(corner), Anchor::Free)))
            .collect();
        for (region, anchor) in seeds {
            if let Some(&(node, _)) = self.nodes[block].get(&region) {
                self.structure.nodes[node] = self.structure.nodes[node].min(anchor);
                continue;
            }
            let node = self.structure.nodes.add(anchor);
            for (block, region, frame) in self.orbit(block, region, Rotation::IDENTITY) {
                self.nodes[block].insert(region, (node, frame));
            }
        }
    }

    /// The arc at `segment`, which is made if this is the first place where it is met.
    fn arc_at(&mut self, block: BlockId, segment: Region) -> (ArcId, Rotation) {
        if let Some(&known) = self.arcs[block].get(&segment) {
            return known;
        }
        let axis = segment.axes().next().expect("an arc has a length");
        let frame = Rotation::sending_axes_to(Direction::new(axis, true), Direction::new((axis + 1) % 3, true));
        let orbit = self.orbit(block, segment, frame);
        let mark = self.layout[block].marks.iter().find(|mark| mark.region.contains(&segment));
        let is_flat_at = |&(block, segment, _): &(BlockId, Region, Rotation)| {
            Direction::all().filter(|&side| self.layout[block].region.side(side).contains(&segment)).count() == 1
        };
        let arc = self.structure.arcs.add(Arc {
            nodes: [segment.low, segment.high].map(|end| self.nodes[block][&Region::point(end)].0),
            length: segment.size()[axis],
            anchor: mark.map_or(Anchor::Free, |mark| mark.anchor),
            is_singular: mark.is_some_and(|mark| mark.is_singular),
            is_t: orbit.iter().any(is_flat_at),
        });
        for (block, segment, frame) in orbit {
            self.arcs[block].insert(segment, (arc, frame));
        }
        (arc, frame)
    }

    fn add_block(&mut self, block: BlockId) {
        let mut points: Vec<Point> = self.nodes[block].keys().map(|region| region.low).collect();
        points.sort_unstable();
        let segments_on = |side: Region| -> Vec<Region> {
            let range = &points[points.partition_point(|&p| p < side.low)..points.partition_point(|&p| p <= side.high)];
            let on_side: Vec<Point> = range.iter().copied().filter(|&p| side.contains(&Region::point(p))).collect();
            on_side.windows(2).map(|ends| Region::between(ends[0], ends[1])).collect()
        };
        let rims: Vec<[Vec<Region>; 4]> = self.tiles[block].iter().map(|t| rim(&t.face).map(segments_on)).collect();
        let mut segments: Vec<Region> = rims.iter().flatten().flatten().copied().collect();
        segments.sort_unstable();
        segments.dedup();

        let node_at = |point: Point| CellId::from(points.partition_point(|&other| other < point));
        let cell = |entity: Entity, region: Region, frame: Rotation, border: Vec<CellId>| Cell {
            entity,
            region,
            ends: [region.low, region.high].map(node_at),
            frame,
            border,
        };
        let mut cells: IdVec<CellId, Cell> = IdVec::default();
        for region in points.iter().map(|&point| Region::point(point)) {
            cells.add(cell(Entity::Node(self.nodes[block][&region].0), region, Rotation::IDENTITY, Vec::new()));
        }
        for &segment in &segments {
            let (arc, frame) = self.arc_at(block, segment);
            cells.add(cell(Entity::Arc(arc), segment, frame, vec![node_at(segment.low), node_at(segment.high)]));
        }
        let mut surface = Vec::new();
        for (tile, rim) in self.tiles[block].iter().zip(rims) {
            let segment_at = |segment: &Region| CellId::from(points.len() + segments.partition_point(|s| s < segment));
            let border = rim.iter().flatten().map(segment_at).collect();
            surface.push(cells.add(cell(Entity::Wall(tile.wall), tile.face.region, tile.frame, border)));

            let wall = &mut self.structure.walls[tile.wall];
            wall.sides = rim.map(|side| side.iter().map(|segment| self.arcs[block][segment].0).collect());
            wall.sides[2..].iter_mut().for_each(|side| side.reverse());
            for &arc in wall.sides.iter().flatten() {
                self.structure.arcs[arc].anchor = self.structure.arcs[arc].anchor.min(wall.anchor);
            }
        }
        cells.add(cell(Entity::Block(block), self.layout[block].region, Rotation::IDENTITY, surface));
        self.structure.blocks.add(Cuboid { cells, bricks: self.layout[block].bricks.clone() });
    }
}

/// The four sides of a face in cyclic order; the first two run up their axes.
fn rim(face: &Face) -> [Region; 4] {
    let [u, v] = other_axes(face.side.axis());
    [(v, false), (u, true), (v, true), (u, false)].map(|(axis, up)| face.region.side(Direction::new(axis, up)))
}
