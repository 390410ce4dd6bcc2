//! Where the input's curves, inner patches and tets are in an extracted mesh.

use std::array::from_fn;

use super::inverse::InverseMap;
use crate::complex::Entity;
use crate::geometry::{Direction, Point, Region, TriangleTree, Vector};
use crate::mesh::{Anchor, CurveId, HEX_CORNERS, HEX_FACES, PatchId, Shape, area_vector};
use crate::quantize::Grid;
use crate::sanitize::TetId;
use crate::trace::BlockId;

/// What a mesh's boundary and anchors do not tell.
#[derive(Clone, Debug, Default)]
pub(crate) struct Marks {
    /// The quads on patches inside the volume, turned as the patch's triangles are.
    pub quads: Vec<([u32; 4], PatchId)>,
    /// The edges on curves.
    pub edges: Vec<([u32; 2], CurveId)>,
    /// For each block, a tet that reaches into it.
    pub tets: Vec<TetId>,
}

impl Marks {
    pub(super) fn new(inverse: &InverseMap, grid: &Grid, vertex: impl Fn(BlockId, Point) -> u32) -> Self {
        let (structure, shape) = (grid.structure, &inverse.map.shape);
        let mut marks = Self { tets: inverse.blocks.iter().map(|tets| tets.tet(0).0).collect(), ..Self::default() };
        let mut trees = Vec::from_iter(shape.patches.iter().map(|_| None));
        for (block, cell) in grid.homes() {
            let (entity, steps) = (grid.entity(block, cell), grid.blocks[block].regions[cell]);
            let (whole, region) = (structure.blocks[block].region(), structure.blocks[block].cells[cell].region);
            match (entity, structure.anchor(entity), region.normal()) {
                (Entity::Arc(_), Anchor::Curve(curve), _) => {
                    let path = Vec::from_iter(steps.grown(1).inner_points().map(|point| vertex(block, point)));
                    marks.edges.extend(path.windows(2).map(|ends| ([ends[0], ends[1]], curve)));
                }
                (Entity::Wall(_), Anchor::Patch(patch), Some(axis)) if !shape.patches[patch].on_boundary => {
                    let side = Direction::new(axis, region.low[axis] > whole.low[axis]);
                    let tree = trees[patch.index()].get_or_insert_with(|| tree_of(shape, patch));
                    let [on, behind] = probe(whole, region).map(|point| Vector::from(inverse.position(block, point)));
                    let nearest = tree.nearest(on).expect("a patch has a triangle").triangle;
                    let normal = area_vector(&shape.points, &shape.patches[patch].triangles[nearest as usize]);
                    let is_reversed = (normal.dot(&(on - behind)) < 0.0) != inverse.map.mirrored;
                    let quads = quads(steps, side).map(|quad| quad.map(|point| vertex(block, point)));
                    let turned = quads.map(|[a, b, c, d]| if is_reversed { [d, c, b, a] } else { [a, b, c, d] });
                    marks.quads.extend(turned.map(|quad| (quad, patch)));
                }
                _ => {}
            }
        }
        marks
    }
}

/// The unit squares of a wall on one `side` of a block, facing out.
pub(super) fn quads(steps: Region, side: Direction) -> impl Iterator<Item = [Point; 4]> {
    let axis = side.axis();
    let lows = Region { low: steps.low.map(|x| x - 1), high: steps.high }.flattened(axis, steps.low[axis]);
    let corner = move |low: Point, at: usize| from_fn(|a| low[a] + if a == axis { 0 } else { HEX_CORNERS[at][a] });
    lows.inner_points().map(move |low| HEX_FACES[side.index()].map(|at| corner(low, at)))
}

/// The centre of a wall, and a point of its block just behind that.
fn probe(block: Region, wall: Region) -> [[f64; 3]; 2] {
    const DEPTH: f64 = 1e-4;
    let [inner, on] = [block, wall].map(|it| from_fn(|axis| (it.low[axis] as f64).midpoint(it.high[axis] as f64)));
    let inward = |axis: usize| if wall.normal() == Some(axis) { inner[axis] - on[axis] } else { 0.0 };
    [on, from_fn(|axis| on[axis] + DEPTH * inward(axis))]
}

fn tree_of(shape: &Shape, patch: PatchId) -> TriangleTree {
    let corners = |triangle: &[u32; 3]| triangle.map(|vertex| Vector::from(shape.points[vertex as usize]));
    TriangleTree::new(shape.patches[patch].triangles.iter().map(corners))
}
