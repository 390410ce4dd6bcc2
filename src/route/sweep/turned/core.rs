//! The O-grid that takes the place of the quads next to the axis, which would turn into wedges.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::mesh::{Stars, sorted};
use crate::quads::{Outline, QuadMesh, Vector2};

/// The half width of the O-grid's square, in radii.
const SQUARE: f64 = 0.62;
/// How far its corners are drawn in, so that they open to 120 degrees.
const ROUNDING: f64 = 0.24;

/// The first rows of quads along the axis.
pub(super) struct Core {
    /// For each vertex on the axis, those that lead away from it.
    pub columns: BTreeMap<u32, Vec<u32>>,
    /// The edges on the axis, each with its first quad.
    pub edges: Vec<([u32; 2], usize)>,
    pub quads: FxHashSet<usize>,
}

impl Core {
    /// Takes up to `rows` rows, but stops at a curve or an irregular vertex. `None` if not even one is regular.
    pub fn new(outline: &Outline, profile: &QuadMesh, rows: usize) -> Option<Self> {
        let mut beyond = FxHashMap::default();
        for (number, &[a, b, c, d]) in profile.quads.iter().enumerate() {
            beyond.extend(
                [[a, b, c, d], [b, c, d, a], [c, d, a, b], [d, a, b, c]].map(|[a, b, c, d]| ([a, b], (number, [d, c]))),
            );
        }
        let is_on_axis = |vertex: &u32| profile.points[*vertex as usize].y == 0.0;
        let on_axis = profile.rim.iter().map(|edge| edge.ends).filter(|ends| ends.iter().all(is_on_axis));
        let edges = on_axis.map(|ends| Some((ends, beyond.get(&ends)?.0))).collect::<Option<Vec<_>>>()?;
        let columns = edges.iter().flat_map(|edge| edge.0).map(|vertex| (vertex, vec![vertex])).collect();
        let mut core = Self { columns, edges, quads: FxHashSet::default() };

        let stars = Stars::new(profile.points.len(), &profile.quads);
        let rim = FxHashSet::from_iter(profile.rim.iter().map(|edge| sorted(edge.ends)));
        let is_corner = |vertex: u32| {
            outline.corners.iter().any(|&it| outline.points[it as usize] == profile.points[vertex as usize])
        };
        for row in 0..rows {
            for (ends, _) in &core.edges {
                let &(quad, next) = beyond.get(&ends.map(|end| core.columns[&end][row]))?;
                core.quads.insert(quad).then_some(())?;
                for (end, next) in ends.iter().zip(next) {
                    let column = core.columns.get_mut(end)?;
                    column.resize(row + 2, next);
                    (column[row + 1] == next && !is_on_axis(&next)).then_some(())?;
                }
            }
            let is_regular = |column: &Vec<u32>| {
                stars.around(column[row + 1]).len() == 2 * stars.around(column[0]).len() && !is_corner(column[row + 1])
            };
            let is_curve =
                |(ends, _): &([u32; 2], usize)| rim.contains(&sorted(ends.map(|end| core.columns[&end][row + 1])));
            if !core.columns.values().all(is_regular) || core.edges.iter().any(is_curve) {
                break;
            }
        }
        Some(core)
    }
}

/// An O-grid in the unit circle: a rounded square, and one ring. Its first `steps` vertices go round the circle.
pub(super) fn disc(steps: usize) -> QuadMesh {
    let half = steps as i32 / 8;
    let angle = |step: usize| TAU * step as f64 / steps as f64;
    let mut disc = QuadMesh::default();
    disc.points.extend((0..steps).map(|step| Vector2::new(angle(step).cos(), angle(step).sin())));
    for [i, j] in (-half..=half).flat_map(|j| (-half..=half).map(move |i| [i, j])) {
        let [u, v] = [i, j].map(|it| f64::from(it) / f64::from(half));
        disc.points
            .push(SQUARE * Vector2::new(u * (1.0 - ROUNDING * v * v).sqrt(), v * (1.0 - ROUNDING * u * u).sqrt()));
    }
    let vertex = |[i, j]: [i32; 2]| steps as u32 + ((j + half) * (2 * half + 1) + i + half) as u32;
    for [i, j] in (-half..half).flat_map(|j| (-half..half).map(move |i| [i, j])) {
        disc.quads.push([[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]].map(vertex));
    }
    // Along the square's border, each coordinate is a triangle wave with its tips cut off.
    let wave = |step: i32| ((step.rem_euclid(8 * half) - 4 * half).abs() - 2 * half).clamp(-half, half);
    let inner = |step: i32| vertex([wave(step), wave(step - 2 * half)]);
    let outer = |step: i32| step as u32 % steps as u32;
    disc.quads.extend((0..8 * half).map(|step| [inner(step), outer(step), outer(step + 1), inner(step + 1)]));
    disc
}

#[cfg(test)]
mod tests {
    #[test]
    fn an_o_grid_is_nearly_as_square_as_three_quads_round_a_vertex_can_be() {
        for steps in [16, 24, 64] {
            assert!(super::disc(steps).least_scaled_jacobian() > 0.8);
        }
    }
}
