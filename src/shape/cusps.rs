//! Cusps: corners at which two curves meet so sharply that no good hex fits between them.

use std::f64::consts::PI;

use super::nearest::Pieces;
use super::{CurveId, Shape};
use crate::geometry::{Vector, closest_on_segment};
use crate::mesh::angle_between;

/// Two curves make a cusp if they are still nearer than the tolerance after this many times that: at 23°.
const LEAST_LENGTH: f64 = 2.5;
/// A cusp is cut off where it is this many tolerances wide, which leaves some of the tolerance for the fit.
const WIDTH: f64 = 0.8;

impl Shape {
    /// Adds a corner for each cusp. It has a point of its own, which is in no triangle.
    pub(super) fn blunt_cusps(&mut self) {
        let mut angles = vec![0.0; self.points.len()];
        for [a, b, c] in self.triangles() {
            for [at, next, last] in [[a, b, c], [b, c, a], [c, a, b]] {
                angles[at as usize] +=
                    angle_between(self.point(next) - self.point(at), self.point(last) - self.point(at));
            }
        }
        let mut curves_at = vec![Vec::new(); self.points.len()];
        for (id, curve) in self.curves.entries().filter(|(_, curve)| curve.is_feature) {
            let (first, last) = (curve.vertices[0], curve.vertices[curve.vertices.len() - 1]);
            curves_at[first as usize].push(id);
            curves_at[last as usize].extend((first != last).then_some(id));
        }
        for corner in self.corners.ids() {
            let tip = self.corners[corner];
            // The tip of a spike or a blade is no tongue on a face, and cannot be cut off without loss.
            if angles[tip as usize] < 1.5 * PI {
                continue;
            }
            let Some((curve, point)) = blunted(self, tip, &curves_at[tip as usize], self.tolerance) else { continue };
            let pieces = self.curves[curve].vertices.windows(2).map(|ends| self.edge_piece([ends[0], ends[1]]));
            let on_curve = Pieces::new(pieces).nearest(point).map_or(point, |foot| foot.point);
            let vertex = self.points.len() as u32;
            self.points.push(on_curve.into());
            self.feature_vertices.push(vertex);
            self.cusps.insert(corner, (self.corners.add(vertex), curve));
        }
    }
}

/// Where a mesh's corner is to be instead of at the vertex `tip`: on the straighter of two curves that make a cusp.
fn blunted(shape: &Shape, tip: u32, curves: &[CurveId], tolerance: f64) -> Option<(CurveId, Vector)> {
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
