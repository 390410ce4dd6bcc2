//! The inner loop: an energy and its gradient on many hexes at once.
//!
//! Every innermost loop runs over the hexes of a batch and has no branches, so the compiler turns it
//! into vector instructions. Single precision is enough, because edges are taken in double
//! precision first, and only the small shifts of vertices are added to them here.

use super::energy::Energy;
use crate::geometry::{Vector, add_scaled};
use crate::mesh::{HEX_EDGES, HEX_FRAMES};

/// The number of hexes in a batch.
pub(super) const LANES: usize = 16;

/// One number for each hex.
type Lanes = [f32; LANES];

/// A gradient by a point or an edge, followed by its stiffness.
pub(super) type Pull = [f32; 4];

/// The twelve edges of a hex are followed by its three axes, each the mean of four edges.
const EDGES_AND_AXES: usize = 15;

/// Up to [`LANES`] hexes. Spare lanes hold a unit cube, and are ignored.
#[repr(align(64))]
pub(super) struct Batch {
    len: usize,
    vertices: [[u32; LANES]; 8],
    /// Before any shift, in rest lengths.
    edges: [[Lanes; 3]; 12],
    /// The reciprocal of the rest length along each axis.
    scales: [Lanes; 3],
}

/// A hex as [`Batch::new`] takes it.
pub(super) struct Hex {
    /// Indices into the shifts and the pulls.
    pub vertices: [u32; 8],
    pub edges: [Vector; 12],
    pub rest: [f64; 3],
}

impl Batch {
    /// Shifts will be measured in `unit`s.
    pub fn new(hexes: impl Iterator<Item = Hex>, unit: f64) -> Self {
        let cube = std::array::from_fn(|edge| std::array::from_fn(|axis| [f32::from(edge / 4 == axis); LANES]));
        let mut batch = Self { len: 0, vertices: [[0; LANES]; 8], edges: cube, scales: [[1.0; LANES]; 3] };
        for (lane, hex) in hexes.enumerate() {
            batch.len += 1;
            batch.vertices.iter_mut().zip(hex.vertices).for_each(|(lanes, vertex)| lanes[lane] = vertex);
            for (edge, vector) in hex.edges.iter().enumerate() {
                let scale = 1.0 / hex.rest[edge / 4];
                batch.scales[edge / 4][lane] = (unit * scale) as f32;
                for axis in 0..3 {
                    batch.edges[edge][axis][lane] = (vector[axis] * scale) as f32;
                }
            }
        }
        batch
    }

    /// Returns the energy of the hexes with their vertices shifted, and adds its gradient to `pulls`.
    #[inline(always)]
    pub fn evaluate(&self, energy: impl Energy, shifts: &[[f32; 3]], pulls: &mut [Pull]) -> f64 {
        let edges = self.shifted_edges(shifts);
        let mut by_edge = [[[0.0; LANES]; 4]; EDGES_AND_AXES];
        let mut values = [0.0; LANES];
        for frame in HEX_FRAMES {
            let (value, by_frame) = differentiate(energy, [&edges[frame[0]], &edges[frame[1]], &edges[frame[2]]]);
            add_scaled(&mut values, &value, 1.0);
            for (edge, pull) in frame.into_iter().zip(&by_frame) {
                add_scaled(by_edge[edge].as_flattened_mut(), pull.as_flattened(), 1.0);
            }
        }
        self.scatter(&by_edge, pulls);
        values[..self.len].iter().map(|&value| f64::from(value)).sum()
    }

    /// Appends the scaled Jacobian of each hex, or -1 if an edge has collapsed.
    #[inline(always)]
    pub fn score(&self, shifts: &[[f32; 3]], scores: &mut Vec<f32>) {
        let edges = self.shifted_edges(shifts);
        let mut least = [1.0; LANES];
        for frame in HEX_FRAMES {
            for (lane, least) in least.iter_mut().enumerate() {
                let [u, v, w] = in_lane([&edges[frame[0]], &edges[frame[1]], &edges[frame[2]]], lane);
                let lengths = (dot(u, u) * dot(v, v) * dot(w, w)).sqrt();
                let scaled = if lengths > 1e-9 { dot(u, cross(v, w)) / lengths } else { -1.0 };
                *least = scaled.min(*least);
            }
        }
        scores.extend(&least[..self.len]);
    }

    #[inline(always)]
    fn shifted_edges(&self, shifts: &[[f32; 3]]) -> [[Lanes; 3]; EDGES_AND_AXES] {
        let mut corners = [[[0.0; LANES]; 3]; 8];
        for (vertices, [x, y, z]) in self.vertices.iter().zip(&mut corners) {
            for lane in 0..LANES {
                [x[lane], y[lane], z[lane]] = shifts[vertices[lane] as usize];
            }
        }
        let mut edges = [[[0.0; LANES]; 3]; EDGES_AND_AXES];
        for (edge, [from, to]) in HEX_EDGES.into_iter().enumerate() {
            for axis in 0..3 {
                let mut shifted = self.edges[edge][axis];
                for lane in 0..LANES {
                    shifted[lane] +=
                        (corners[to][axis][lane] - corners[from][axis][lane]) * self.scales[edge / 4][lane];
                }
                edges[edge][axis] = shifted;
                add_scaled(&mut edges[12 + edge / 4][axis], &shifted, 0.25);
            }
        }
        edges
    }

    /// The transpose of [`Self::shifted_edges`].
    #[inline(always)]
    fn scatter(&self, by_edge: &[[Lanes; 4]; EDGES_AND_AXES], pulls: &mut [Pull]) {
        let mut corners = [[[0.0; LANES]; 4]; 8];
        for (edge, [from, to]) in HEX_EDGES.into_iter().enumerate() {
            for part in 0..4 {
                let is_stiffness = part == 3;
                let mut pull = by_edge[edge][part];
                add_scaled(&mut pull, &by_edge[12 + edge / 4][part], if is_stiffness { 0.0625 } else { 0.25 });
                for (pull, scale) in pull.iter_mut().zip(self.scales[edge / 4]) {
                    *pull *= if is_stiffness { scale * scale } else { scale };
                }
                add_scaled(&mut corners[to][part], &pull, 1.0);
                add_scaled(&mut corners[from][part], &pull, if is_stiffness { 1.0 } else { -1.0 });
            }
        }
        for (vertices, [x, y, z, stiffness]) in self.vertices.iter().zip(&corners) {
            for (lane, &vertex) in vertices.iter().enumerate().take(self.len) {
                let sum = &mut pulls[vertex as usize];
                *sum = [sum[0] + x[lane], sum[1] + y[lane], sum[2] + z[lane], sum[3] + stiffness[lane]];
            }
        }
    }
}

/// The energy of a frame, and the pull on each of its edges.
#[inline(always)]
fn differentiate(energy: impl Energy, frame: [&[Lanes; 3]; 3]) -> (Lanes, [[Lanes; 4]; 3]) {
    let (mut values, mut pulls) = ([0.0; LANES], [[[0.0; LANES]; 4]; 3]);
    for lane in 0..LANES {
        let edges @ [u, v, w] = in_lane(frame, lane);
        let cofactors = [cross(v, w), cross(w, u), cross(u, v)];
        let terms = energy.at(dot(u, cofactors[0]), [dot(u, u), dot(v, v), dot(w, w)]);
        values[lane] = terms.value;
        for k in 0..3 {
            for axis in 0..3 {
                pulls[k][axis][lane] =
                    terms.by_determinant * cofactors[k][axis] + 2.0 * terms.by_square[k] * edges[k][axis];
            }
            pulls[k][3][lane] = terms.stiffness[k];
        }
    }
    (values, pulls)
}

#[inline(always)]
fn in_lane([u, v, w]: [&[Lanes; 3]; 3], lane: usize) -> [[f32; 3]; 3] {
    let vector = |[x, y, z]: &[Lanes; 3]| [x[lane], y[lane], z[lane]];
    [vector(u), vector(v), vector(w)]
}

#[inline(always)]
fn dot(a: [f32; 3], b: [f32; 3]) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline(always)]
fn cross(a: [f32; 3], b: [f32; 3]) -> [f32; 3] {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}
