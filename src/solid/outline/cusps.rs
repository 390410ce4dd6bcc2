//! Cusps: corners at which two curves meet so sharply that no good hex fits between them.

use crate::geometry::{Vector, closest_on_segment};
use crate::mesh::{CurveId, Shape};

/// Two curves make a cusp if they are still nearer than the tolerance after this many times that.
const LEAST_LENGTH: f64 = 2.5;
/// A cusp is cut off where it is this many tolerances wide.
const WIDTH: f64 = 0.8;

/// Where a mesh's corner is to be instead of at the vertex `tip`: on the straighter of two curves that make a cusp.
pub(super) fn blunted(shape: &Shape, tip: u32, curves: &[CurveId], tolerance: f64) -> Option<(CurveId, Vector)> {
    let mut legs = Vec::new();
    for &curve in curves {
        let vertices = &shape.curves[curve].vertices;
        let points = || vertices.iter().map(|&vertex| Vector::from(shape.points[vertex as usize]));
        legs.extend((vertices[0] == tip).then(|| (curve, points().collect::<Vec<_>>())));
        legs.extend((vertices[vertices.len() - 1] == tip).then(|| (curve, points().rev().collect())));
    }
    // A curve that starts and ends at the tip must not be measured against itself.
    for (_, points) in legs.iter_mut().filter(|(_, points)| points[0] == points[points.len() - 1]) {
        points.truncate(points.len() / 2 + 1);
    }
    let pairs = legs.iter().enumerate().flat_map(|(k, a)| legs[..k].iter().map(move |b| [a, b]));
    let cuts = pairs.filter_map(|[a, b]| {
        let [on_a, on_b] = [cut(&a.1, &b.1, tolerance)?, cut(&b.1, &a.1, tolerance)?];
        Some(if on_a.2 <= on_b.2 { (a.0, on_a) } else { (b.0, on_b) })
    });
    let (curve, (point, length, _)) = cuts.max_by(|a, b| a.1.1.total_cmp(&b.1.1))?;
    (length > LEAST_LENGTH * WIDTH * tolerance).then_some((curve, point))
}

/// The first point of `leg` that is far enough from `other`, the way there, and how much longer that is than its chord.
fn cut(leg: &[Vector], other: &[Vector], tolerance: f64) -> Option<(Vector, f64, f64)> {
    let width = |point: Vector| {
        other
            .windows(2)
            .map(|it| (closest_on_segment(point, [it[0], it[1]]) - point).norm())
            .fold(f64::INFINITY, f64::min)
    };
    let segment = leg.windows(2).position(|ends| width(ends[1]) > WIDTH * tolerance)?;
    let [point, _] = (0..20).fold([leg[segment], leg[segment + 1]], |[near, far], _| {
        let middle = (near + far) / 2.0;
        if width(middle) > WIDTH * tolerance { [near, middle] } else { [middle, far] }
    });
    let way = |points: &[Vector]| points.windows(2).map(|ends| (ends[1] - ends[0]).norm()).sum::<f64>();
    let bent = &leg[..leg.len().min(segment + 3)];
    let bend = way(bent) / (bent[bent.len() - 1] - bent[0]).norm();
    Some((point, way(&leg[..=segment]) + (point - leg[segment]).norm(), bend))
}
