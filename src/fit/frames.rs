//! Arithmetic on the frames of many hexes at once.

use super::energy::Energy;
use crate::geometry::lanes::{LANES, Lanes, cross, dot, frame_in_lane};
use crate::geometry::{add_scaled, other_axes};
use crate::mesh::{HEX_CORNERS, HEX_EDGES};

/// The twelve edges of a hex are followed by its three axes, each the mean of four edges.
pub(super) const EDGES_AND_AXES: usize = 15;
pub(super) type Edges = [[Lanes; 3]; EDGES_AND_AXES];

/// Where the energy also looks at a hex that has been folded, in quarters of its edges: at the middles of its faces,
/// and at three places on each edge.
pub(super) fn probes() -> impl Iterator<Item = [f32; 3]> {
    let on_edges = (0..12).map(|k| [1 + k / 4, 4 * (k % 2), 4 * (k / 2 % 2)]);
    let turned = |[a, b, c]: [u8; 3]| [[a, b, c], [c, a, b], [b, c, a]];
    on_edges.chain([[0, 2, 2], [4, 2, 2]]).flat_map(turned).map(|place| place.map(|x| f32::from(x) / 4.0))
}

/// The share of each edge in the frame at `place`.
pub(super) fn shares(place: [f32; 3]) -> [f32; 12] {
    std::array::from_fn(|edge| {
        let share =
            |axis: usize| if HEX_CORNERS[HEX_EDGES[edge][0]][axis] == 0 { 1.0 - place[axis] } else { place[axis] };
        other_axes(edge / 4).map(share).into_iter().product()
    })
}

/// The energy of a frame, and the pull on each of its edges.
#[inline(always)]
pub(super) fn differentiate(
    energy: impl Energy,
    frame: [&[Lanes; 3]; 3],
    holds: &[Lanes; 3],
) -> (Lanes, [[Lanes; 4]; 3]) {
    let (mut values, mut pulls) = ([0.0; LANES], [[[0.0; LANES]; 4]; 3]);
    for lane in 0..LANES {
        let edges @ [u, v, w] = frame_in_lane(frame, lane);
        let cofactors = [cross(v, w), cross(w, u), cross(u, v)];
        let terms = energy.at(
            dot(u, cofactors[0]),
            [dot(u, u), dot(v, v), dot(w, w)],
            [holds[0][lane], holds[1][lane], holds[2][lane]],
        );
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

/// The frame that has these `shares` of the edges.
#[inline(always)]
pub(super) fn blended(edges: &Edges, shares: &[f32; 12]) -> [[Lanes; 3]; 3] {
    let mut frame = [[[0.0; LANES]; 3]; 3];
    for edge in 0..12 {
        add_scaled(frame[edge / 4].as_flattened_mut(), edges[edge].as_flattened(), shares[edge]);
    }
    frame
}

/// A frame with a collapsed edge gets -1.
#[inline(always)]
pub(super) fn lower_to_scaled_jacobian(least: &mut Lanes, frame: [&[Lanes; 3]; 3]) {
    for (lane, least) in least.iter_mut().enumerate() {
        let [u, v, w] = frame_in_lane(frame, lane);
        let lengths = (dot(u, u) * dot(v, v) * dot(w, w)).sqrt();
        let scaled = if lengths > 1e-9 { dot(u, cross(v, w)) / lengths } else { -1.0 };
        *least = scaled.min(*least);
    }
}

/// The least determinant of an edge along each axis. The Jacobian anywhere in the hex is a mean of these 64.
#[inline(always)]
pub(super) fn least_determinants(edges: &Edges) -> Lanes {
    let mut least = [f32::INFINITY; LANES];
    for triple in 0..64 {
        let frame = [&edges[triple / 16], &edges[4 + triple / 4 % 4], &edges[8 + triple % 4]];
        for (lane, least) in least.iter_mut().enumerate() {
            let [u, v, w] = frame_in_lane(frame, lane);
            let determinant = dot(w, cross(u, v));
            *least = if determinant < *least { determinant } else { *least };
        }
    }
    least
}
