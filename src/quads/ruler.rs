//! Divides a polyline by the sizes.

use super::plane::{Size, Vector2, total_turn};

/// An edge turns by at most this, so that a circle has 16 at least: four in each quarter, two for each half of that.
const EDGE_TURN: f64 = std::f64::consts::PI / 8.0;
/// How often the size is asked for along one edge.
const SAMPLES: f64 = 3.0;
/// No segment is sampled more often than this, however small the size is.
const MOST_SAMPLES: f64 = 1e4;

/// Points along a polyline, each with the number of edges that are wanted before it.
pub(crate) struct Ruler(Vec<(Vector2, f64)>);

impl Ruler {
    pub fn new(points: &[Vector2], size: Size) -> Self {
        let mut ruler = vec![(points[0], 0.0)];
        let mut edges = 0.0;
        for (k, pair) in points.windows(2).enumerate() {
            let length = (pair[1] - pair[0]).norm();
            let direction = (pair[1] - pair[0]) / length;
            // Each point's turn is shared between its two segments, unless one of them is a straight.
            let around = &points[k.saturating_sub(1)..points.len().min(k + 3)];
            let turns = around.windows(3).map(total_turn).reduce(f64::min).unwrap_or(0.0);
            let longest = length * EDGE_TURN / turns;
            let size = |at: f64| size(pair[0] + direction * at, direction).min(longest);
            let mut done = 0.0;
            while done < length {
                let step = (size(done) / SAMPLES).max(length / MOST_SAMPLES).min(length - done);
                edges += (step / size(done + step / 2.0)).min(1.0);
                done = if done + step > done { done + step } else { length };
                ruler.push((pair[0] + direction * done, edges));
            }
        }
        Self(ruler)
    }

    /// How many edges the sizes ask for.
    pub fn demand(&self) -> f64 {
        self.0[self.0.len() - 1].1
    }

    /// The point that has a share of the edges before it.
    pub fn at(&self, share: f64) -> Vector2 {
        let edges = share * self.demand();
        let after = self.0.partition_point(|it| it.1 < edges).clamp(1, self.0.len() - 1);
        let [(from, before), (to, beyond)] = [self.0[after - 1], self.0[after]];
        from.lerp(&to, (edges - before) / (beyond - before))
    }
}
