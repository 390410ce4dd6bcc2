//! From a quantized complex to hexes in space.

mod bijection;
mod inverse;
mod locator;
mod marks;
mod sigma;

pub use bijection::{Bijection, HexPoint};
pub(crate) use inverse::InverseMap;
pub(crate) use marks::Marks;
use rayon::prelude::*;

use crate::complex::{Complex, Entity};
use crate::geometry::{Direction, Point, Region};
use crate::mesh::{Anchor, HEX_CORNERS, HexMesh};
use crate::quantize::{Grid, Quantization, Site};
use crate::trace::BlockId;

/// A hex mesh, and how it is tied to its input.
///
/// Hexes come block by block, and within a block as a structured grid with the first axis running
/// fastest. If the parametrization reverses orientation, they run down the block's last axis.
#[derive(Clone, Debug)]
pub(crate) struct Extraction {
    pub mesh: HexMesh,
    pub anchors: Vec<Anchor>,
    /// The steps of each block along the axes of its hexes.
    pub block_steps: Vec<[usize; 3]>,
    pub marks: Marks,
    pub sheets: Sheets,
    /// The sharp curves of the input that the optimizer found and the complex does not follow, as chains of vertices.
    pub unmarked_chains: Vec<Vec<u32>>,
}

/// The padding and the boundary layers, whose hexes follow those of the blocks.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sheets {
    /// What each hex of a sheet should have, along its third axis.
    pub thickness: Vec<f64>,
    /// How many of those, at the end, become layers.
    pub wall_hexes: usize,
    /// Whether the layers cover more patches than were asked for.
    pub layers_spread: bool,
    /// The median factor from one layer's height to the next.
    pub growth: Option<f64>,
    /// The least share of its height that the first layer got, and where, if it is much short.
    pub shortfall: Option<(f64, [f64; 3])>,
}

impl Extraction {
    pub fn new(inverse: &InverseMap, complex: &Complex, quantization: &Quantization) -> Self {
        let grid = Grid::new(&complex.structure, |arc| quantization.steps[arc].into());
        let mut vertex_of: Vec<u32> = vec![0; grid.site_count()];
        let classes: Vec<Site> =
            (0..grid.site_count()).map(Site::from).filter(|&site| grid.class(site) == site).collect();
        classes.iter().zip(0..).for_each(|(&class, vertex)| vertex_of[class.index()] = vertex);

        let (points, anchors) = classes
            .par_iter()
            .with_min_len(256)
            .map_init(|| None, |last, &class| place(inverse, &grid, class, last))
            .unzip();
        let mut mesh = HexMesh { points, ..HexMesh::default() };
        let vertex = |block: BlockId, point: Point| vertex_of[grid.class_at(block, point).index()];
        let mirrored = inverse.map.mirrored;

        let blocks: Vec<BlockId> = grid.blocks.ids().collect();
        let hexes =
            blocks.par_iter().map(|&block| hexes(grid.blocks[block].size, mirrored, |point| vertex(block, point)));
        for (block, hexes) in (0..).zip(hexes.collect::<Vec<Vec<[u32; 8]>>>()) {
            mesh.blocks.extend(std::iter::repeat_n(block, hexes.len()));
            mesh.hexes.extend(hexes);
        }
        for block in blocks {
            add_boundary(&grid, block, |point| vertex(block, point), &mut mesh.boundary);
        }
        if mirrored {
            mesh.boundary.iter_mut().for_each(|(quad, _)| quad.reverse());
        }
        let block_steps = grid.blocks.iter().map(|block| block.size.map(|steps| steps as usize)).collect();
        Self {
            marks: Marks::new(inverse, &grid, vertex),
            mesh,
            anchors,
            block_steps,
            sheets: Sheets::default(),
            unmarked_chains: Vec::new(),
        }
    }
}

/// A class lies where its most constrained site does.
fn place(inverse: &InverseMap, grid: &Grid, class: Site, last: &mut Option<inverse::Found>) -> ([f64; 3], Anchor) {
    let rank = |site: Site| {
        let (block, cell, point) = grid.locate(site);
        let entity = grid.entity(block, cell);
        (grid.structure.anchor(entity), entity, block, cell, point)
    };
    let (anchor, _, block, cell, point) = grid.members(class).map(rank).min().expect("a class has a site");
    if let Anchor::Corner(corner) = anchor {
        let shape = &inverse.map.shape;
        return (shape.points[shape.corners[corner] as usize], anchor);
    }
    let (cuboid, steps) = (&grid.structure.blocks[block], &grid.blocks[block].regions);
    let point = sigma::carry(cuboid, cell, point.map(|x| x as f64), &|it| steps[it], &|it| cuboid.cells[it].region);
    (inverse.position_after(last, block, point), anchor)
}

fn hexes(size: Point, mirrored: bool, vertex: impl Fn(Point) -> u32) -> Vec<[u32; 8]> {
    let all = |high: Point| Region { low: [-1; 3], high }.inner_points();
    let oriented = |[x, y, z]: Point| [x, y, if mirrored { size[2] - z } else { z }];
    let vertices: Vec<u32> = all(size.map(|steps| steps + 1)).map(oriented).map(vertex).collect();
    let number = |[x, y, z]: Point| (x + (size[0] + 1) * (y + (size[1] + 1) * z)) as usize;
    let offsets = HEX_CORNERS.map(number);
    all(size).map(|low| offsets.map(|offset| vertices[number(low) + offset])).collect()
}

/// Adds the quads of a block's walls on the boundary. Those of a flattened block belong to hexes behind it.
fn add_boundary(grid: &Grid, block: BlockId, vertex: impl Fn(Point) -> u32, boundary: &mut Vec<([u32; 4], u32)>) {
    let cuboid = &grid.structure.blocks[block];
    for (id, cell) in cuboid.cells.entries() {
        let Entity::Wall(wall) = cell.entity else { continue };
        let (wall, steps) = (&grid.structure.walls[wall], grid.blocks[block].regions[id]);
        let (Anchor::Patch(patch), None, Some(axis)) = (wall.anchor, wall.blocks.1, cell.region.normal()) else {
            continue;
        };
        let side = Direction::new(axis, cell.region.low[axis] > cuboid.region().low[axis]);
        boundary.extend(marks::quads(steps, side).map(|quad| (quad.map(&vertex), patch.index() as u32)));
    }
}
