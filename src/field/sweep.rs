//! Carries the frames of curved, concave ridges through the solid.
//!
//! Round the foot of a boss, the frames must turn. The smoothest field stops turning just below it: a singular curve of
//! valence 3 comes down the boss, bends back, and leaves by the floor with valence 5. No hex mesh has that. One would
//! rather draw the boss's outline through to the far side, and both curves with it. So each vertex of such a ridge
//! sends its frame along a streamline, and the vertices on the way are drawn towards it.
//!
//! ```text
//!      ┌─┬───┬─┐            ┌─┬───┬─┐
//!   ┌─┬┘ │   │ └┬─┐      ┌─┬┘ │   │ └┬─┐
//!   │ ╰──╯   ╰──╯ │  →   │ │┊ │   │ ┊│ │
//!   └─────────────┘      └─┴──┴───┴──┴─┘
//! ```

use nalgebra::Rotation3;

use super::domain::Domain;
use super::graph::Graph;
use super::quartic::{Frame, Quartic, quartic};
use super::surface::{Hold, Surface};
use crate::geometry::Vector;

/// A ridge that turns by less than this many radians needs no singular curve.
const LEAST_TURN: f64 = 0.7;
const MOST_STEPS: usize = 400;

/// For each vertex, the mean quartic that streamlines along `frames` bring to it, if any do.
pub(super) fn sweep(domain: &Domain, graph: &Graph, surface: &Surface, frames: &[Frame]) -> Vec<Option<Quartic>> {
    let mut sums = vec![(Quartic::zeros(), 0.0); frames.len()];
    for curve in &surface.concave {
        // The floor is the side about whose normal the curve bends.
        let bends: Vec<Vector> = curve.windows(2).map(|pair| pair[0].tangent.cross(&pair[1].tangent)).collect();
        let turn =
            |side: usize| curve.iter().zip(&bends).map(|(it, bend)| bend.dot(&it.normals[side]).abs()).sum::<f64>();
        let floor = usize::from(turn(1) > turn(0));
        if turn(floor) < LEAST_TURN {
            continue;
        }
        for point in curve {
            for (vertex, frame) in streamline(domain, graph, surface, frames, point.vertex, -point.normals[floor]) {
                sums[vertex as usize].0 += quartic(&frame);
                sums[vertex as usize].1 += 1.0;
            }
        }
    }
    sums.into_iter().map(|(sum, count)| (count > 0.0).then(|| sum / count)).collect()
}

/// Hands `guides` on to the vertices that have two guided neighbours or more. That keeps the curves further apart.
pub(super) fn widen(graph: &Graph, guides: &[Option<Quartic>]) -> Vec<Option<Quartic>> {
    let from_neighbours = |vertex: u32| {
        let around = graph.neighbours[graph.slots(vertex)].iter().filter_map(|&it| guides[it as usize]);
        let (sum, count) = around.fold((Quartic::zeros(), 0.0), |(sum, count), guide| (sum + guide, count + 1.0));
        (count >= 2.0).then(|| sum / count)
    };
    guides.iter().zip(0..).map(|(guide, vertex)| guide.or_else(|| from_neighbours(vertex))).collect()
}

/// The nearest vertex at each step along the axis of `frames` that starts as `heading`, and the first frame, turned with it.
fn streamline(
    domain: &Domain,
    graph: &Graph,
    surface: &Surface,
    frames: &[Frame],
    start: u32,
    heading: Vector,
) -> Vec<(u32, Frame)> {
    let axis = |vertex: u32, heading: Vector| {
        let along = frames[vertex as usize].transpose() * heading;
        frames[vertex as usize].column(along.iamax()) * along[along.iamax()].signum()
    };
    let (mut vertex, mut position, mut heading) = (start, domain.point(start), axis(start, heading));
    let (mut frame, mut steps) = (frames[start as usize], Vec::new());
    for _ in 0..MOST_STEPS {
        let around = &graph.neighbours[graph.slots(vertex)];
        let reach = around.iter().map(|&it| (domain.point(it) - domain.point(vertex)).norm()).sum::<f64>()
            / around.len() as f64;
        position += 0.4 * reach * heading;
        let distance = |vertex: &u32| (domain.point(*vertex) - position).norm();
        vertex =
            around.iter().copied().chain([vertex]).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(vertex);
        let is_outside = !matches!(surface.holds[vertex as usize], Hold::Free) && distance(&vertex) > reach;
        if is_outside {
            break;
        }
        let next = (heading + axis(vertex, heading)).normalize();
        frame = Rotation3::rotation_between(&heading, &next).unwrap_or_default() * frame;
        heading = next;
        steps.push((vertex, frame));
    }
    steps
}
