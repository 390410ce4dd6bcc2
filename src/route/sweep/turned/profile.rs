//! The profile of a turned part: x along the axis, and y away from it.
//!
//! A slice through the facets gives the order of things, but sags. So the profile is made of the vertices beside the
//! slice, which lie on the true surface, each turned into its plane.

use std::collections::BTreeMap;

use super::axis::Turn;
use super::meridian;
use crate::geometry::Vector;
use crate::quads::{Outline, Vector2};
use crate::route::sweep::polyline::{Path, simplified};
use crate::route::sweep::slice::{Crossing, slice};
use crate::shape::{Anchor, MaterialId, Shape};

/// The share of the turn at which the slice is taken. Seams are seldom there.
const WHERE: f64 = 0.382;

#[derive(Default)]
pub(super) struct Profile {
    pub outline: Outline,
    /// On the left and on the right of each segment.
    pub materials: Vec<[Option<MaterialId>; 2]>,
}

impl Profile {
    pub fn new(shape: &Shape, turn: &Turn, noise: f64) -> Self {
        let angle = WHERE * turn.sector.unwrap_or(std::f64::consts::TAU);
        let outward = turn.frame.direction(Vector::new(angle.cos(), angle.sin(), 0.0));
        let round = turn.frame.axis().cross(&outward);
        let reach = |crossing: &Crossing| outward.dot(&(crossing.point - turn.frame.origin));
        let flat = |point: Vector| meridian(turn.frame.local(point));

        let mut faces = BTreeMap::<_, Vec<_>>::new();
        for (id, patch) in shape.patches.entries().filter(|(id, _)| !turn.ends.contains(id)) {
            for (&triangle, &face) in patch.triangles.iter().zip(&patch.faces) {
                faces.entry((id, face)).or_default().push(triangle);
            }
        }
        let mut profile = Self::default();

        // Where the axis is met, and the material that it goes on in.
        let mut poles = Vec::new();
        for (&(patch, _), triangles) in &faces {
            let sides = shape.patches[patch].sides;
            let materials = [Some(sides.behind), sides.ahead];
            for mut line in slice(shape, triangles, |vertex| round.dot(&(shape.point(vertex) - turn.frame.origin))) {
                let is_closed = line[0].edge == line[line.len() - 1].edge;
                if let Some(behind) = line.iter().position(|it| reach(it) <= noise).filter(|_| is_closed) {
                    line = [&line[behind..], &line[1..=behind]].concat();
                }
                let mut first = 0;
                for run in line.chunk_by(|a, b| (reach(a) > noise) == (reach(b) > noise)) {
                    let beyond = [line[..first].last(), line.get(first + run.len())];
                    first += run.len();
                    if reach(&run[0]) <= noise {
                        continue;
                    }
                    let ends = (!is_closed || run.len() < line.len()).then(|| {
                        [0, 1].map(|end| {
                            let last = run[end * (run.len() - 1)];
                            let Some(beyond) = beyond[end] else {
                                return profile.outline.corner_near(flat(shape.point(last.edge[0])), 0.0);
                            };
                            let on_axis = last.point.lerp(&beyond.point, reach(&last) / (reach(&last) - reach(beyond)));
                            let height = flat(shape.project(Anchor::Patch(patch), on_axis)).x;
                            let pole = profile.outline.corner_near(Vector2::new(height, 0.0), 0.0);
                            poles.push((pole, materials[1 - end]));
                            pole
                        })
                    });
                    let sagging = run.iter().map(|crossing| flat(crossing.point));
                    let exact = run.iter().flat_map(|it| it.edge).map(|vertex| flat(shape.point(vertex)));
                    let tips = ends.map(|ends| ends.map(|end| profile.outline.points[end as usize]));
                    profile.add_curve(&simplified(&in_order(sagging, exact, tips), 10.0 * noise), ends, materials);
                }
            }
        }
        profile.add_axis(poles);
        profile
    }

    fn add_curve(&mut self, polyline: &[Vector2], ends: Option<[u32; 2]>, materials: [Option<MaterialId>; 2]) {
        self.outline.add_curve(polyline, ends, materials.map(|material| material.is_some()));
        self.materials.resize(self.outline.segments.len(), materials);
    }

    fn add_axis(&mut self, mut poles: Vec<(u32, Option<MaterialId>)>) {
        let points = self.outline.points.clone();
        poles.sort_by(|a, b| points[a.0 as usize].x.total_cmp(&points[b.0 as usize].x));
        self.outline.square_corners = poles.iter().map(|pole| pole.0).collect();
        for pair in poles.windows(2).filter(|pair| pair[0].1.is_some()) {
            let ends = [pair[0].0, pair[1].0];
            self.add_curve(&ends.map(|end| points[end as usize]), Some(ends), [pair[0].1, None]);
        }
    }
}

/// The `exact` points in the order of the `sagging` ones, between two `tips` or in a loop.
fn in_order(
    sagging: impl Iterator<Item = Vector2>,
    exact: impl Iterator<Item = Vector2>,
    tips: Option<[Vector2; 2]>,
) -> Vec<Vector2> {
    let [first, last] = [0, 1].map(|end| tips.map(|tips| tips[end]));
    let path = Path::new(first.into_iter().chain(sagging).chain(last).collect());
    let mut placed = Vec::from_iter(exact.map(|point| (path.nearest(point).0, point)));
    placed.sort_by(|a, b| a.0.total_cmp(&b.0));
    // A pole is not exact, so a point right beside it would make a kink.
    let margin = if tips.is_some() { 0.5 / placed.len() as f64 } else { -1.0 };
    let inner = placed.iter().filter(|it| (margin..1.0 - margin).contains(&it.0)).map(|it| it.1);
    first.into_iter().chain(inner).chain([last.unwrap_or(placed[0].1)]).collect()
}
