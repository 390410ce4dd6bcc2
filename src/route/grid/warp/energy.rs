//! What a warp costs: the distortion of its cubes, and how far the surface is from facing the axes.

use crate::geometry::{Point, Vector};
use crate::mesh::{HEX_CORNERS, HEX_EDGES, HEX_FRAMES};

/// Alternate corners of a cube, whose frames hold each edge once.
const CORNERS: [usize; 4] = [0, 2, 5, 7];

/// A ramp is flattened most cheaply by crushing the face beside it. So an area or a length that shrinks below this
/// share resists, with this weight.
const SHRUNK: f64 = 0.55;
const CRUSHING: f64 = 3.0;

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

/// How hard a round of the warp turns directions towards the axes.
#[derive(Clone, Copy)]
pub(super) struct Alignment {
    pub weight: f64,
    /// Rounds off the kink that the energy has at each axis.
    pub softness: f64,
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

    /// Adds to `gradient`. The energy is infinite if the cube is inverted.
    pub fn energy(&self, alignment: Alignment, positions: &[f64], gradient: &mut [f64]) -> f64 {
        let edges = self.edges(positions);
        let (mut value, mut by_edge) = (0.0, [Vector::zeros(); 12]);
        for frame in CORNERS.map(|corner| HEX_FRAMES[corner]) {
            let (distortion, by_axis) = distortion(frame.map(|edge| edges[edge]));
            value += 0.25 * self.fullness * distortion;
            (0..3).for_each(|axis| by_edge[frame[axis]] = 0.25 * self.fullness * by_axis[axis]);
        }
        for sample in &self.samples {
            let shares = edge_shares(sample.place);
            let (misalignment, by_axis) = sample.misalignment(jacobian(&edges, &shares), alignment.softness);
            let weight = alignment.weight * sample.weight;
            value += weight * misalignment;
            (0..12).for_each(|edge| by_edge[edge] += weight * shares[edge] * by_axis[edge / 4]);
        }
        let mut by_node = [Vector::zeros(); 8];
        for ([from, to], force) in HEX_EDGES.into_iter().zip(by_edge) {
            by_node[from] -= force;
            by_node[to] += force;
        }
        for (node, force) in self.nodes.into_iter().zip(by_node) {
            let sum = &mut gradient.as_chunks_mut::<3>().0[node as usize];
            *sum = (Vector::from(*sum) + force).into();
        }
        value
    }
}

/// The weight of each edge in the derivative along its axis, at a place in the unit cube.
fn edge_shares(place: Vector) -> [f64; 12] {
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

/// (½ s^1.5 + ¼ (det² + 1)) / det, with s the mean square of the columns. It is least for a rotation.
fn distortion(columns @ [a, b, c]: [Vector; 3]) -> (f64, [Vector; 3]) {
    let cofactors = [b.cross(&c), c.cross(&a), a.cross(&b)];
    let (determinant, mean) = (a.dot(&cofactors[0]), (a.norm_squared() + b.norm_squared() + c.norm_squared()) / 3.0);
    let (root, inverse) = (mean.sqrt(), 1.0 / determinant.max(0.0));
    let value = (0.5 * mean * root + 0.25 * (determinant * determinant + 1.0)) * inverse;
    (value, [0, 1, 2].map(|axis| 0.5 * root * inverse * columns[axis] + (0.5 - value * inverse) * cofactors[axis]))
}

impl Sample {
    /// The sum of the sizes of the turned direction's coordinates, and its derivatives by the columns.
    fn misalignment(&self, columns @ [a, b, c]: [Vector; 3], softness: f64) -> (f64, [Vector; 3]) {
        let d = self.direction;
        let turned = if self.is_normal { turned_normal(columns, d) } else { d.x * a + d.y * b + d.z * c };
        let inverse = 1.0 / turned.norm();
        let unit = turned * inverse;
        let sizes = unit.map(|x| (x * x + softness * softness).sqrt());
        let slope = unit.component_div(&sizes);
        let crushed = (SHRUNK * inverse - 1.0).max(0.0);
        let g = (slope - unit * (unit.dot(&slope) + 2.0 * CRUSHING * crushed * SHRUNK * inverse)) * inverse;
        let by_column = if self.is_normal {
            [g.cross(&(d.y * c - d.z * b)), g.cross(&(d.z * a - d.x * c)), g.cross(&(d.x * b - d.y * a))]
        } else {
            [d.x * g, d.y * g, d.z * g]
        };
        (sizes.sum() + CRUSHING * crushed * crushed, by_column)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gradient_is_that_of_the_energy() {
        let mut random = fastrand::Rng::with_seed(3);
        let positions: Vec<f64> =
            HEX_CORNERS.as_flattened().iter().map(|&x| 0.6 * x as f64 + 0.2 * random.f64()).collect();
        let (place, direction) = (Vector::new(0.2, 0.7, 0.4), Vector::new(0.48, -0.6, 0.64));
        let samples = [true, false].map(|is_normal| Sample { place, direction, is_normal, weight: 0.7 }).to_vec();
        let cube = Cube { nodes: [0, 1, 2, 3, 4, 5, 6, 7], fullness: 0.6, samples };
        let energy =
            |at: &[f64], gradient: &mut [f64]| cube.energy(Alignment { weight: 2.0, softness: 0.1 }, at, gradient);
        let mut gradient = [0.0; 24];
        let value = energy(&positions, &mut gradient);
        for (unknown, slope) in gradient.into_iter().enumerate() {
            let mut moved = positions.clone();
            moved[unknown] += 1e-7;
            assert!(((energy(&moved, &mut [0.0; 24]) - value) / 1e-7 - slope).abs() < 1e-5);
        }
    }
}
