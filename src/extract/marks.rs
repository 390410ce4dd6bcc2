//! Where the corners, curves and patches of a map's shape are in an extracted mesh.

use std::array::from_fn;

use super::inverse::InverseMap;
use crate::anchored::AnchoredMesh;
use crate::complex::Entity;
use crate::geometry::{Direction, Point, Region, Vector};
use crate::mesh::{HEX_CORNERS, HEX_FACES};
use crate::quantize::Grid;
use crate::shape::Anchor;
use crate::trace::BlockId;

/// Adds the quads of the walls on the boundary. Those of a flattened block belong to hexes behind it.
pub(super) fn add_boundary(
    mesh: &mut AnchoredMesh,
    grid: &Grid,
    is_mirrored: bool,
    vertex: impl Fn(BlockId, Point) -> u32,
) {
    for (block, cuboid) in grid.structure.blocks.entries() {
        for (id, cell) in cuboid.cells.entries() {
            let Entity::Wall(wall) = cell.entity else { continue };
            let wall = &grid.structure.walls[wall];
            let (Anchor::Patch(patch), None, Some(axis)) = (wall.anchor, wall.blocks.1, cell.region.normal()) else {
                continue;
            };
            let side = Direction::new(axis, cell.region.low[axis] > cuboid.region().low[axis]);
            let quads = quads(grid.blocks[block].regions[id], side).map(|quad| quad.map(|point| vertex(block, point)));
            mesh.quads.extend(quads.map(|quad| (turned(quad, is_mirrored), patch)));
        }
    }
}

/// Adds the corners, the edges on curves, and the quads on inner patches.
pub(super) fn add_features(
    mesh: &mut AnchoredMesh,
    inverse: &InverseMap,
    grid: &Grid,
    vertex: impl Fn(BlockId, Point) -> u32,
) {
    let (structure, shape) = (grid.structure, &inverse.map.shape);
    for (block, cell) in grid.homes() {
        let (entity, steps) = (grid.entity(block, cell), grid.blocks[block].regions[cell]);
        let (whole, region) = (structure.blocks[block].region(), structure.blocks[block].cells[cell].region);
        match (entity, structure.anchor(entity), region.normal()) {
            (Entity::Node(_), Anchor::Corner(corner), _) => mesh.corners.push((vertex(block, steps.low), corner)),
            (Entity::Arc(_), Anchor::Curve(curve), _) => {
                let path = Vec::from_iter(steps.grown(1).inner_points().map(|point| vertex(block, point)));
                mesh.edges.extend(path.windows(2).map(|ends| ([ends[0], ends[1]], curve)));
            }
            (Entity::Wall(_), Anchor::Patch(patch), Some(axis)) if !shape.patches[patch].on_boundary() => {
                let side = Direction::new(axis, region.low[axis] > whole.low[axis]);

                let [on, behind] = probe(whole, region).map(|point| Vector::from(inverse.position(block, point)));
                let normal = shape.normal(patch, on);
                let is_reversed = (normal.dot(&(on - behind)) < 0.0) != inverse.map.mirrored;
                let quads = quads(steps, side).map(|quad| quad.map(|point| vertex(block, point)));
                mesh.quads.extend(quads.map(|quad| (turned(quad, is_reversed), patch)));
            }
            _ => {}
        }
    }
}

fn turned([a, b, c, d]: [u32; 4], is_reversed: bool) -> [u32; 4] {
    if is_reversed { [d, c, b, a] } else { [a, b, c, d] }
}

/// The unit squares of a wall on one `side` of a block, facing out.
fn quads(steps: Region, side: Direction) -> impl Iterator<Item = [Point; 4]> {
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
