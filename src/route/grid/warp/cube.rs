//! A cube of a warp's lattice, with the samples of the surface in it.

use crate::geometry::{Point, Vector};
use crate::mesh::{HEX_CORNERS, HEX_EDGES};

/// Directions in one cube are sampled as one if their cosine is above this.
const ALIKE: f64 = 0.97;

/// A cube of the lattice.
#[derive(Clone, Default)]
pub(super) struct Cube {
    pub nodes: [u32; 8],
    /// How much of it is in the solid.
    pub fullness: f64,
    pub samples: Vec<Sample>,
}

/// Parts of the surface or of its curves in one cube, which have about the same direction.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    /// In the unit cube.
    pub place: Vector,
    /// A unit normal, or a unit tangent.
    pub direction: Vector,
    pub is_normal: bool,
    pub weight: f64,
}

impl Cube {
    /// Takes a sample, as part of an earlier one if that has about its direction.
    pub fn add(&mut self, new: Sample) {
        // A tangent's sign means nothing.
        let cosine =
            |old: &Sample| Some(old.direction.dot(&new.direction)).map(|x| if new.is_normal { x } else { x.abs() });
        match self.samples.iter_mut().find(|old| old.is_normal == new.is_normal && cosine(old) > Some(ALIKE)) {
            Some(old) if new.weight > 0.0 => {
                old.weight += new.weight;
                let (share, sign) = (new.weight / old.weight, old.direction.dot(&new.direction).signum());
                old.place = old.place.lerp(&new.place, share);
                old.direction = old.direction.lerp(&(sign * new.direction), share).normalize();
            }
            Some(_) => {}
            None => self.samples.push(new),
        }
    }

    /// Where a place in a cube goes, and the columns of the Jacobian there.
    pub fn at(&self, positions: &[f64], place: Vector) -> (Vector, [Vector; 3]) {
        let share =
            |corner: Point| (0..3).map(|k| if corner[k] == 1 { place[k] } else { 1.0 - place[k] }).product::<f64>();
        let nodes = self.nodes.iter().zip(HEX_CORNERS);
        let point = nodes.map(|(&node, corner)| Vector::from(positions.as_chunks().0[node as usize]) * share(corner));
        (point.sum(), jacobian(&self.edges(positions), &edge_shares(place)))
    }

    fn edges(&self, positions: &[f64]) -> [Vector; 12] {
        let nodes = self.nodes.map(|node| Vector::from(positions.as_chunks::<3>().0[node as usize]));
        HEX_EDGES.map(|[from, to]| nodes[to] - nodes[from])
    }

    pub fn samples_of(&self, is_normal: bool) -> impl Iterator<Item = &Sample> {
        self.samples.iter().filter(move |sample| sample.is_normal == is_normal)
    }
}

/// The weight of each edge in the derivative along its axis, at a place in the unit cube.
pub(super) fn edge_shares(place: Vector) -> [f64; 12] {
    let four = |a: f64, b: f64| [(1.0 - a) * (1.0 - b), a * (1.0 - b), (1.0 - a) * b, a * b];
    let [x, y, z] = [four(place.y, place.z), four(place.x, place.z), four(place.x, place.y)];
    [x[0], x[1], x[2], x[3], y[0], y[1], y[2], y[3], z[0], z[1], z[3], z[2]]
}

/// The columns of a cube's Jacobian.
fn jacobian(edges: &[Vector; 12], shares: &[f64; 12]) -> [Vector; 3] {
    let term = |edge: usize| edges[edge] * shares[edge];
    [0, 4, 8].map(|first| term(first) + term(first + 1) + term(first + 2) + term(first + 3))
}

/// Where a map with these columns takes a normal, but for its length.
pub(super) fn turned_normal([a, b, c]: [Vector; 3], normal: Vector) -> Vector {
    normal.x * b.cross(&c) + normal.y * c.cross(&a) + normal.z * a.cross(&b)
}
