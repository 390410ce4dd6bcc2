//! Finds where a surface crosses itself.
//!
//! Two triangles cross only if an edge of one pierces the other, or lies in it. Both tests leave a margin, since
//! rounding makes the neighbours in any exported surface overlap a little.

use rayon::prelude::*;

use crate::geometry::{Bounds, BoxTree, Vector};
use crate::mesh::Edges;

/// In the input's units.
#[derive(Clone, Copy)]
pub struct Slack {
    /// How far rounding may have moved a point.
    pub rounding: f64,
    /// An overlap that is no deeper than this is let pass.
    pub depth: f64,
}

/// A point at which an edge meets a triangle that it should not.
pub fn crossing(corners: &[[Vector; 3]], points: &[[f64; 3]], edges: &Edges, slack: Slack) -> Option<Vector> {
    let tree = BoxTree::new(corners.iter().map(|&corners| Bounds::of(corners)));
    let normals: Vec<Vector> = corners.iter().map(|[a, b, c]| (b - a).cross(&(c - a)).normalize()).collect();
    let edges: Vec<[u32; 2]> = edges.all().map(|halves| halves[0].ends).collect();
    edges.par_iter().with_min_len(1 << 10).find_map_first(|edge| {
        let ends = edge.map(|end| Vector::from(points[end as usize]));
        let mut near = tree.overlapping(Bounds::of(ends).grown(slack.rounding));
        near.find_map(|i| meeting(ends, &corners[i as usize], normals[i as usize], slack))
    })
}

fn meeting([from, to]: [Vector; 2], corners: &[Vector; 3], normal: Vector, slack: Slack) -> Option<Vector> {
    let heights = [from, to].map(|end| (end - corners[0]).dot(&normal));
    let (low, high) = (heights[0].min(heights[1]), heights[0].max(heights[1]));
    // The stretch of the edge that is in the plane, and how far inside the triangle it has to be.
    let ([mut start, mut end], margin) = if low < -slack.depth && high > slack.depth {
        ([heights[0] / (heights[0] - heights[1]); 2], -1e-6 * slack.rounding)
    } else if low >= -slack.rounding && high <= slack.rounding {
        ([0.0, 1.0], slack.depth)
    } else {
        return None;
    };
    for i in 0..3 {
        let inward = normal.cross(&(corners[(i + 1) % 3] - corners[i])).normalize();
        let [first, last] = [from, to].map(|end| (end - corners[i]).dot(&inward) - margin);
        match (first >= 0.0, last >= 0.0) {
            (true, true) => {}
            (false, false) => return None,
            (false, true) => start = start.max(first / (first - last)),
            (true, false) => end = end.min(first / (first - last)),
        }
    }
    (start <= end).then(|| from.lerp(&to, (start + end) / 2.0))
}
