//! Lays the outlines of all levels over each other.
//!
//! The two rims of a wall are one curve, but seldom the same polyline: each has its own facets. So curves are first
//! split wherever a corner of another level lies on them, and pieces with the same ends that run together count once.

use std::collections::BTreeMap;

use crate::quads::{Outline, Vector2, turn};
use crate::route::sweep::polyline::{foot, simplified};

/// A curve of one level, seen along the axis.
pub(super) struct Trace {
    pub level: usize,
    pub points: Vec<Vector2>,
    /// Otherwise it is a smooth loop.
    pub has_corners: bool,
}

/// A trace from one of the outline's corners to the next.
struct Piece {
    level: usize,
    points: Vec<Vector2>,
    ends: Option<[u32; 2]>,
}

/// The outline may cross itself.
pub(super) fn overlay(traces: &[Trace], noise: f64) -> Outline {
    let mut outline = Outline::default();
    let mut levels_at: Vec<Vec<usize>> = Vec::new();
    let mut pieces = Vec::new();
    for trace in traces {
        let mut corner = |point: Vector2| {
            let corner = outline.corner_near(point, 2.0 * noise);
            levels_at.resize(outline.points.len(), Vec::new());
            levels_at[corner as usize].push(trace.level);
            corner
        };
        let ends = trace.has_corners.then(|| [trace.points[0], trace.points[trace.points.len() - 1]].map(&mut corner));
        pieces.push(Piece { level: trace.level, points: simplified(&trace.points, noise), ends });
    }

    for (corner, levels) in (0..).zip(&levels_at) {
        let others = pieces.iter_mut().filter(|piece| !levels.contains(&piece.level));
        let rests = Vec::from_iter(others.filter_map(|it| it.split(corner, outline.points[corner as usize], noise)));
        pieces.extend(rests);
    }
    pieces.sort_by_key(|piece| piece.level);
    let mut kept = BTreeMap::<_, Vec<&Piece>>::new();
    for piece in pieces.iter().filter(|piece| piece.points.len() > 2 || piece.ends.is_some_and(|[a, b]| a != b)) {
        let alike = kept.entry(piece.ends.map(crate::mesh::sorted)).or_default();
        if !alike.iter().any(|other| other.level != piece.level && piece.runs_with(other, noise)) {
            outline.add_curve(&piece.points, piece.ends, [false; 2]);
            alike.push(piece);
        }
    }
    outline
}

impl Piece {
    /// Twice as far as the true curve may be from a segment, to judge by the turns at its ends.
    fn slack(&self, segment: usize) -> f64 {
        let side = |from: usize| self.points.get(from..from.checked_add(2)?).map(|ends| ends[1] - ends[0]);
        let own = self.points[segment + 1] - self.points[segment];
        // Next to much shorter segments it is a straight between fillets.
        let turn_to = |other: Vector2| if own.norm() > 3.0 * other.norm() { 0.0 } else { turn(own, other).abs() };
        let turns = [segment.wrapping_sub(1), segment + 1].into_iter().filter_map(side).map(turn_to);
        own.norm() * turns.reduce(f64::min).unwrap_or(0.0) / 4.0
    }

    fn passes(&self, point: Vector2, noise: f64) -> bool {
        let foot = foot(&self.points, point);
        let near = foot.segment.saturating_sub(2)..(foot.segment + 3).min(self.points.len() - 1);
        foot.distance <= 3.0 * noise + near.map(|segment| self.slack(segment)).fold(0.0, f64::max)
    }

    /// The points of both lie on the true curve, so those of the finer one are near the coarser one.
    fn runs_with(&self, other: &Self, noise: f64) -> bool {
        let covers = |a: &Self, b: &Self| b.points.iter().all(|&point| a.passes(point, noise));
        if self.points.len() < other.points.len() { covers(self, other) } else { covers(other, self) }
    }

    /// Ends it at a corner, if it passes that, and returns the rest. A loop has no rest, but starts there.
    fn split(&mut self, corner: u32, point: Vector2, noise: f64) -> Option<Self> {
        if self.ends.is_some_and(|ends| ends.contains(&corner)) || !self.passes(point, noise) {
            return None;
        }
        let foot = foot(&self.points, point);
        let mut rest = self.points.split_off(foot.segment + 1);
        // A point right beside the corner would make a kink.
        let near = 10.0 * (foot.distance + noise);
        if self.points.len() > 1 {
            self.points.pop_if(|it| (*it - point).norm() < near);
        }
        if rest.len() > 1 && (rest[0] - point).norm() < near {
            rest.remove(0);
        }
        self.points.push(point);
        rest.insert(0, point);
        let Some([first, last]) = self.ends else {
            self.points = simplified(&[&rest[..], &self.points[1..]].concat(), noise);
            self.ends = Some([corner; 2]);
            return None;
        };
        self.ends = Some([first, corner]);
        Some(Self { level: self.level, points: rest, ends: Some([corner, last]) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn arc(level: usize, radius: f64, turns: f64, facets: u8) -> Trace {
        let angles = (0..=facets).map(|k| std::f64::consts::TAU * (turns * f64::from(k) / f64::from(facets)).fract());
        Trace {
            level,
            points: angles.map(|it| Vector2::new(it.cos(), it.sin()) * radius).collect(),
            has_corners: turns < 1.0,
        }
    }

    #[test]
    fn rims_with_other_facets_count_once_and_a_thin_wall_twice() {
        let traces = [arc(0, 1.0, 1.0, 20), arc(0, 0.99, 1.0, 20), arc(1, 1.0, 1.0, 27), arc(1, 0.99, 1.0, 27)];
        assert_eq!(overlay(&traces, 1e-9).segments.len(), 40);
    }

    #[test]
    fn an_arc_splits_the_circle_that_it_lies_on() {
        let outline = overlay(&[arc(0, 1.0, 1.0, 20), arc(1, 1.0, 0.5, 7)], 1e-9);
        assert_eq!((outline.corners.len(), outline.segments.len()), (2, 20));
    }
}
