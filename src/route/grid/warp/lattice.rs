//! The cubes round a solid, and the map that moving their nodes gives.

use nalgebra::Matrix3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::cube::{Cube, Sample, turned_normal};
use super::pose::upright;
use super::slice::Sliced;
use crate::geometry::{Bounds, BoxTree, Point, Vector};
use crate::mesh::{HEX_CORNERS, area_vector};
use crate::route::grid::outline::Outline;
use crate::route::grid::voxels::{Voxels, plus};

/// With fewer, small faces are crushed, and the worst hexes are markedly worse.
const CUBES: f64 = 5000.0;
/// No side of the lattice has more cubes than this, however slender the solid.
const MOST_ALONG: f64 = 120.0;
/// Keeps the solid's extreme faces off the lattice's planes.
const MARGIN: f64 = 0.381_966;
/// An empty cube resists distortion as if it were this full.
const LEAST_FULLNESS: f64 = 0.03;
/// A curve counts as a strip of surface this many cubes wide.
const CURVE_WIDTH: f64 = 0.5;

/// The coordinates of a lattice's nodes.
#[derive(Clone)]
pub(in crate::route::grid) struct Warp(pub(super) Vec<f64>);

/// The cubes that a solid touches, in coordinates where it is upright and they have unit size.
pub(in crate::route::grid) struct Lattice {
    /// The edge of a cube, in the solid's units.
    pub spacing: f64,
    pub surface: Sliced,
    turn: Matrix3<f64>,
    origin: Vector,
    /// The unit normal of each of the outline's triangles.
    normals: Vec<Vector>,
    cube_at: FxHashMap<Point, usize>,
    pub(super) cubes: Vec<Cube>,
    pub(super) nodes: Vec<f64>,
    /// The solid's volume over its area.
    pub(super) thickness: f64,
}

impl Lattice {
    pub fn new(outline: &Outline) -> Self {
        let turn = upright(outline);
        let spacing = outline.shape.size_for(CUBES).max(outline.shape.diagonal / MOST_ALONG);
        let turned: Vec<Vector> = outline.shape.points.iter().map(|&it| turn * Vector::from(it) / spacing).collect();
        let bounds = Bounds::of(outline.triangles.as_flattened().iter().map(|&it| turned[it as usize])).grown(MARGIN);
        let normal = |triangle| (turn * area_vector(&outline.shape.points, triangle)).try_normalize(0.0);
        let mut lattice = Self {
            surface: Sliced::new(outline, turned.iter().map(|point| point - bounds.low).collect()),
            normals: outline.triangles.iter().map(|triangle| normal(triangle).unwrap_or(Vector::x())).collect(),
            thickness: outline.shape.volume / outline.shape.area / spacing,
            origin: bounds.low,
            cube_at: FxHashMap::default(),
            cubes: Vec::new(),
            nodes: Vec::new(),
            spacing,
            turn,
        };
        lattice.fill(outline, (bounds.high - bounds.low).map(|extent| 2 * extent.ceil() as i64).into());
        lattice.sample();
        let mut cells: Vec<_> = lattice.cube_at.iter().map(|(&cell, &cube)| (cube, cell)).collect();
        cells.sort_unstable();
        lattice.nodes = number_nodes(&mut lattice.cubes, &Vec::from_iter(cells.into_iter().map(|it| it.1)));
        lattice
    }

    fn cube(&mut self, cell: Point) -> &mut Cube {
        let index = *self.cube_at.entry(cell).or_insert(self.cubes.len());
        self.cubes.resize_with(self.cubes.len().max(index + 1), Cube::default);
        &mut self.cubes[index]
    }

    /// Measures fullness on cells of half the size.
    fn fill(&mut self, outline: &Outline, halves: Point) {
        let surface = &self.surface;
        let sides = |it: usize| outline.sides_of(surface.parents[it]);
        let triangles = (0..surface.triangles.len()).map(|it| (surface.corners(it).map(|x| 2.0 * x), sides(it)));
        for (cell, _) in Voxels::inside(halves, triangles).filled() {
            self.cube(cell.map(|x| x / 2)).fullness += 0.125;
        }
        for vertex in self.surface.triangles.concat() {
            self.cube(cell_of(self.surface.points[vertex as usize]));
        }
    }

    fn sample(&mut self) {
        for triangle in 0..self.surface.triangles.len() {
            let [a, b, c] = self.surface.corners(triangle);
            let direction = self.normals[self.surface.parents[triangle] as usize];
            let weight = (b - a).cross(&(c - a)).norm() / 2.0;
            self.add(Sample { place: (a + b + c) / 3.0, direction, is_normal: true, weight });
        }
        for border in self.surface.borders.clone().into_iter().filter(|border| border.curve.is_some()) {
            let [a, b] = border.ends.map(|end| self.surface.points[end as usize]);
            let Some(direction) = (b - a).try_normalize(1e-6) else { continue };
            self.add(Sample {
                place: (a + b) / 2.0,
                direction,
                is_normal: false,
                weight: CURVE_WIDTH * (b - a).norm(),
            });
        }
    }

    fn add(&mut self, sample: Sample) {
        self.cube(cell_of(sample.place)).add(Sample { place: sample.place.map(|x| x - x.floor()), ..sample });
    }

    fn at(&self, warp: &Warp, point: Vector) -> Option<(Vector, [Vector; 3])> {
        let cube = &self.cubes[*self.cube_at.get(&cell_of(point))?];
        Some(cube.at(&warp.0, point.map(|x| x - x.floor())))
    }

    /// The warped points of the sliced surface, and the unit normals of its warped triangles.
    pub fn warped_surface(&self, warp: &Warp) -> (Vec<Vector>, Vec<Vector>) {
        let Sliced { points, parents, .. } = &self.surface;
        let normal = |(triangle, &parent): (usize, &u32)| {
            let centre = self.surface.corners(triangle).iter().sum::<Vector>() / 3.0;
            let normal = self.normals[parent as usize];
            self.at(warp, centre).map_or(normal, |(_, columns)| turned_normal(columns, normal).normalize())
        };
        let point = |&point: &Vector| self.at(warp, point).map_or(point, |(image, _)| image);
        (points.par_iter().map(point).collect(), parents.par_iter().enumerate().map(normal).collect())
    }

    /// Where `warp` takes a point in space, if that is in the lattice.
    pub fn warp_point(&self, warp: &Warp, point: Vector) -> Option<Vector> {
        Some(self.at(warp, self.turn * point / self.spacing - self.origin)?.0)
    }

    pub fn direction_in_space(&self, direction: Vector) -> Vector {
        self.turn.tr_mul(&direction)
    }

    /// From the lattice's coordinates to the solid's.
    pub fn in_space(&self, point: Vector) -> Vector {
        self.turn.tr_mul(&(point + self.origin)) * self.spacing
    }

    /// The points in space that `warp` takes to `images`. Beyond the lattice, its nearest cube is continued.
    pub fn pull_back(&self, warp: &Warp, images: &[Vector]) -> Vec<Vector> {
        let middle = Vector::repeat(0.5);
        let centres: Vec<_> = self.cubes.iter().map(|cube| cube.at(&warp.0, middle)).collect();
        let tree = BoxTree::new(centres.iter().map(|&(centre, _)| Bounds::of([centre])));
        let pull = |image: &Vector| {
            let nearest = tree.nearest(*image, |cube| (centres[cube as usize].0 - image).norm_squared());
            let index = nearest.map_or(0, |(cube, _)| cube as usize);
            let (cube, inverse) = (&self.cubes[index], Matrix3::from_columns(&centres[index].1).try_inverse());
            let step = |place: Vector, _| {
                let step = inverse.unwrap_or_default() * (image - cube.at(&warp.0, place).0);
                (place + step).map(|x| x.clamp(-1.0, 2.0))
            };
            let corner = Vector::from(self.nodes.as_chunks().0[cube.nodes[0] as usize]);
            self.in_space(corner + (0..2).fold(middle, step))
        };
        images.par_iter().map(pull).collect()
    }
}

/// Gives `cubes` the nodes of their `cells` and the least fullness, and returns the coordinates of the nodes.
pub(super) fn number_nodes(cubes: &mut [Cube], cells: &[Point]) -> Vec<f64> {
    let (mut numbers, mut nodes) = (FxHashMap::default(), Vec::new());
    for (cube, &cell) in cubes.iter_mut().zip(cells) {
        cube.fullness = cube.fullness.max(LEAST_FULLNESS);
        cube.nodes = HEX_CORNERS.map(|corner| plus(cell, corner)).map(|node| {
            *numbers.entry(node).or_insert_with(|| {
                nodes.extend(node.map(|x| x as f64));
                nodes.len() as u32 / 3 - 1
            })
        });
    }
    nodes
}

fn cell_of(point: Vector) -> Point {
    point.map(|x| x.floor() as i64).into()
}
