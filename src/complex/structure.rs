//! Nodes, arcs, walls and blocks, and where each lies on the blocks' boxes.

use crate::geometry::{Direction, IdVec, Point, Region, Rotation, index_type};
use crate::shape::Anchor;
use crate::trace::{BlockId, Brick};

index_type!(pub(crate) NodeId);
index_type!(pub(crate) ArcId);
index_type!(pub(crate) WallId);
index_type!(
    /// A cell of one block.
    pub(crate) CellId
);

/// A cell complex: every wall is a disc and every block a ball, though either may touch itself.
#[derive(Clone, Debug, Default)]
pub(crate) struct Structure {
    pub nodes: IdVec<NodeId, Anchor>,
    pub arcs: IdVec<ArcId, Arc>,
    pub walls: IdVec<WallId, Wall>,
    pub blocks: IdVec<BlockId, Cuboid>,
}

#[derive(Clone, Debug)]
pub(crate) struct Arc {
    pub nodes: [NodeId; 2],
    /// In lattice units.
    pub length: i64,
    pub anchor: Anchor,
    pub is_singular: bool,
    /// Some block has a flat angle here.
    pub is_t: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Wall {
    /// In cyclic order.
    pub sides: [Vec<ArcId>; 4],
    /// The block on one side, and that on the other unless it is the outside.
    pub blocks: (BlockId, Option<BlockId>),
    pub anchor: Anchor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Entity {
    Node(NodeId),
    Arc(ArcId),
    Wall(WallId),
    Block(BlockId),
}

/// A block's box and its surface.
#[derive(Clone, Debug)]
pub(crate) struct Cuboid {
    /// Nodes, then arcs, then walls, then the block itself.
    pub cells: IdVec<CellId, Cell>,
    pub bricks: Vec<Brick>,
}

/// One place of an entity on a block. Its inside overlaps no other cell's.
#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub entity: Entity,
    pub region: Region,
    /// The cells of the nodes at `region.low` and `region.high`.
    pub ends: [CellId; 2],
    /// From the entity's own axes, which all its cells share, to the block's.
    pub frame: Rotation,
    /// The cells of one dimension less that make up its border.
    pub border: Vec<CellId>,
}

impl Structure {
    pub fn entity_count(&self) -> usize {
        self.nodes.len() + self.arcs.len() + self.walls.len() + self.blocks.len()
    }

    /// Numbers all entities in one sequence.
    pub fn entity_number(&self, entity: Entity) -> usize {
        match entity {
            Entity::Node(node) => node.index(),
            Entity::Arc(arc) => self.nodes.len() + arc.index(),
            Entity::Wall(wall) => self.nodes.len() + self.arcs.len() + wall.index(),
            Entity::Block(block) => self.nodes.len() + self.arcs.len() + self.walls.len() + block.index(),
        }
    }

    pub fn anchor(&self, entity: Entity) -> Anchor {
        match entity {
            Entity::Node(node) => self.nodes[node],
            Entity::Arc(arc) => self.arcs[arc].anchor,
            Entity::Wall(wall) => self.walls[wall].anchor,
            Entity::Block(_) => Anchor::Free,
        }
    }
}

impl Cuboid {
    /// The cell of the block itself.
    pub fn whole(&self) -> CellId {
        CellId::from(self.cells.len() - 1)
    }

    pub fn region(&self) -> Region {
        self.cells[self.whole()].region
    }

    pub fn arcs(&self) -> impl Iterator<Item = (ArcId, &Cell)> {
        self.cells.iter().filter_map(|cell| if let Entity::Arc(arc) = cell.entity { Some((arc, cell)) } else { None })
    }

    /// The arcs along `axis` on one edge of a cell: those that add up to its extent.
    pub fn arcs_along(&self, cell: CellId, axis: usize) -> impl Iterator<Item = ArcId> {
        let Region { low, high } = self.cells[cell].region;
        let edge = Region::point(low).with_bound(Direction::new(axis, true), high[axis]);
        self.arcs().filter(move |(_, cell)| edge.contains(&cell.region)).map(|(arc, _)| arc)
    }

    /// The region of every cell if the arcs had other lengths, with the block's low corner at 0.
    pub fn resized(&self, length: impl Fn(ArcId) -> i64) -> IdVec<CellId, Region> {
        let mut places: IdVec<CellId, Option<Point>> = vec![None; self.cells.len()].into();
        places[self.cells[self.whole()].ends[0]] = Some([0; 3]);
        // Each node but the low corner is the high end of an arc, and the arcs are sorted by their low ends.
        for (arc, cell) in self.arcs() {
            let mut place = places[cell.ends[0]].expect("the low end was placed before");
            place[cell.region.axes().next().expect("an arc has a length")] += length(arc);
            places[cell.ends[1]] = Some(place);
        }
        let place = |node: CellId| places[node].expect("every node ends an arc");
        self.cells.iter().map(|cell| Region { low: place(cell.ends[0]), high: place(cell.ends[1]) }).collect()
    }
}
