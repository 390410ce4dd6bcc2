//! The axis that a part is turned about, and by how much.

use std::f64::consts::TAU;

use nalgebra::Matrix3;

use crate::geometry::Vector;
use crate::mesh::area_vector;
use crate::route::sweep::flats::{Flat, flats};
use crate::route::sweep::frame::Frame;
use crate::shape::{PatchId, Shape};

/// The sine of the angle by which a coarse facet of a turned surface may face round the axis.
const SKEW: f64 = 0.3;
/// So many curves are tried for circles, and so many flat faces for the ends of a sector.
const TRIES: usize = 6;

pub(super) struct Turn {
    /// A sector starts on the side of its x.
    pub frame: Frame,
    /// `None` for a full turn.
    pub sector: Option<f64>,
    /// The patches at the ends of a sector.
    pub ends: Vec<PatchId>,
}

pub(super) fn find(shape: &Shape, noise: f64) -> Option<Turn> {
    let flats = flats(shape);
    let circles = shape.curves.iter().filter_map(|curve| circle(shape, &curve.vertices)).take(TRIES);
    let equal = flats.windows(2).filter(|pair| pair[1].area > 0.99 * pair[0].area);
    let hinges = equal.filter_map(|pair| hinge(&pair[0], &pair[1])).take(TRIES);
    let principal = std::iter::once_with(|| principal_axes(shape)).flatten();
    circles.chain(hinges).chain(principal).find_map(|frame| about(shape, frame, &flats, noise))
}

/// The axis of the circle through three points of a curve.
fn circle(shape: &Shape, curve: &[u32]) -> Option<Frame> {
    let last = curve.len() - 1;
    let last = if curve[0] == curve[last] { 2 * last / 3 } else { last };
    let [a, b, c] = [0, last / 2, last].map(|place| shape.point(curve[place]));
    let [u, v] = [b - a, c - a];
    let normal = u.cross(&v);
    let centre = a + (v * u.norm_squared() - u * v.norm_squared()).cross(&normal) / (-2.0 * normal.norm_squared());
    (normal.norm() > 0.1 * u.norm() * v.norm()).then(|| Frame::new(centre, normal))
}

/// The line in which the planes of two faces meet.
fn hinge(a: &Flat, b: &Flat) -> Option<Frame> {
    let axis = a.normal.cross(&b.normal).try_normalize(1e-3)?;
    let inward = a.normal.cross(&axis);
    Some(Frame::new(a.centre + inward * (b.centre - a.centre).dot(&b.normal) / inward.dot(&b.normal), axis))
}

/// Those of the volume's inertia.
fn principal_axes(shape: &Shape) -> [Frame; 3] {
    let apex = shape.triangles().next().map_or(Vector::zeros(), |first| shape.point(first[0]));
    let mut volume = 0.0;
    let mut first = Vector::zeros();
    let mut second = Matrix3::zeros();
    for triangle in shape.boundary() {
        let corners = Matrix3::from_columns(&triangle.map(|vertex| shape.point(vertex) - apex));
        let sum = corners.column_sum();
        let cone = corners.determinant();
        volume += cone;
        first += sum * cone / 4.0;
        second += (corners * corners.transpose() + sum * sum.transpose()) * cone / 20.0;
    }
    let centre = first / volume;
    let inertia = (second / volume - centre * centre.transpose()).try_symmetric_eigen(f64::EPSILON, 100);
    let axes = inertia.map_or(Matrix3::identity(), |it| it.eigenvectors);
    [0, 1, 2].map(|axis| Frame::new(apex + centre, axes.column(axis).into()))
}

/// `None` unless all curves and facets go round this axis, but for those at the ends of a sector.
fn about(shape: &Shape, frame: Frame, flats: &[Flat], noise: f64) -> Option<Turn> {
    let round = |point: Vector| frame.axis().cross(&(point - frame.origin));
    let is_end =
        |flat: &&Flat| flat.normal.cross(&round(flat.centre)).norm() < 1e-3 * round(flat.centre).norm() - noise;
    let ends = Vec::from_iter(flats.iter().filter(is_end));
    let is_end = |patch: PatchId| ends.iter().any(|end| end.patch == patch);

    let mut is_on_end = vec![false; shape.points.len()];
    for (id, patch) in shape.patches.entries() {
        for triangle in &patch.triangles {
            let area = area_vector(&shape.points, triangle);
            let rounds = triangle.map(|vertex| round(shape.point(vertex)));
            let skews = rounds.map(|round| area.dot(&round) / (area.norm() * round.norm().max(noise)));
            if is_end(id) {
                triangle.iter().for_each(|&vertex| is_on_end[vertex as usize] = true);
            } else if (skews.iter().all(|&it| it > SKEW) || skews.iter().all(|&it| it < -SKEW))
                && area.norm() > noise * shape.diagonal
            {
                return None;
            }
        }
    }
    let place = |vertex: u32| super::meridian(frame.local(shape.point(vertex)));
    for curve in shape.curves.iter().map(|curve| &curve.vertices) {
        let is_circle = curve.iter().all(|&vertex| (place(vertex) - place(curve[0])).norm() < 10.0 * noise);
        let [from, to] = [curve[0], curve[curve.len() - 1]].map(|end| round(shape.point(end)).normalize());
        let is_meridian = curve.iter().all(|&vertex| is_on_end[vertex as usize]) && (from - to).norm() < 1e-3;
        if !is_circle && !is_meridian {
            return None;
        }
    }
    if ends.is_empty() {
        return Some(Turn { frame, sector: None, ends: Vec::new() });
    }
    let starts = |end: &Flat| end.normal.dot(&round(end.centre)) < 0.0;
    let frame = Frame::towards(frame.origin, frame.axis(), ends.iter().find(|end| starts(end))?.centre - frame.origin);
    let angle = |end: &Flat| frame.local(end.centre).y.atan2(frame.local(end.centre).x);
    let last = angle(ends.iter().find(|end| !starts(end))?);
    let is_in_place = |end: &&Flat| (angle(end) - if starts(end) { 0.0 } else { last }).abs() < 1e-3;
    let patches = ends.iter().map(|end| end.patch).collect();
    ends.iter().all(is_in_place).then(|| Turn { frame, sector: Some(last.rem_euclid(TAU)), ends: patches })
}
