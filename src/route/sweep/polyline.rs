//! Polylines, in the plane or in space.

use nalgebra::SVector;

use crate::quads::shares;

/// The place on a polyline that is nearest to a point.
#[derive(Clone, Copy, Debug)]
pub(super) struct Foot {
    pub segment: usize,
    /// The share of that segment before it.
    pub along: f64,
    pub distance: f64,
}

pub(super) fn foot<const D: usize>(polyline: &[SVector<f64, D>], point: SVector<f64, D>) -> Foot {
    let feet = polyline.windows(2).enumerate().map(|(segment, ends)| {
        let side = ends[1] - ends[0];
        let along = (side.dot(&(point - ends[0])) / side.norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        Foot { segment, along, distance: (ends[0] + side * along - point).norm() }
    });
    feet.min_by(|a, b| a.distance.total_cmp(&b.distance)).expect("a polyline has a segment")
}

/// A polyline whose places are named by the share of its length before them.
pub(super) struct Path<const D: usize> {
    points: Vec<SVector<f64, D>>,
    shares: Vec<f64>,
}

impl<const D: usize> Path<D> {
    pub fn new(points: Vec<SVector<f64, D>>) -> Self {
        Self { shares: shares(&points), points }
    }

    pub fn at(&self, share: f64) -> SVector<f64, D> {
        let after = self.shares.partition_point(|&it| it < share).clamp(1, self.points.len() - 1);
        let span = (self.shares[after] - self.shares[after - 1]).max(f64::MIN_POSITIVE);
        self.points[after - 1].lerp(&self.points[after], (share - self.shares[after - 1]) / span)
    }

    /// The nearest place, and the distance to it.
    pub fn nearest(&self, point: SVector<f64, D>) -> (f64, f64) {
        let Foot { segment, along, distance } = foot(&self.points, point);
        (self.shares[segment] + along * (self.shares[segment + 1] - self.shares[segment]), distance)
    }

    pub fn is_closed(&self) -> bool {
        self.points.first() == self.points.last()
    }
}

/// Without the points that are within `noise` of a straight line, by the method of Douglas and Peucker.
pub(super) fn simplified<const D: usize>(polyline: &[SVector<f64, D>], noise: f64) -> Vec<SVector<f64, D>> {
    let mut kept = vec![polyline[0]];
    let mut spans = vec![[0, polyline.len() - 1]];
    while let Some([first, last]) = spans.pop() {
        let gaps = (first + 1..last).map(|it| (it, foot(&[polyline[first], polyline[last]], polyline[it]).distance));
        match gaps.max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((farthest, gap)) if gap > noise => spans.extend([[farthest, last], [first, farthest]]),
            _ => kept.push(polyline[last]),
        }
    }
    // A point within a straight run may have been the farthest, by a tie or as the start of a loop.
    let is_closed = kept.len() > 4 && kept[0] == kept[kept.len() - 1];
    let mut place = 1;
    while place + 1 < kept.len() && (kept.len() > 4 || !is_closed) {
        if foot(&[kept[place - 1], kept[place + 1]], kept[place]).distance < noise / 2.0 {
            kept.remove(place);
        } else {
            place += 1;
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::quads::Vector2;

    #[test]
    fn a_straight_run_loses_its_inner_points_and_a_path_is_measured_by_length() {
        let points = [[0.0, 0.0], [0.0, 1.0], [1.0, 1.0 + 1e-9], [2.0, 1.0], [2.0, 0.0]].map(Vector2::from);
        assert_eq!(simplified(&points, 1e-6), [points[0], points[1], points[3], points[4]]);
        let path = Path::new(simplified(&points, 1e-6));
        assert_eq!(path.at(0.5), Vector2::new(1.0, 1.0));
        assert_eq!(path.nearest(Vector2::new(3.0, 0.5)), (0.875, 1.0));
    }
}
