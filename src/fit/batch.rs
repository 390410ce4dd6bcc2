//! The inner loop: an energy and its gradient on many hexes at once.
//!
//! Single precision is enough, because edges are taken in double precision first, and only the small shifts of
//! vertices are added to them here.

use super::energy::Energy;
use super::frames::{
    EDGES_AND_AXES, Edges, blended, differentiate, least_determinants, lower_to_scaled_jacobian, probes, shares,
};
use crate::geometry::lanes::{LANES, Lanes, gather};
use crate::geometry::{Vector, add_scaled};
use crate::mesh::{HEX_EDGES, HEX_FRAMES, is_valid_hex};

/// How the energy pulls on a point or an edge: its gradient there, and then an estimate of its second derivative.
pub(super) type Pull = [f32; 4];

/// The energy at a probe counts this much of that at a corner.
const PROBE_WEIGHT: f32 = 0.25;

/// Up to [`LANES`] hexes. Spare lanes hold a unit cube, and are ignored.
#[repr(align(64))]
pub(super) struct Batch {
    len: usize,
    vertices: [[u32; LANES]; 8],
    /// Before any shift, in rest lengths.
    edges: [[Lanes; 3]; 12],
    /// The reciprocal of the rest length along each axis.
    scales: [Lanes; 3],
    holds: [Lanes; 3],
    /// 1 for a hex that has been folded, and else 0.
    probed: Lanes,
}

/// A hex as [`Batch::new`] takes it.
pub(super) struct Hex {
    /// Indices into the shifts and the pulls.
    pub vertices: [u32; 8],
    pub edges: [Vector; 12],
    pub rest: [f32; 3],
    /// As for [`Energy::at`].
    pub holds: [f32; 3],
    pub was_folded: bool,
}

impl Batch {
    /// Shifts will be measured in `unit`s.
    pub fn new(hexes: impl Iterator<Item = Hex>, unit: f64) -> Self {
        let cube = std::array::from_fn(|edge| std::array::from_fn(|axis| [f32::from(edge / 4 == axis); LANES]));
        let ones = [[1.0; LANES]; 3];
        let mut batch =
            Self { len: 0, vertices: [[0; LANES]; 8], edges: cube, scales: ones, holds: ones, probed: [0.0; LANES] };
        for (lane, hex) in hexes.enumerate() {
            batch.len += 1;
            batch.probed[lane] = hex.was_folded.into();
            (0..3).for_each(|axis| batch.holds[axis][lane] = hex.holds[axis]);
            batch.vertices.iter_mut().zip(hex.vertices).for_each(|(lanes, vertex)| lanes[lane] = vertex);
            for (edge, vector) in hex.edges.iter().enumerate() {
                let scale = 1.0 / f64::from(hex.rest[edge / 4]);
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
            let (value, by_frame) =
                differentiate(energy, [&edges[frame[0]], &edges[frame[1]], &edges[frame[2]]], &self.holds);
            add_scaled(&mut values, &value, 1.0);
            for (edge, pull) in frame.into_iter().zip(&by_frame) {
                add_scaled(by_edge[edge].as_flattened_mut(), pull.as_flattened(), 1.0);
            }
        }
        if self.probed.contains(&1.0) {
            self.probe(energy, &edges, &mut values, &mut by_edge);
        }
        self.scatter(&by_edge, pulls);
        values[..self.len].iter().map(|&value| f64::from(value)).sum()
    }

    /// Adds the energy at the [`probes`].
    #[inline(always)]
    fn probe(
        &self,
        energy: impl Energy,
        edges: &Edges,
        values: &mut Lanes,
        by_edge: &mut [[Lanes; 4]; EDGES_AND_AXES],
    ) {
        for shares in probes().map(shares) {
            let [u, v, w] = blended(edges, &shares);
            let (mut value, mut by_frame) = differentiate(energy, [&u, &v, &w], &self.holds);
            for lanes in by_frame.as_flattened_mut().iter_mut().chain([&mut value]) {
                for (value, probed) in lanes.iter_mut().zip(self.probed) {
                    *value = if probed > 0.0 { PROBE_WEIGHT * *value } else { 0.0 };
                }
            }
            add_scaled(values, &value, 1.0);
            for edge in (0..12).filter(|&edge| shares[edge] > 0.0) {
                add_scaled(by_edge[edge].as_flattened_mut(), by_frame[edge / 4].as_flattened(), shares[edge]);
            }
        }
    }

    /// Appends the score of each hex, and probes folded hexes from now on.
    #[inline(always)]
    pub fn score(&mut self, shifts: &[[f32; 3]], scores: &mut Vec<f32>) {
        let edges = self.shifted_edges(shifts);
        let mut least = [1.0; LANES];
        for frame in HEX_FRAMES {
            lower_to_scaled_jacobian(&mut least, [&edges[frame[0]], &edges[frame[1]], &edges[frame[2]]]);
        }
        let bounds = least_determinants(&edges);
        for lane in 0..self.len {
            if least[lane] > 0.0 && bounds[lane] < 1e-4 && !is_valid_hex(&self.corners(&edges, lane)) {
                let mut inside = [0.0; LANES];
                for shares in probes().map(shares) {
                    lower_to_scaled_jacobian(&mut inside, blended(&edges, &shares).each_ref());
                }
                (self.probed[lane], least[lane]) = (1.0, inside[lane]);
            }
        }
        scores.extend(&least[..self.len]);
    }

    pub fn were_folded(&self) -> impl Iterator<Item = bool> {
        self.probed[..self.len].iter().map(|&probed| probed > 0.0)
    }

    fn corners(&self, edges: &Edges, lane: usize) -> [[f64; 3]; 8] {
        let mut corners = [[0.0; 3]; 8];
        for edge in [0, 4, 5, 8, 9, 10, 11] {
            let ([from, to], scale) = (HEX_EDGES[edge], self.scales[edge / 4][lane]);
            corners[to] = std::array::from_fn(|axis| corners[from][axis] + f64::from(edges[edge][axis][lane] / scale));
        }
        corners
    }

    #[inline(always)]
    fn shifted_edges(&self, shifts: &[[f32; 3]]) -> Edges {
        let corners = gather(&self.vertices, shifts);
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fit::energy::{Distortion, Skew};
    use crate::mesh::HEX_CORNERS;

    fn assert_gradient(energy: impl Energy, noise: f32) {
        let mut random = fastrand::Rng::with_seed(1);
        for was_folded in [false, true] {
            let corner = |k: usize| Vector::from(HEX_CORNERS[k].map(|x| x as f64));
            let edges = HEX_EDGES.map(|[from, to]| corner(to) - corner(from));
            let vertices = std::array::from_fn(|k| k as u32);
            let hex = Hex { vertices, edges, rest: [0.8, 1.1, 1.3], holds: [1.0, 2.0, 5.0], was_folded };
            let batch = Batch::new([hex].into_iter(), 0.9);
            let shifts = [(); 8].map(|()| [(); 3].map(|()| noise * random.f32()));
            let mut pulls = [[0.0; 4]; 8];
            batch.evaluate(energy, &shifts, &mut pulls);
            let largest = pulls.iter().flat_map(|pull| &pull[..3]).fold(0.0, |most, x| x.abs().max(most));
            for (vertex, axis) in (0..24).map(|k| (k / 3, k % 3)) {
                let [low, high] = [-2e-3, 2e-3].map(|step| {
                    let mut moved = shifts;
                    moved[vertex][axis] += step;
                    batch.evaluate(energy, &moved, &mut [[0.0; 4]; 8])
                });
                let (slope, pull) = (((high - low) / 4e-3) as f32, pulls[vertex][axis]);
                assert!((slope - pull).abs() < 3e-3 * largest, "{slope} and {pull}");
            }
        }
    }

    #[test]
    fn gradients_agree_with_differences() {
        for noise in [0.5, 2.0] {
            assert_gradient(Distortion { softness: 0.3, volume: 0.2 }, noise);
            assert_gradient(Skew { level: 0.6, sharpness: 8.0, mean: 0.05, length: 0.01, limit: 3.0 }, noise);
        }
    }

    #[test]
    fn distortion_is_level_at_the_rest_shape_however_soft() {
        for softness in [0.01, 0.7] {
            let terms = Distortion { softness, volume: 0.5 }.at(1.0, [1.0; 3], [1.0; 3]);
            assert!((terms.by_determinant + 2.0 * terms.by_square[0]).abs() < 1e-6);
        }
    }
}
