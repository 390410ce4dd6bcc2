//! The stretches of the outline along which vertices may slide.

use super::outline::Outline;
use super::plane::{Vector2, lifted};
use crate::geometry::{Partition, closest_on_segment};

pub(super) struct Rails<'a> {
    outline: &'a Outline,
    of_segment: Vec<u32>,
    segments: Vec<Vec<u32>>,
}

impl<'a> Rails<'a> {
    pub fn new(outline: &'a Outline, is_pinned: impl Fn(u32) -> bool) -> Self {
        let mut runs = Partition::new(outline.segments.len());
        let mut first_at = vec![None; outline.points.len()];
        for (number, segment) in (0..).zip(&outline.segments) {
            for end in segment.ends.into_iter().filter(|&end| !is_pinned(end)) {
                runs.join(number, *first_at[end as usize].get_or_insert(number));
            }
        }
        let (of_segment, least) = runs.into_classes();
        let mut segments = vec![Vec::new(); least.len()];
        for (segment, &rail) in (0..).zip(&of_segment) {
            segments[rail as usize].push(segment);
        }
        Self { outline, of_segment, segments }
    }

    /// The nearest point on the rail of a segment, and the tangent there.
    pub fn nearest(&self, segment: u32, point: Vector2) -> (Vector2, Vector2) {
        let foot = |&segment: &u32| {
            let [from, to] = self.outline.ends(segment);
            (closest_on_segment(lifted(point), [lifted(from), lifted(to)]).xy(), to - from)
        };
        let feet = self.segments[self.of_segment[segment as usize] as usize].iter().map(foot);
        let nearest = feet.min_by(|a, b| (a.0 - point).norm_squared().total_cmp(&(b.0 - point).norm_squared()));
        nearest.map(|(foot, along)| (foot, along.normalize())).expect("a segment is on its own rail")
    }
}
