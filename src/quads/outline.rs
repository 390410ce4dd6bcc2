//! What the quad mesher takes, and what it gives.

use super::plane::Vector2;

/// A planar straight-line graph. Segments meet only at their ends.
#[derive(Clone, Debug, Default)]
pub(crate) struct Outline {
    pub points: Vec<Vector2>,
    pub segments: Vec<Segment>,
    /// The points that must become vertices, besides those that do not have two segments.
    pub corners: Vec<u32>,
    /// Those of them at which each region gets one quad, however blunt it is.
    pub square_corners: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Segment {
    pub ends: [u32; 2],
    /// Whether its left and its right side are to be meshed. An inner curve has both.
    pub is_filled: [bool; 2],
}

impl Outline {
    pub fn add_point(&mut self, point: Vector2) -> u32 {
        self.points.push(point);
        self.points.len() as u32 - 1
    }

    /// Adds a smooth loop, or a polyline whose ends are corners. Those are shared if they are known, bit for bit.
    pub fn add_piece(&mut self, polyline: &[Vector2], has_corners: bool, is_filled: [bool; 2]) {
        let ends =
            has_corners.then(|| [polyline[0], polyline[polyline.len() - 1]].map(|end| self.corner_near(end, 0.0)));
        self.add_curve(polyline, ends, is_filled);
    }

    /// The corner within `reach` of a point, which is added if there is none.
    pub fn corner_near(&mut self, point: Vector2, reach: f64) -> u32 {
        let known = self.corners.iter().copied().find(|&it| (self.points[it as usize] - point).norm() <= reach);
        known.unwrap_or_else(|| {
            let corner = self.add_point(point);
            self.corners.push(corner);
            corner
        })
    }

    /// Adds the segments along a polyline. Its ends are these points, or else it is a loop without a corner.
    pub fn add_curve(&mut self, polyline: &[Vector2], ends: Option<[u32; 2]>, is_filled: [bool; 2]) {
        let [mut from, last] = ends.unwrap_or_else(|| [self.add_point(polyline[0]); 2]);
        for (number, &point) in polyline.iter().enumerate().skip(1) {
            let to = if number + 1 == polyline.len() { last } else { self.add_point(point) };
            self.segments.push(Segment { ends: [from, to], is_filled });
            from = to;
        }
    }

    pub fn ends(&self, segment: u32) -> [Vector2; 2] {
        self.segments[segment as usize].ends.map(|point| self.points[point as usize])
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct QuadMesh {
    /// The outline's corners are among them, bit for bit.
    pub points: Vec<Vector2>,
    /// Counter-clockwise.
    pub quads: Vec<[u32; 4]>,
    /// The edges that follow the outline.
    pub rim: Vec<RimEdge>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct RimEdge {
    /// In the direction of `segment`.
    pub ends: [u32; 2],
    /// A segment of the same curve, with no corner between the two.
    pub segment: u32,
}

impl QuadMesh {
    pub(super) fn add_point(&mut self, point: Vector2) -> u32 {
        self.points.push(point);
        self.points.len() as u32 - 1
    }

    /// Each corner of each quad: its vertex, the next one and the previous one.
    pub(super) fn angles(&self) -> impl Iterator<Item = [u32; 3]> {
        self.quads.iter().flat_map(|&[a, b, c, d]| [[a, b, d], [b, c, a], [c, d, b], [d, a, c]])
    }

    /// The scaled Jacobian at one of the `angles`.
    pub(super) fn sine(&self, angle: [u32; 3]) -> f64 {
        let [at, next, previous] = angle.map(|vertex| self.points[vertex as usize]);
        let sine = (next - at).normalize().perp(&(previous - at).normalize());
        if sine.is_nan() { -1.0 } else { sine }
    }

    pub fn least_scaled_jacobian(&self) -> f64 {
        self.angles().map(|angle| self.sine(angle)).fold(1.0, f64::min)
    }
}
