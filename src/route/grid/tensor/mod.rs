//! Lays a tensor grid over a warped solid, and takes the cells inside.
//!
//! A warp leaves each face only nearly flat, and a grid would turn the remainder into stair steps. So the surface is
//! first pressed onto the grid's planes: where the warp has found a polycube, the cells then fill it exactly.

mod flats;
mod mend;
mod planes;

use rustc_hash::FxHashMap;

use self::flats::{REACH, WarpedSurface};
pub(super) use self::planes::SLOPE;
use self::planes::{Detail, Planes, THINNEST, Wish};
use super::outline::Outline;
use super::voxels::{Voxels, plus};
use super::warp::{Lattice, Warp};
use crate::geometry::{Bounds, Point, Vector};
use crate::mesh::{HEX_CORNERS, HEX_FACES};
use crate::shape::{MaterialId, Sides};
use crate::sizes::Source;

/// A step is kept if it is higher than this share of the tolerance.
const DETAIL: f64 = 0.7;
/// A grid with more cells than this in its box is not tried.
const LARGEST_BOX: i64 = 30_000_000;

/// How fine a grid is to be.
pub(super) struct Grading {
    /// Of plain cells, in the solid's units.
    pub size: f64,
    /// Cells are as short as these ask, and grow away from them.
    pub sources: Vec<Source>,
    /// From 1 up. It scales the steps and the walls that may be lost.
    pub bluntness: f64,
}

/// A warped surface on a grid. *Spots* are its coordinates, in which the grid's planes are at whole numbers.
pub(super) struct TensorGrid {
    /// Of the lattice's sliced surface.
    pub spots: Vec<Vector>,
    /// Of its triangles, before they were pressed.
    pub normals: Vec<Vector>,
    planes: [Planes; 3],
    /// The edge of a cell, in the lattice's cubes.
    cell: f64,
}

/// The cells of a grid as a mesh.
#[derive(Default)]
pub(super) struct GridMesh {
    pub spots: Vec<Vector>,
    pub hexes: Vec<[u32; 8]>,
    pub materials: Vec<MaterialId>,
    /// The faces on the boundary and between materials, each seen from behind.
    pub faces: Vec<([u32; 4], Sides)>,
}

impl TensorGrid {
    pub fn new(outline: &Outline, lattice: &Lattice, warp: &Warp, grading: &Grading) -> Self {
        let &Grading { size, ref sources, bluntness } = grading;
        let (cell, (points, normals)) = (size / lattice.spacing, lattice.warped_surface(warp));
        let triangles = &lattice.surface.triangles;
        let surface =
            WarpedSurface { points: points.iter().map(|point| point / cell).collect(), triangles, normals: &normals };
        let bounds = Bounds::of(triangles.as_flattened().iter().map(|&vertex| surface.points[vertex as usize]));
        let boxes = |source: &Source| {
            let corners = source.corners.into_iter().filter_map(|corner| lattice.warp_point(warp, corner));
            Bounds::of(corners.map(|corner| corner / cell)).grown(source.radius / size)
        };
        let boxes = Vec::from_iter(sources.iter().map(boxes));

        let mut spots = surface.points.clone();
        let planes = [0, 1, 2].map(|axis| {
            let flats = surface.flats(axis);
            let direction = lattice.direction_in_space(Vector::ith(axis, 1.0));
            let wish =
                |(source, it): (&Source, &Bounds)| ([it.low[axis], it.high[axis]], source.size(Some(direction)) / size);
            let wishes: Vec<Wish> =
                sources.iter().zip(&boxes).map(wish).filter(|&([from, to], size)| from <= to && size < 1.0).collect();
            let planes = Planes::new(
                &flats,
                axis,
                [bounds.low[axis], bounds.high[axis]],
                Detail {
                    step: bluntness * DETAIL * outline.shape.tolerance / size,
                    wall: bluntness.powf(1.5) * THINNEST,
                },
                &wishes,
            );
            spots.iter_mut().for_each(|spot| spot[axis] = planes.place(spot[axis]));
            for (flat, plane) in flats.iter().zip(&planes.of_flat).rev().filter_map(|(flat, &it)| Some((flat, it?))) {
                let vertices = flat.triangles.iter().flat_map(|&triangle| triangles[triangle]).map(|it| it as usize);
                let near = vertices.filter(|&vertex| (surface.points[vertex][axis] - flat.level).abs() < 1.5 * REACH);
                near.for_each(|vertex| spots[vertex][axis] = plane as f64);
            }
            planes
        });
        Self { spots, normals, planes, cell }
    }

    /// The cells inside, as they come. `None` if the grid is too large.
    pub fn voxels(&self, outline: &Outline, lattice: &Lattice) -> Option<Voxels> {
        let size = self.planes.each_ref().map(Planes::cells);
        let pieces = lattice.surface.triangles.iter().zip(&lattice.surface.parents);
        let pieces = pieces.map(|(piece, &parent)| (piece.map(|it| self.spots[it as usize]), outline.sides_of(parent)));
        (size.iter().product::<i64>() <= LARGEST_BOX).then(|| Voxels::inside(size, pieces))
    }

    /// Where the warp has a vertex of the grid.
    pub fn warped(&self, spot: &Vector) -> Vector {
        Vector::from_fn(|axis, _| self.cell * self.planes[axis].level(spot[axis]))
    }
}

impl GridMesh {
    pub fn new(voxels: &Voxels) -> Self {
        let mut mesh = Self::default();
        let mut numbers = FxHashMap::<Point, u32>::default();
        for (cell, behind) in voxels.filled() {
            let hex = HEX_CORNERS.map(|corner| plus(cell, corner)).map(|vertex| {
                *numbers.entry(vertex).or_insert_with(|| {
                    mesh.spots.push(Vector::from(vertex.map(|x| x as f64)));
                    mesh.spots.len() as u32 - 1
                })
            });
            for (face, corners) in HEX_FACES.into_iter().enumerate() {
                let step = std::array::from_fn(|axis| i64::from(axis == face / 2) * [-1, 1][face % 2]);
                let ahead = voxels.get(plus(cell, step));
                if ahead.is_none_or(|ahead| behind < ahead) {
                    mesh.faces.push((corners.map(|corner| hex[corner]), Sides { behind, ahead }));
                }
            }
            mesh.materials.push(behind);
            mesh.hexes.push(hex);
        }
        mesh
    }
}
