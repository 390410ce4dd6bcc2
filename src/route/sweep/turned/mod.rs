//! Turned parts, full or a sector: quads on the profile, turned about the axis, round an O-grid where they reach it.

mod axis;
mod core;
mod profile;

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use profile::Profile;

use self::core::Core;
use super::frame::noise;
use super::layers::{LAYER_TURN, Layers, MOST_LAYERS, Sizing, section};
use super::polyline::Path;
use crate::geometry::Vector;
use crate::quads::Vector2;
use crate::shape::Shape;

/// A local point's height on the axis, and its distance from it.
fn meridian(point: Vector) -> Vector2 {
    Vector2::new(point.z, point.xy().norm())
}

fn turned_by(point: Vector2, angle: f64) -> Vector {
    Vector::new(point.y * angle.cos(), point.y * angle.sin(), point.x)
}

pub(super) fn turned(shape: &Shape, size: Sizing) -> Result<Layers, String> {
    let noise = noise(shape);
    let turn = axis::find(shape, noise).ok_or("it is not round about any axis")?;
    let Profile { outline, materials } = Profile::new(shape, &turn, noise);
    let is_solid = !outline.square_corners.is_empty() || outline.points.iter().any(|point| point.y < 10.0 * noise);
    if is_solid && turn.sector.is_some() {
        return Err("it is a sector that reaches its axis".into());
    }
    let angle = turn.sector.unwrap_or(TAU);
    let size = |point: Vector2, direction: Vector| {
        size(turn.frame.global(turned_by(point, angle / 2.0)), turn.frame.direction(direction))
    };
    let profile = section(&outline, &|point, direction| size(point, turned_by(direction, angle / 2.0)))?;
    let materials = profile.spread(&materials).and_then(|it| it.into_iter().collect::<Option<Vec<_>>>());
    let materials = materials.ok_or("its profile is not closed")?;

    let round = Vector::new(-(angle / 2.0).sin(), (angle / 2.0).cos(), 0.0);
    let wanted =
        profile.points.iter().map(|&point| angle * point.y / size(point, round)).fold(angle / LAYER_TURN, f64::max);
    // An O-grid is symmetric if its steps are a multiple of eight.
    let multiple = if turn.sector.is_some() { 1 } else { 8 };
    let steps = ((wanted / multiple as f64).round() as usize * multiple).clamp(1, MOST_LAYERS);

    let mut layers = Layers::default();
    let copy = |step: usize| {
        let angle = angle * step as f64 / steps as f64;
        layers.add_points(profile.points.iter().map(|&point| turn.frame.global(turned_by(point, angle))))
    };
    let copies = Vec::from_iter((0..steps + usize::from(turn.sector.is_some())).map(copy));
    let core = Core::new(&outline, &profile, steps / 8 + 1).ok_or("its profile meets the axis askew")?;
    for step in 0..steps {
        for quad in (0..profile.quads.len()).filter(|quad| !core.quads.contains(quad)) {
            layers.add_hex(profile.quads[quad], [&copies[step], &copies[(step + 1) % copies.len()]], materials[quad]);
        }
    }
    if core.edges.is_empty() {
        return Ok(layers);
    }

    // Each column of the core is turned into a disc, or a cup, and gets a copy of the O-grid.
    let disc = core::disc(steps);
    let mut discs = BTreeMap::new();
    for (&pole, column) in &core.columns {
        let path = Path::new(column.iter().map(|&vertex| profile.points[vertex as usize]).collect());
        let place = |point: &Vector2| turn.frame.global(turned_by(path.at(point.norm()), point.y.atan2(point.x)));
        let mut vertices = layers.add_points(disc.points.iter().map(place));
        for (vertex, copy) in vertices.iter_mut().zip(&copies) {
            *vertex = copy[column[column.len() - 1] as usize];
        }
        discs.insert(pole, vertices);
    }
    for &([low, high], first) in &core.edges {
        for &quad in &disc.quads {
            layers.add_hex(quad, [&discs[&low], &discs[&high]], materials[first]);
        }
    }
    Ok(layers)
}
