//! The sizes that a solid's curved faces ask for.
//!
//! The facets of an STL file are long and thin, and those of a scan are noisy, so no single triangle tells its
//! curvature. Triangles are first gathered into *proxies* that are nearly flat. From each, a search spreads until the
//! normal has turned by a twelfth of a circle, and the way there over that turn is a radius. Noise, which turns the
//! normal by less, asks for nothing. The curved triangles of a CAD part need no search.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::TAU;

use nalgebra::Matrix3;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::field::Source;
use crate::geometry::Vector;
use crate::mesh::{Hinges, angle_between, area_vector, edges_of, links, sorted};
use crate::shape::Shape;

/// With second-order hexes, the stress at a hole or a fillet is then within a few percent.
const PER_CIRCLE: f64 = 16.0;
/// The share of its volume that a body may lose to flat faces. It leaves some of the promised 2% for uneven steps.
const VOLUME_LOSS: f64 = 0.015;
/// No source asks for hexes that are more than this many times as long as they are wide: solvers warn beyond that.
const LONGEST: f64 = 10.0;

/// Stress falls off within a radius of a hollow face, so hexes there are this share as thick as they are wide.
const DEPTH: f64 = 0.85;
/// The normals of a proxy are within this many radians of its first.
const FLAT: f64 = 0.1;
/// A bend must turn by this many radians to count.
const TURN: f64 = TAU / 12.0;
/// A search that has not found it among so many proxies is on a noisy flat.
const MOST_VISITS: usize = 150;

/// Triangles that are nearly flat together.
#[derive(Default)]
struct Proxy {
    triangles: Vec<[u32; 3]>,
    area: f64,
    centre: Vector,
    normal: Vector,
    /// The covariance of its points.
    spread: Matrix3<f64>,
    is_inner: bool,
    /// The middle of the border with each neighbour.
    borders: BTreeMap<usize, Vector>,
}

impl Proxy {
    /// The width of an even strip with the same spread along a unit vector.
    fn extent(&self, direction: Vector) -> f64 {
        (12.0 * direction.dot(&(self.spread * direction))).sqrt()
    }

    /// Once all triangles are there.
    fn measure_spread(&mut self, shape: &Shape) {
        for triangle in &self.triangles {
            let share = area_vector(&shape.points, triangle).norm() / (2.0 * self.area).max(f64::MIN_POSITIVE);
            // The middles of its sides integrate any square over a triangle.
            for [a, b] in edges_of(triangle) {
                let offset = (shape.point(a) + shape.point(b)) / 2.0 - self.centre;
                self.spread += share / 3.0 * offset * offset.transpose();
            }
        }
    }
}

/// How a proxy curves in one direction.
#[derive(Clone, Copy)]
struct Bend {
    direction: Vector,
    radius: f64,
    is_hollow: bool,
}

/// With `per_circle` 0 there are none.
pub(super) fn sources(shape: &Shape, per_circle: Option<u32>) -> Vec<Source> {
    if per_circle == Some(0) {
        return Vec::new();
    }
    let proxies = proxies(shape);
    let details = |(number, proxy): (usize, &Proxy)| {
        let bends = if shape.is_cad { true_bends(shape, proxy) } else { searched_bends(&proxies, number) };
        Vec::from_iter(bends.into_iter().filter(|bend| is_detail(shape, proxy, bend)))
    };
    let bends: Vec<Vec<Bend>> = proxies.par_iter().enumerate().map(details).collect();
    let usual = TAU / per_circle.map_or(PER_CIRCLE, f64::from);
    let for_volume = per_circle.map_or_else(|| usual.min(turn_for_volume(shape, &proxies, &bends)), |_| usual);
    let mut sources = Vec::new();
    for (proxy, bends) in proxies.iter().zip(&bends).filter(|(_, bends)| !bends.is_empty()) {
        // Only bends on the scale of the body count towards its volume.
        let size = |bend: &Bend| {
            bend.radius * if proxy.is_inner || bend.radius > shape.volume / shape.area { for_volume } else { usual }
        };
        let least = bends.iter().map(size).fold(f64::INFINITY, f64::min);
        let along = |direction: Vector, size: f64| {
            direction * direction.transpose() * (size.powi(-2) - (LONGEST * least).powi(-2)).max(0.0)
        };
        let mut metric = Matrix3::identity() / (LONGEST * least).powi(2);
        bends.iter().for_each(|bend| metric += along(bend.direction, size(bend)));

        if let Some(hollow) = bends.iter().find(|bend| bend.is_hollow) {
            metric += along(proxy.normal, DEPTH * size(hollow));
        }
        // Triangles that are much smaller than their size need not all be there.
        let mut taken = FxHashSet::<[i64; 3]>::default();
        for corners in proxy.triangles.iter().map(|triangle| triangle.map(|vertex| shape.point(vertex))) {
            let cells = corners.map(|corner| corner.map(|x| (2.0 * x / least).floor() as i64));
            if cells.into_iter().filter(|&cell| taken.insert(cell.into())).count() > 0
                || (cells[0] - cells[1]).abs().max() > 1
            {
                sources.push(Source { corners, radius: 0.0, metric, least });
            }
        }
    }
    sources
}

/// A face of radius r whose quads each turn by θ loses θ² r / 12 of volume for each unit of its area.
fn turn_for_volume(shape: &Shape, proxies: &[Proxy], bends: &[Vec<Bend>]) -> f64 {
    let [mut lost, mut gained, mut inner] = [0.0; 3];
    for (proxy, bend) in proxies.iter().zip(bends).flat_map(|(proxy, bends)| bends.iter().map(move |it| (proxy, it))) {
        let sum = match (proxy.is_inner, bend.is_hollow) {
            (true, _) => &mut inner,
            (false, true) => &mut gained,
            (false, false) => &mut lost,
        };
        *sum += proxy.area * bend.radius / 12.0;
    }
    // A material inside another loses as much as a ball does, however small it is.
    let ball = if inner > 0.0 { (2.0 * VOLUME_LOSS).sqrt() } else { f64::INFINITY };
    // The two sides of a thin shell make up for each other, as they have the same quads.
    (VOLUME_LOSS * shape.volume / (lost - gained).abs()).sqrt().min(ball).max(TAU / (4.0 * PER_CIRCLE))
}

fn proxies(shape: &Shape) -> Vec<Proxy> {
    let triangles = Vec::from_iter(shape.triangles());
    let faces =
        Vec::from_iter(shape.patches.iter().flat_map(|it| it.faces.iter().map(|&face| (face, !it.on_boundary()))));
    let hinges = Hinges::new(&shape.points, &triangles);
    let sharp = BTreeSet::from_iter(shape.sharp.iter().flat_map(|chain| links(chain)));
    let across = |triangle: usize| {
        let smooth = edges_of(&triangles[triangle]).map(sorted).into_iter().filter(|edge| !sharp.contains(edge));
        smooth.flat_map(|edge| hinges.at(edge).map(move |other| (edge, other))).filter(move |it| it.1 != triangle)
    };
    let middle = Vector::repeat(1.0 / 3.0);
    let pieces = Vec::from_iter(triangles.iter().map(|&triangle| shape.piece(triangle)));
    let normals = Vec::from_iter(pieces.iter().map(|piece| piece.direction(middle)));
    let areas = Vec::from_iter(triangles.iter().map(|it| area_vector(&shape.points, it).norm() / 2.0));

    let mut seeds = Vec::from_iter(0..triangles.len());
    seeds.sort_by(|&a, &b| areas[b].total_cmp(&areas[a]));
    let mut proxy_of = vec![None; triangles.len()];
    let mut proxies = Vec::<Proxy>::new();
    for seed in seeds {
        let mut proxy = Proxy { is_inner: faces[seed].1, ..Proxy::default() };
        let mut waiting = vec![seed];
        while let Some(triangle) = waiting.pop() {
            let belongs = faces[triangle] == faces[seed] && angle_between(normals[triangle], normals[seed]) <= FLAT;
            // The bends of a CAD face are those of the seed, which hold only near it.
            let is_near =
                !shape.is_cad || (pieces[triangle].at(middle) - pieces[seed].at(middle)).norm_squared() <= areas[seed];
            if belongs && is_near && proxy_of[triangle].is_none() {
                proxy_of[triangle] = Some(proxies.len());
                proxy.triangles.push(triangles[triangle]);
                proxy.area += areas[triangle];
                proxy.centre += areas[triangle] * pieces[triangle].at(middle);
                proxy.normal += areas[triangle] * normals[triangle];
                waiting.extend(across(triangle).map(|(_, other)| other));
            }
        }
        if !proxy.triangles.is_empty() {
            proxy.centre /= proxy.area.max(f64::MIN_POSITIVE);
            proxy.normal = proxy.normal.try_normalize(0.0).unwrap_or_default();
            proxy.measure_spread(shape);
            proxies.push(proxy);
        }
    }
    let mut borders = BTreeMap::<[usize; 2], (Vector, f64)>::new();
    for triangle in 0..triangles.len() {
        for ([a, b], other) in across(triangle) {
            let (Some(own), Some(other)) = (proxy_of[triangle], proxy_of[other]) else { continue };
            let length = (shape.point(a) - shape.point(b)).norm();
            let (sum, weight) = borders.entry([own, other]).or_default();
            *sum += length * (shape.point(a) + shape.point(b)) / 2.0;
            *weight += length;
        }
    }
    for ([own, other], (sum, weight)) in borders.into_iter().filter(|([own, other], _)| own != other) {
        proxies[own].borders.insert(other, sum / weight);
    }
    proxies
}

/// The principal bends of a proxy's largest triangle, the tightest first.
fn true_bends(shape: &Shape, proxy: &Proxy) -> Vec<Bend> {
    let piece = shape.piece(proxy.triangles[0]);
    let normal = piece.direction(Vector::repeat(1.0 / 3.0));
    let [a, b, c] = [Vector::x(), Vector::y(), Vector::z()].map(|corner| (corner / 2.0).add_scalar(1.0 / 6.0));
    let changes = |of: &dyn Fn(Vector) -> Vector, third| {
        let [u, v] = [b, c].map(|other| of(other) - of(a)).map(|it| it - normal * normal.dot(&it));
        Matrix3::from_columns(&[u, v, third])
    };
    let Some(inverse) = changes(&|at| piece.at(at), normal).try_inverse() else { return Vec::new() };
    // The shape operator takes a step on the surface to the change of its normal.
    let operator = changes(&|at| piece.direction(at), Vector::zeros()) * inverse;
    let Some(principal) = operator.symmetric_part().try_symmetric_eigen(f64::EPSILON, 100) else { return Vec::new() };
    let bend = |(&curvature, direction): (&f64, Vector)| {
        // Towards the tip of a cone the radius tends to nothing, which no mesh can follow.
        let radius = curvature.abs().recip().max(proxy.extent(direction));
        (radius < shape.diagonal).then_some(Bend { direction, radius, is_hollow: curvature < 0.0 })
    };
    let directions = principal.eigenvectors.column_iter().map(Vector::from);
    let mut bends = Vec::from_iter(principal.eigenvalues.iter().zip(directions).filter_map(bend));
    bends.sort_by(|a, b| a.radius.total_cmp(&b.radius));
    bends
}

/// The tightest bend of a proxy, and that across it.
fn searched_bends(proxies: &[Proxy], start: usize) -> Vec<Bend> {
    let own = &proxies[start];
    let mut found = Vec::new();
    let mut visited = vec![start];
    let mut done = 0;
    while done < visited.len().min(MOST_VISITS) {
        let last = &proxies[visited[done]];
        done += 1;
        for (&next, &border) in &last.borders {
            let normal = (last.normal + proxies[next].normal).try_normalize(0.0).unwrap_or(own.normal);
            if angle_between(own.normal, normal) >= TURN {
                found.extend(bend(own, border, normal));
            } else if !visited.contains(&next) {
                visited.push(next);
            }
        }
    }
    found.sort_by(|a, b| a.radius.total_cmp(&b.radius));
    // The places of ragged borders are off by a share of a triangle, so the very tightest would be too tight.
    let typical = |direction: Vector| {
        let alike = Vec::from_iter(found.iter().filter(|bend| bend.direction.dot(&direction).abs() > TURN.cos()));
        let near = alike.iter().take_while(|bend| bend.radius < 1.5 * alike[0].radius).count();
        alike.get(near / 2).map(|&&bend| bend)
    };
    let Some(first) = found.first().and_then(|tightest| typical(tightest.direction)) else { return Vec::new() };
    let crease = own.normal.cross(&first.direction);
    let second = typical(crease).map(|bend| Bend { direction: crease, radius: bend.radius.max(first.radius), ..bend });
    [Some(first), second].into_iter().flatten().collect()
}

/// From the centre of a proxy to a `place` with this `normal`.
fn bend(own: &Proxy, place: Vector, normal: Vector) -> Option<Bend> {
    let change = normal - own.normal;
    let ahead = (place - own.centre).dot(&change) / change.norm();
    let direction = (change - own.normal * own.normal.dot(&change)).try_normalize(0.0)?;
    // Far along a fillet that itself goes round, a place can seem to lie hardly ahead at all.
    let crease = own.normal.cross(&direction);
    let aside = ((place - own.centre).dot(&crease).abs() - own.extent(crease) / 2.0).max(0.0);
    let bend = Bend { direction, radius: ahead.hypot(aside / 2.0) / change.norm(), is_hollow: ahead < 0.0 };
    // A proxy that is wider than the radius is a flat beside the bend, or on a face that twists rather than bends.
    (own.extent(direction) < bend.radius).then_some(bend)
}

fn is_detail(shape: &Shape, proxy: &Proxy, bend: &Bend) -> bool {
    // A rounded edge of this radius is a face as wide as the tolerance, which must be kept.
    let is_large = bend.radius * TAU / 4.0 > shape.tolerance;
    // A small rounded edge raises no stress. It matters only if the body is as slender.
    let matters = bend.is_hollow || proxy.is_inner || bend.radius > shape.volume / shape.area;
    // What is small both ways is noise on a scan, where a small hole or fillet is long.
    let is_drawn =
        shape.is_cad || proxy.extent(proxy.normal.cross(&bend.direction)) > bend.radius.max(shape.tolerance / 2.0);
    is_large || matters && is_drawn
}
