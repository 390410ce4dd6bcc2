//! The nodes, arcs, walls and blocks of a decomposition, as plain values. They name each other by index.

use super::blocks::Blocks;
use crate::complex::Entity;
use crate::extract::InverseMap;

/// A point at which arcs end.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// Where it is in space.
    pub position: [f64; 3],
}

/// A curve between two nodes, along which walls meet.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Arc {
    /// Its ends.
    pub nodes: [usize; 2],
    /// In the input's parameter units.
    pub length: f64,
    /// Whether it has other than four hexes around it, or two on the boundary.
    pub is_singular: bool,
}

/// A four-sided face between two blocks, or between a block and the outside.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Wall {
    /// The arcs of its sides, in cyclic order.
    pub sides: [Vec<usize>; 4],
    /// The block on one side, and that on the other unless it is the outside.
    pub blocks: (usize, Option<usize>),
}

/// A part of the volume that is a box in the parametrization.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Block {
    /// In the input's parameter units.
    pub size: [f64; 3],
    /// For each axis, arcs whose lengths add up to `size`, and whose steps add up to the block's.
    pub arcs: [Vec<usize>; 3],
}

impl Blocks {
    /// The nodes.
    pub fn nodes(&self) -> Vec<Node> {
        let (inverse, structure) = (InverseMap::new(self.complex()), &self.complex().structure);
        let mut nodes = vec![Node { position: [0.0; 3] }; structure.nodes.len()];
        for (block, cuboid) in structure.blocks.entries() {
            for cell in cuboid.cells.iter() {
                if let Entity::Node(node) = cell.entity {
                    nodes[node.index()].position = inverse.position(block, cell.region.low.map(|x| x as f64));
                }
            }
        }
        nodes
    }

    /// The arcs.
    pub fn arcs(&self) -> Vec<Arc> {
        let complex = self.complex();
        let arcs = complex.structure.arcs.iter().map(|arc| Arc {
            nodes: arc.nodes.map(usize::from),
            length: arc.length as f64 * complex.map.unit,
            is_singular: arc.is_singular,
        });
        arcs.collect()
    }

    /// The walls.
    pub fn walls(&self) -> Vec<Wall> {
        let walls = self.complex().structure.walls.iter().map(|wall| Wall {
            sides: wall.sides.each_ref().map(|side| side.iter().map(|arc| arc.index()).collect()),
            blocks: (wall.blocks.0.index(), wall.blocks.1.map(usize::from)),
        });
        walls.collect()
    }

    /// The blocks.
    pub fn blocks(&self) -> Vec<Block> {
        let complex = self.complex();
        let blocks = complex.structure.blocks.iter().zip(complex.block_sizes()).map(|(block, size)| Block {
            size,
            arcs: [0, 1, 2].map(|axis| block.arcs_along(block.whole(), axis).map(usize::from).collect()),
        });
        blocks.collect()
    }
}
