//! A solid's surface as a grid sees it, and the searches that tie the two together. Distances are in cells.

use nalgebra::{Matrix2, Matrix3x2};
use rustc_hash::FxHashMap;

use crate::geometry::{Bounds, BoxTree, IdVec, TriangleTree, Vector, closest_on_triangle};
use crate::route::grid::outline::Outline;
use crate::route::grid::tensor::TensorGrid;
use crate::route::grid::warp::Lattice;
use crate::route::grid::zones::{Border, ZoneId};
use crate::shape::Sides;
use crate::shape::{CornerId, CurveId};

/// The weight of the squared difference of normals, beside the squared distance.
const NORMALS: f64 = 0.64;
/// The cost of an edge on a curve, and on a soft border.
const CURVE: f64 = 0.3;
const SOFT: f64 = 0.1;
/// The cost of an edge between zones that do not meet, and more for each tolerance that they are apart.
const FALSE_BORDER: f64 = 0.8;
const APART: f64 = 2.5;

pub(in crate::route::grid) struct Image<'a> {
    pub outline: &'a Outline<'a>,
    lattice: &'a Lattice,
    grid: &'a TensorGrid,
    /// The triangles of each zone.
    zones: IdVec<ZoneId, (Vec<u32>, BoxTree)>,
    zone_tree: BoxTree,
    between: FxHashMap<[ZoneId; 2], Borders>,
    /// The curves round each zone.
    rims: FxHashMap<ZoneId, Borders>,
    corners: BoxTree,
}

struct Borders(Vec<Border>, TriangleTree);

/// What a grid's edge between two zones stands for.
#[derive(Clone, Copy, Debug)]
pub(in crate::route::grid) struct Joint {
    pub cost: f64,
    pub curve: Option<CurveId>,
    pub dihedral: f64,
}

impl<'a> Image<'a> {
    pub fn new(outline: &'a Outline<'a>, lattice: &'a Lattice, grid: &'a TensorGrid) -> Self {
        let (surface, spot) = (&lattice.surface, |vertex: u32| grid.spots[vertex as usize]);
        let mut members = vec![Vec::new(); outline.patch_of.len()];
        surface
            .parents
            .iter()
            .zip(0..)
            .for_each(|(&it, piece)| members[outline.zones[it as usize].index()].push(piece));
        let corners = |&piece: &u32| surface.triangles[piece as usize].map(spot);
        let zone_tree = BoxTree::new(members.iter().map(|pieces| Bounds::of(pieces.iter().flat_map(corners))));
        let with_tree = |pieces: Vec<u32>| {
            let tree = BoxTree::new(pieces.iter().map(corners).map(Bounds::of));
            (pieces, tree)
        };
        let (mut between, mut rims) = (FxHashMap::<_, Vec<_>>::default(), FxHashMap::<_, Vec<_>>::default());
        for &border in &surface.borders {
            between.entry(border.zones).or_default().push(border);
            border
                .zones
                .into_iter()
                .filter(|_| border.curve.is_some())
                .for_each(|it| rims.entry(it).or_default().push(border));
        }
        let searchable = |borders: Vec<Border>| {
            let tree = TriangleTree::new(borders.iter().map(|&Border { ends: [a, b], .. }| [a, b, b].map(spot)));
            Borders(borders, tree)
        };
        Self {
            zones: members.into_iter().map(with_tree).collect(),
            between: between.into_iter().map(|(zones, borders)| (zones, searchable(borders))).collect(),
            rims: rims.into_iter().map(|(zone, borders)| (zone, searchable(borders))).collect(),
            corners: BoxTree::new(outline.shape.true_corners().iter().map(|&vertex| Bounds::of([spot(vertex)]))),
            zone_tree,
            outline,
            lattice,
            grid,
        }
    }

    fn spots(&self, piece: u32) -> [Vector; 3] {
        self.lattice.surface.triangles[piece as usize].map(|vertex| self.grid.spots[vertex as usize])
    }

    /// The triangle of `zone` that best matches a spot and perhaps a normal, and the mismatch, if below `limit`.
    fn nearest(&self, zone: ZoneId, spot: Vector, normal: Option<Vector>, limit: f64) -> Option<(u32, f64)> {
        let (pieces, tree) = &self.zones[zone];
        let mut least = limit;
        let cost = |item: u32| {
            let piece = pieces[item as usize];
            let turn = normal.map_or(0.0, |normal| (self.grid.normals[piece as usize] - normal).norm_squared());
            if NORMALS * turn < least {
                least =
                    least.min((closest_on_triangle(spot, &self.spots(piece)) - spot).norm_squared() + NORMALS * turn);
            }
            least
        };
        tree.nearest_within(spot, limit, cost).map(|(item, cost)| (pieces[item as usize], cost))
    }

    /// The zones that a quad could belong to, with the mismatch of each, the best first.
    pub fn zones_for(&self, centre: Vector, normal: Vector, sides: Sides) -> Vec<(ZoneId, f64)> {
        for reach in [1.6, 4.0, 50.0] {
            let near =
                self.zone_tree.overlapping(Bounds::of([centre]).grown(reach)).map(|it| ZoneId::from(it as usize));
            let fitting = near.filter(|&zone| self.outline.sides(zone) == sides);
            let cost = |zone: ZoneId| Some((zone, self.nearest(zone, centre, Some(normal), reach * reach + 1.3)?.1));
            let mut zones: Vec<_> = fitting.filter_map(cost).collect();
            zones.sort_by(|a, b| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0)));
            if !zones.is_empty() {
                return zones;
            }
        }
        Vec::new()
    }

    /// The corners within `reach` along each axis, with their squared distances.
    pub fn corners_near(&self, spot: Vector, reach: f64) -> impl Iterator<Item = (CornerId, f64)> {
        let corners = self.corners.overlapping(Bounds::of([spot]).grown(reach)).map(|it| CornerId::from(it as usize));
        corners.map(move |it| (it, (self.grid.spots[self.outline.shape.corners[it] as usize] - spot).norm_squared()))
    }

    /// The nearest of `borders`, the squared distance to it, and that place in space.
    fn nearest_border(&self, Borders(borders, tree): &Borders, spot: Vector) -> Option<(Border, f64, Vector)> {
        let nearest = tree.nearest(spot)?;
        let border @ Border { ends: [a, b], .. } = borders[nearest.triangle as usize];
        Some((border, nearest.distance.powi(2), self.in_space([a, b, b], nearest.point)))
    }

    /// Where a zone between the two has vanished from the grid, the sharper of its two curves stands for both.
    pub fn joint(&self, zones: [ZoneId; 2], spot: Vector) -> Joint {
        let soft = |cost: f64| Joint { cost, curve: None, dihedral: std::f64::consts::PI };
        let shared = self.between.get(&[zones[0].min(zones[1]), zones[0].max(zones[1])]);
        let shared =
            shared.and_then(|it| self.nearest_border(it, spot)).map(|(border, squared, _)| match border.curve {
                Some(_) => Joint { cost: CURVE + squared, curve: border.curve, dihedral: border.dihedral },
                None => soft(SOFT + 0.5 * squared),
            });
        if let Some(joint) = shared.filter(|joint| joint.cost < FALSE_BORDER) {
            return joint;
        }
        let is_one_patch = self.outline.patch_of[zones[0]] == self.outline.patch_of[zones[1]];
        let spanning = match zones.map(|zone| self.nearest_border(self.rims.get(&zone)?, spot)) {
            [Some(a), Some(b)] if !is_one_patch || a.1.max(b.1) < 1.0 => {
                let apart = ((a.2 - b.2).norm() / self.outline.shape.tolerance).min(2.0);
                let rank = |border: Border| (((border.dihedral - 3.3).abs() / 0.4) as u32, border.curve);
                let stands = if rank(a.0) > rank(b.0) { a.0 } else { b.0 };
                let dihedral = (a.0.dihedral + b.0.dihedral - std::f64::consts::PI).clamp(0.5, 5.8);
                Joint { cost: FALSE_BORDER + APART * apart + a.1.min(b.1), curve: stands.curve, dihedral }
            }
            _ => soft(if is_one_patch { FALSE_BORDER } else { 10.0 }),
        };
        shared.filter(|joint| joint.cost < spanning.cost).unwrap_or(spanning)
    }

    /// The point of `zone`, in space, whose spot is nearest to `spot`.
    pub fn lift(&self, zone: ZoneId, spot: Vector) -> Option<Vector> {
        let (piece, _) = self.nearest(zone, spot, None, f64::INFINITY)?;
        let closest = closest_on_triangle(spot, &self.spots(piece));
        Some(self.in_space(self.lattice.surface.triangles[piece as usize], closest))
    }

    /// Pressing can flatten a triangle to a line; its middle then stands for what is lost.
    fn in_space(&self, triangle: [u32; 3], spot: Vector) -> Vector {
        let frame = |points: &[Vector]| {
            let [a, b, c] = triangle.map(|vertex| points[vertex as usize]);
            ((a + b + c) / 3.0, Matrix3x2::from_columns(&[b - a, c - a]))
        };
        let ((middle, sides), (real_middle, real_sides)) =
            (frame(&self.grid.spots), frame(&self.lattice.surface.points));
        let inverse = (sides.tr_mul(&sides) + Matrix2::identity() * 1e-6).try_inverse().unwrap_or_default();
        self.lattice.in_space(real_middle + real_sides * (inverse * sides.tr_mul(&(spot - middle))))
    }
}
