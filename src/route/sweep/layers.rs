//! Hexes between copies of a quad mesh.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::anchored::AnchoredMesh;
use crate::geometry::Vector;
use crate::quads::{Outline, QuadMesh, Size, Vector2, mesh_outline};
use crate::shape::MaterialId;

/// The wanted length of an edge at a point, along a unit direction.
pub(super) type Sizing<'a> = &'a dyn Fn(Vector, Vector) -> f64;

/// A path turns by at most this from one layer to the next, so that a circle has 16.
pub(super) const LAYER_TURN: f64 = std::f64::consts::PI / 8.0;
/// A layout's sections have no more layers between them. The core can add to them.
pub(super) const MOST_LAYERS: usize = 256;

pub(super) fn section(outline: &Outline, size: Size) -> Result<QuadMesh, String> {
    // The search for cuts asks for the same places again and again.
    let known = RefCell::new(FxHashMap::default());
    let size = |point: Vector2, direction: Vector2| {
        let key = [point.x, point.y, direction.x, direction.y].map(f64::to_bits);
        *known.borrow_mut().entry(key).or_insert_with(|| size(point, direction))
    };
    let mesh = mesh_outline(outline, &size).filter(|mesh| !mesh.quads.is_empty());
    mesh.ok_or_else(|| "its section is no plane region".into())
}

/// Hexes that have no anchors yet.
#[derive(Default)]
pub(super) struct Layers(pub AnchoredMesh);

impl Layers {
    /// Returns their vertices.
    pub fn add_points(&mut self, points: impl IntoIterator<Item = Vector>) -> Vec<u32> {
        let all = &mut self.0.mesh.points;
        let first = all.len() as u32;
        all.extend(points.into_iter().map(<[f64; 3]>::from));
        (first..all.len() as u32).collect()
    }

    /// Joins two copies of a quad, which is counter-clockwise seen from the second.
    pub fn add_hex(&mut self, quad: [u32; 4], copies: [&[u32]; 2], material: MaterialId) {
        self.0.mesh.hexes.push(std::array::from_fn(|corner| copies[corner / 4][quad[corner % 4] as usize]));
        self.0.materials.push(material);
    }
}
