//! What a warp costs: the distortion of its cubes, and how far the surface is from facing the axes.

use super::cube::{Cube, Sample, edge_shares};
use crate::geometry::add_scaled;
use crate::geometry::lanes::{LANES, Lanes, combined, cross, dot, frame_in_lane, gather, in_lane, vectorized};
use crate::mesh::{HEX_EDGES, HEX_FRAMES};

/// Alternate corners of a cube, whose frames hold each edge once.
const CORNERS: [usize; 4] = [0, 2, 5, 7];

/// A ramp is flattened most cheaply by crushing the face beside it. So an area or a length that shrinks below this
/// share resists, with this weight.
const SHRUNK: f32 = 0.55;
const CRUSHING: f32 = 3.0;

type Frame = [[f32; 3]; 3];
type Edges = [[Lanes; 3]; 12];

/// How hard a round of the warp turns directions towards the axes.
#[derive(Clone, Copy)]
pub(super) struct Alignment {
    pub weight: f32,
    /// Rounds off the kink that the energy has at each axis.
    pub softness: f32,
}

/// The cubes of a lattice, ready for vector instructions.
pub(super) struct Energy(Vec<Batch>);

/// Cubes with about as many samples each. Spare lanes repeat the first, and weigh nothing.
struct Batch {
    nodes: [[u32; LANES]; 8],
    fullness: Lanes,
    normals: Vec<Samples>,
    tangents: Vec<Samples>,
}

/// At most one of each cube.
struct Samples {
    shares: [Lanes; 12],
    directions: [Lanes; 3],
    weights: Lanes,
}

impl Energy {
    pub fn new(cubes: &[Cube]) -> Self {
        let mut cubes = Vec::from_iter(cubes);
        cubes.sort_by_key(|cube| [true, false].map(|is_normal| cube.samples_of(is_normal).count()));
        Self(cubes.chunks(LANES).map(Batch::new).collect())
    }

    /// Adds to `gradient`. The energy is not finite if a cube is inverted.
    pub fn at(&self, alignment: Alignment, positions: &[f32], gradient: &mut [f32]) -> f64 {
        vectorized(
            #[inline(always)]
            || {
                let mut value = 0.0;
                for batch in &self.0 {
                    value += batch.evaluate(alignment, positions.as_chunks().0, gradient.as_chunks_mut().0);
                }
                value
            },
        )
    }
}

impl Batch {
    fn new(cubes: &[&Cube]) -> Self {
        let samples = |is_normal: bool| {
            let row = |row: usize| Samples::new(|lane| cubes.get(lane)?.samples_of(is_normal).nth(row));
            let rows = cubes.iter().map(|cube| cube.samples_of(is_normal).count()).max().unwrap_or_default();
            (0..rows).map(row).collect()
        };
        let node = |corner: usize, lane: usize| cubes.get(lane).unwrap_or(&cubes[0]).nodes[corner];
        Self {
            nodes: std::array::from_fn(|corner| std::array::from_fn(|lane| node(corner, lane))),
            fullness: std::array::from_fn(|lane| cubes.get(lane).map_or(0.0, |cube| cube.fullness as f32)),
            normals: samples(true),
            tangents: samples(false),
        }
    }

    #[inline(always)]
    fn evaluate(&self, alignment: Alignment, positions: &[[f32; 3]], gradient: &mut [[f32; 3]]) -> f64 {
        let nodes = gather(&self.nodes, positions);
        let mut edges: Edges = [[[0.0; LANES]; 3]; 12];
        for (edge, [from, to]) in edges.iter_mut().zip(HEX_EDGES) {
            *edge = nodes[to];
            add_scaled(edge.as_flattened_mut(), nodes[from].as_flattened(), -1.0);
        }

        let mut values = [0.0; LANES];
        let mut by_edge: Edges = [[[0.0; LANES]; 3]; 12];
        for corner in CORNERS {
            let [u, v, w] = HEX_FRAMES[corner];
            let frames = [&edges[u], &edges[v], &edges[w]];
            [by_edge[u], by_edge[v], by_edge[w]] = weighted(
                &self.fullness,
                0.25,
                &mut values,
                #[inline(always)]
                |lane| distortion(frame_in_lane(frames, lane)),
            );
        }
        for samples in &self.normals {
            samples.add::<true>(alignment, &edges, &mut values, &mut by_edge);
        }
        for samples in &self.tangents {
            samples.add::<false>(alignment, &edges, &mut values, &mut by_edge);
        }

        let mut by_node = [[[0.0; LANES]; 3]; 8];
        for (force, [from, to]) in by_edge.iter().zip(HEX_EDGES) {
            add_scaled(by_node[from].as_flattened_mut(), force.as_flattened(), -1.0);
            add_scaled(by_node[to].as_flattened_mut(), force.as_flattened(), 1.0);
        }
        for (nodes, forces) in self.nodes.iter().zip(&by_node) {
            for (lane, &node) in nodes.iter().enumerate() {
                add_scaled(&mut gradient[node as usize], &in_lane(forces, lane), 1.0);
            }
        }
        values.iter().map(|&value| f64::from(value)).sum()
    }
}

impl Samples {
    fn new<'a>(of_lane: impl Fn(usize) -> Option<&'a Sample>) -> Self {
        let mut samples = Self { shares: [[0.25; LANES]; 12], directions: [[1.0; LANES]; 3], weights: [0.0; LANES] };
        for (lane, sample) in (0..LANES).filter_map(|lane| Some((lane, of_lane(lane)?))) {
            samples.weights[lane] = sample.weight as f32;
            (0..3).for_each(|axis| samples.directions[axis][lane] = sample.direction[axis] as f32);
            for (shares, share) in samples.shares.iter_mut().zip(edge_shares(sample.place)) {
                shares[lane] = share as f32;
            }
        }
        samples
    }

    #[inline(always)]
    fn add<const IS_NORMAL: bool>(&self, alignment: Alignment, edges: &Edges, values: &mut Lanes, by_edge: &mut Edges) {
        let mut columns = [[[0.0; LANES]; 3]; 3];
        for edge in 0..12 {
            add_shares(&mut columns[edge / 4], &edges[edge], &self.shares[edge]);
        }
        let [u, v, w] = &columns;
        let by_column = weighted(
            &self.weights,
            alignment.weight,
            values,
            #[inline(always)]
            |lane| {
                let direction = in_lane(&self.directions, lane);
                misalignment::<IS_NORMAL>(frame_in_lane([u, v, w], lane), direction, alignment.softness)
            },
        );
        for edge in 0..12 {
            add_shares(&mut by_edge[edge], &by_column[edge / 4], &self.shares[edge]);
        }
    }
}

#[inline(always)]
fn add_shares(sums: &mut [Lanes; 3], vectors: &[Lanes; 3], shares: &Lanes) {
    for axis in 0..3 {
        for lane in 0..LANES {
            sums[axis][lane] += shares[lane] * vectors[axis][lane];
        }
    }
}

/// Adds a term of each lane to `values`, and returns its derivatives by the columns of its frame.
#[inline(always)]
fn weighted(weights: &Lanes, factor: f32, values: &mut Lanes, term: impl Fn(usize) -> (f32, Frame)) -> [[Lanes; 3]; 3] {
    let mut derivatives = [[[0.0; LANES]; 3]; 3];
    for lane in 0..LANES {
        let (weight, (value, by_column)) = (factor * weights[lane], term(lane));
        values[lane] += weight * value;
        for column in 0..3 {
            for axis in 0..3 {
                derivatives[column][axis][lane] = weight * by_column[column][axis];
            }
        }
    }
    derivatives
}

/// (½ s^1.5 + ¼ (det² + 1)) / det, with s the mean square of the columns. It is least for a rotation.
#[inline(always)]
fn distortion([a, b, c]: Frame) -> (f32, Frame) {
    let [bc, ca, ab] = [cross(b, c), cross(c, a), cross(a, b)];
    let determinant = dot(a, bc);
    let mean = (dot(a, a) + dot(b, b) + dot(c, c)) * (1.0 / 3.0);
    let (root, inverse) = (mean.sqrt(), 1.0 / if determinant > 0.0 { determinant } else { 0.0 });
    let value = (0.5 * mean * root + 0.25 * (determinant * determinant + 1.0)) * inverse;
    let (p, q) = (0.5 * root * inverse, 0.5 - value * inverse);
    (value, [combined(p, a, q, bc), combined(p, b, q, ca), combined(p, c, q, ab)])
}

/// The sum of the sizes of the coordinates that a normal or a tangent `d` has once it is turned.
#[inline(always)]
fn misalignment<const IS_NORMAL: bool>([a, b, c]: Frame, d: [f32; 3], softness: f32) -> (f32, Frame) {
    let [u, v, w] = if IS_NORMAL { [cross(b, c), cross(c, a), cross(a, b)] } else { [a, b, c] };
    let turned = combined(1.0, combined(d[0], u, d[1], v), d[2], w);
    let inverse = 1.0 / dot(turned, turned).sqrt();
    let (mut unit, mut slope, mut sizes) = ([0.0; 3], [0.0; 3], 0.0);
    for axis in 0..3 {
        unit[axis] = turned[axis] * inverse;
        let size = (unit[axis] * unit[axis] + softness * softness).sqrt();
        slope[axis] = unit[axis] / size;
        sizes += size;
    }
    let crushed = if SHRUNK * inverse > 1.0 { SHRUNK * inverse - 1.0 } else { 0.0 };
    let radial = dot(unit, slope) + 2.0 * CRUSHING * crushed * SHRUNK * inverse;
    let g = combined(inverse, slope, -radial * inverse, unit);
    let by_column = if IS_NORMAL {
        [
            cross(g, combined(d[1], c, -d[2], b)),
            cross(g, combined(d[2], a, -d[0], c)),
            cross(g, combined(d[0], b, -d[1], a)),
        ]
    } else {
        [combined(d[0], g, 0.0, g), combined(d[1], g, 0.0, g), combined(d[2], g, 0.0, g)]
    };
    (sizes + CRUSHING * crushed * crushed, by_column)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Vector;
    use crate::mesh::HEX_CORNERS;

    #[test]
    fn the_gradient_is_that_of_the_energy() {
        let mut random = fastrand::Rng::with_seed(3);
        let positions = Vec::from_iter(HEX_CORNERS.as_flattened().iter().map(|&x| 0.6 * x as f32 + 0.2 * random.f32()));
        let (place, direction) = (Vector::new(0.2, 0.7, 0.4), Vector::new(0.48, -0.6, 0.64));
        let samples = [true, false].map(|is_normal| Sample { place, direction, is_normal, weight: 0.7 }).to_vec();
        let energy = Energy::new(&[Cube { nodes: [0, 1, 2, 3, 4, 5, 6, 7], fullness: 0.6, samples }]);
        let alignment = Alignment { weight: 2.0, softness: 0.1 };
        let mut gradient = [0.0; 24];
        energy.at(alignment, &positions, &mut gradient);
        for (unknown, slope) in gradient.into_iter().enumerate() {
            let [low, high] = [-2e-3, 2e-3].map(|step| {
                let mut moved = positions.clone();
                moved[unknown] += step;
                energy.at(alignment, &moved, &mut [0.0; 24])
            });
            assert!(((high - low) as f32 / 4e-3 - slope).abs() < 2e-3, "{unknown}");
        }
    }
}
