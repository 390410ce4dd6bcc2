//! What the quad mesher takes, and what it gives.

use super::plane::Vector2;

/// A planar straight-line graph. Segments meet only at their ends.
#[derive(Clone, Debug, Default)]
pub(crate) struct Outline {
    pub points: Vec<Vector2>,
    pub segments: Vec<Segment>,
    /// The points that must become vertices, besides those that do not have two segments.
    pub corners: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Segment {
    pub ends: [u32; 2],
    /// Whether its left and its right side are to be meshed. An inner curve has both.
    pub is_filled: [bool; 2],
}

impl Outline {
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
