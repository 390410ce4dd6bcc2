//! From a quantized complex to hexes in space.

mod bijection;
mod inverse;
mod lattice;
mod lengths;
mod locator;
mod marks;
mod sigma;
mod spacing;

pub use bijection::{Bijection, HexPoint};
pub(crate) use inverse::InverseMap;
pub(crate) use lattice::Lattice;
pub(crate) use lengths::{lengths_in_space, mean_unit};
use rayon::prelude::*;
pub(crate) use spacing::{Layout, Spacing};

use crate::anchored::AnchoredMesh;
use crate::complex::{CellId, Complex};
use crate::geometry::{Point, Region};
use crate::mesh::{HEX_CORNERS, HexMesh};
use crate::quantize::{Grid, Quantization, Site};
use crate::shape::{Anchor, MaterialId};
use crate::trace::BlockId;

/// A hex mesh, and how it is tied to its input.
///
/// Hexes come block by block, and within a block as a structured grid with the first axis running
/// fastest. If the parametrization reverses orientation, they run down the block's last axis.
#[derive(Clone, Debug)]
pub(crate) struct Extraction {
    pub mesh: AnchoredMesh,
    /// The steps of each block along the axes of its hexes.
    pub block_steps: Vec<[usize; 3]>,
    /// For each block, a tet that reaches into it.
    tets: Vec<usize>,
}

impl Extraction {
    /// With a `spacing`, the mesh is on the shape of its layout. Without, it is on that of the map.
    pub fn new(
        inverse: &InverseMap,
        complex: &Complex,
        quantization: &Quantization,
        spacing: Option<&Spacing>,
    ) -> Self {
        let grid = Grid::new(&complex.structure, |arc| quantization.steps[arc].into());
        let mut vertex_of: Vec<u32> = vec![0; grid.site_count()];
        let classes: Vec<Site> =
            (0..grid.site_count()).map(Site::from).filter(|&site| grid.class(site) == site).collect();
        classes.iter().zip(0..).for_each(|(&class, vertex)| vertex_of[class.index()] = vertex);

        let (points, anchors) = classes
            .par_iter()
            .with_min_len(256)
            .map_init(|| None, |last, &class| place(inverse, spacing, &grid, class, last))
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
        let materials = vec![MaterialId::from(0); mesh.hexes.len()];
        let mut mesh = AnchoredMesh { mesh, materials, anchors, ..AnchoredMesh::default() };
        marks::add_boundary(&mut mesh, &grid, mirrored, vertex);
        marks::add_features(&mut mesh, inverse, &grid, vertex);
        mesh.list_boundary(&inverse.map.shape, |patch| patch.index() as u32);
        if let Some(spacing) = spacing {
            spacing.layout.adopt(&mut mesh, &inverse.map.shape);
        }
        let block_steps = grid.blocks.iter().map(|block| block.size.map(|steps| steps as usize)).collect();
        Self { mesh, block_steps, tets: inverse.blocks.iter().map(|tets| tets.tet(0).0.index()).collect() }
    }

    /// Each block lies in one material, which is that of any of its tets.
    pub fn set_materials(&mut self, of_tet: impl Fn(usize) -> MaterialId) {
        let of_blocks = Vec::from_iter(self.tets.iter().map(|&tet| of_tet(tet)));
        self.mesh.materials = self.mesh.mesh.blocks.iter().map(|&block| of_blocks[block as usize]).collect();
    }
}

/// A class lies where its most constrained site does.
fn place(
    inverse: &InverseMap,
    spacing: Option<&Spacing>,
    grid: &Grid,
    class: Site,
    last: &mut Option<inverse::Found>,
) -> ([f64; 3], Anchor) {
    let rank = |site: Site| {
        let (block, cell, point) = grid.locate(site);
        let entity = grid.entity(block, cell);
        (grid.structure.anchor(entity), entity, block, cell, point)
    };
    let (anchor, _, block, cell, point) = grid.members(class).map(rank).min().expect("a class has a site");
    let cuboid = &grid.structure.blocks[block];
    let steps = &grid.blocks[block].regions;
    let carried =
        |to: &dyn Fn(CellId) -> Region| sigma::carry(cuboid, cell, point.map(|x| x as f64), &|it| steps[it], &to);
    match (spacing, anchor) {
        (Some(spacing), _) => {
            let (point, anchor) =
                spacing.place(block, carried(&|it| spacing.stretched(block, cuboid.cells[it].region)));
            (point.into(), anchor)
        }
        (None, Anchor::Corner(corner)) => (inverse.map.shape.point(inverse.map.shape.corners[corner]).into(), anchor),
        (None, _) => (inverse.position_after(last, block, carried(&|it| cuboid.cells[it].region)), anchor),
    }
}

fn hexes(size: Point, mirrored: bool, vertex: impl Fn(Point) -> u32) -> Vec<[u32; 8]> {
    let all = |high: Point| Region { low: [-1; 3], high }.inner_points();
    let oriented = |[x, y, z]: Point| [x, y, if mirrored { size[2] - z } else { z }];
    let vertices: Vec<u32> = all(size.map(|steps| steps + 1)).map(oriented).map(vertex).collect();
    let number = |[x, y, z]: Point| (x + (size[0] + 1) * (y + (size[1] + 1) * z)) as usize;
    let offsets = HEX_CORNERS.map(number);
    all(size).map(|low| offsets.map(|offset| vertices[number(low) + offset])).collect()
}
