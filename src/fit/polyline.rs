//! Sliding along a curve.

use crate::geometry::{Vector, closest_on_segment};

/// A curve with its points numbered by arc length.
pub(super) struct Polyline {
    points: Vec<Vector>,
    /// The arc length up to each point.
    marks: Vec<f64>,
    is_closed: bool,
}

impl Polyline {
    /// `None` if the curve has no length.
    pub fn new(mut points: Vec<Vector>, is_closed: bool) -> Option<Self> {
        points.dedup();
        let mut marks = vec![0.0];
        for (segment, ends) in points.windows(2).enumerate() {
            marks.push(marks[segment] + (ends[1] - ends[0]).norm());
        }
        (points.len() > 1).then_some(Self { points, marks, is_closed })
    }

    /// The unit tangent.
    pub fn tangent(&self, segment: u32) -> Vector {
        (self.points[segment as usize + 1] - self.points[segment as usize]).normalize()
    }

    pub fn segments(&self) -> impl Iterator<Item = [Vector; 2]> {
        self.points.windows(2).map(|ends| [ends[0], ends[1]])
    }

    /// The segment that is nearest to `point`.
    pub fn locate(&self, point: Vector) -> u32 {
        let distance = |ends| (closest_on_segment(point, ends) - point).norm_squared();
        let nearest = self.segments().map(distance).zip(0..).min_by(|a, b| a.0.total_cmp(&b.0));
        nearest.expect("a polyline has a segment").1
    }

    /// Goes as far along the curve as `step` goes along `segment`, from `point` on that segment.
    pub fn slide(&self, segment: u32, point: Vector, step: Vector) -> (u32, Vector) {
        let (start, length) = (segment as usize, self.marks[self.marks.len() - 1]);
        let mark = self.marks[start] + self.tangent(segment).dot(&(point - self.points[start] + step));
        let mark = if self.is_closed { mark.rem_euclid(length) } else { mark.clamp(0.0, length) };
        let end = self.marks[1..self.marks.len() - 1].partition_point(|&other| other <= mark);
        (end as u32, self.points[end] + self.tangent(end as u32) * (mark - self.marks[end]))
    }
}
