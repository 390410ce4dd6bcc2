//! What a mesh of a solid must follow: patches, the curves between them, and the corners of those.

mod curves;
mod cusps;
mod hinges;
mod nearest;
mod samples;
mod zones;

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::PI;

use curves::SharpEdge;
use nalgebra::Matrix3;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
pub(super) use zones::{Border, ZoneId};

use self::hinges::Hinges;
use self::nearest::Trees;
use crate::geometry::{Bounds, IdVec, Vector};
use crate::intake::{Sides, Solid};
use crate::mesh::{
    Anchor, CornerId, Curve, CurveId, Patch, PatchId, Shape, TOLERANCE, angle_between, area_vector, chains,
    enclosed_volume, kinks, sorted,
};

/// What meets at a corner.
#[derive(Clone, Debug, Default)]
pub(crate) struct Junction {
    /// The number of curve ends.
    pub curves: usize,
    /// The angle that each zone has there.
    pub angles: SmallVec<[(ZoneId, f64); 4]>,
    /// If it is the tip of a cusp, the corner that stands in for it.
    pub stand_in: Option<CornerId>,
}

pub(crate) struct Outline {
    /// Curves that are not features are minor: they bound no patch, and are followed only where that comes cheap.
    pub shape: Shape,
    pub sharp: Vec<SharpEdge>,
    pub triangles: Vec<[u32; 3]>,
    /// Of each triangle.
    pub zones: Vec<ZoneId>,
    pub patch_of: IdVec<ZoneId, PatchId>,
    pub sides: IdVec<PatchId, Sides>,
    pub borders: Vec<Border>,
    pub junctions: IdVec<CornerId, Junction>,
    pub diagonal: f64,
    pub tolerance: f64,
    pub area: f64,
    pub volume: f64,
    /// Points on the boundary and on the inner surfaces, about `spacing` apart.
    pub samples: [Vec<Vector>; 2],
    pub spacing: f64,
    trees: Trees,
    /// The curves at each corner, the patches at each curve, and the patches beside each patch.
    looser: BTreeMap<Anchor, BTreeSet<Anchor>>,
}

impl Outline {
    /// `sharp_angle` is in radians.
    pub fn new(solid: &Solid, sharp_angle: f64, tolerance: Option<f64>) -> Self {
        let Solid { points, triangles, .. } = solid;
        let point = |vertex: u32| Vector::from(points[vertex as usize]);
        let diagonal = Bounds::of(triangles.as_flattened().iter().map(|&vertex| point(vertex))).diagonal();
        let tolerance = tolerance.unwrap_or(TOLERANCE * diagonal);
        let hinges = Hinges::new(solid);
        let (sharp, edges) = curves::edges(solid, &hinges, sharp_angle, tolerance);
        let corners = curves::corners(solid, &edges, sharp_angle, tolerance);
        let lines = chains(&edges, |vertex| corners.binary_search(&vertex).is_ok());
        let patches = hinges.patches(|edge| edges.binary_search(&edge).is_ok());
        let (zones, patch_of) = zones::divide(solid, &hinges, &lines, &patches);

        let mut shape = Shape { points: points.clone(), feature_vertices: corners.clone(), ..Shape::default() };
        let mut sides = IdVec::default();
        for ((&triangle, &patch), &its_sides) in triangles.iter().zip(&patches).zip(&solid.sides) {
            if patch.index() == sides.len() {
                sides.push(its_sides);
                shape.patches.push(Patch { triangles: Vec::new(), on_boundary: its_sides.ahead.is_none() });
            }
            shape.patches[patch].triangles.push(triangle);
        }
        let minor: Vec<_> = sharp
            .iter()
            .filter(|it| it.weight > 0.0)
            .map(|it| it.ends)
            .filter(|edge| edges.binary_search(edge).is_err())
            .collect();
        let (mut curve_of, major) = (FxHashMap::default(), lines.len());
        let bends = kinks(points, &minor, sharp_angle);
        for vertices in lines.into_iter().chain(chains(&minor, |vertex| bends.binary_search(&vertex).is_ok())) {
            let links = || vertices.windows(2).map(|ends| sorted([ends[0], ends[1]]));
            let is_feature = shape.curves.len() < major;
            curve_of.extend(links().filter(|_| is_feature).map(|edge| (edge, CurveId::from(shape.curves.len()))));
            let on_boundary = links().any(|edge| hinges.at(edge).any(|it| solid.sides[it].ahead.is_none()));
            let valence = if on_boundary { 2 } else { 4 };
            shape.curves.push(Curve { vertices, valence, on_boundary, is_feature });
        }
        shape.corners = corners.into();

        let outer = || triangles.iter().zip(&solid.sides).filter(|(_, sides)| sides.ahead.is_none()).map(|it| it.0);
        let spacing = (2.0 * tolerance).clamp(diagonal / 300.0, diagonal / 50.0);
        let samples = [true, false].map(|outer| {
            let patches = shape.patches.iter().filter(|patch| patch.on_boundary == outer);
            samples::samples(patches.flat_map(|patch| &patch.triangles).map(|it| it.map(point)), spacing)
        });
        let mut outline = Self {
            samples,
            spacing,
            borders: zones::borders(&hinges, &zones, &curve_of),
            junctions: junctions(&shape, triangles, &zones),
            area: outer().map(|triangle| area_vector(points, triangle).norm() / 2.0).sum(),
            volume: enclosed_volume(points, outer().map(|&[a, b, c]| [a, b, c, c])),
            trees: Trees::new(&shape),
            looser: looser(&shape, &hinges, &patches),
            triangles: triangles.clone(),
            shape,
            sharp,
            zones,
            patch_of,
            sides,
            diagonal,
            tolerance,
        };
        outline.blunt_cusps();
        outline
    }

    /// The corners come first, and then those that stand in for the tips of cusps.
    pub fn true_corners(&self) -> &[u32] {
        let cusps = self.junctions.iter().filter(|junction| junction.stand_in.is_some()).count();
        &self.shape.corners.as_slice()[..self.junctions.len() - cusps]
    }

    /// Adds a corner for each cusp. It has a point of its own, which is in no triangle.
    fn blunt_cusps(&mut self) {
        for corner in self.junctions.ids() {
            // The tip of a spike or a blade is no tongue on a face, and cannot be cut off without loss.
            if self.junctions[corner].angles.iter().map(|angle| angle.1).sum::<f64>() < 1.5 * PI {
                continue;
            }
            let (tip, curves) = (self.shape.corners[corner], self.curves_at(corner).collect::<Vec<_>>());
            let Some((curve, point)) = cusps::blunted(&self.shape, tip, &curves, self.tolerance) else { continue };
            let stand_in = self.shape.corners.add(self.shape.points.len() as u32);
            self.shape.feature_vertices.push(self.shape.points.len() as u32);
            self.shape.points.push(point.into());
            self.looser.insert(Anchor::Corner(stand_in), [Anchor::Curve(curve)].into());
            self.junctions[corner].stand_in = Some(stand_in);
            let angles = self.junctions[corner].angles.iter().map(|&(zone, angle)| (zone, angle.max(0.45))).collect();
            let curves = self.junctions[corner].curves;
            self.junctions.push(Junction { angles, curves, stand_in: None });
        }
    }

    pub fn curves_at(&self, corner: CornerId) -> impl Iterator<Item = CurveId> {
        let anchors = self.looser.get(&Anchor::Corner(corner)).into_iter().flatten();
        anchors.filter_map(|anchor| if let Anchor::Curve(curve) = anchor { Some(*curve) } else { None })
    }

    pub fn point(&self, vertex: u32) -> Vector {
        self.shape.points[vertex as usize].into()
    }

    pub fn sides_of(&self, triangle: u32) -> Sides {
        self.sides[self.patch_of[self.zones[triangle as usize]]]
    }

    /// How badly a vertex with these `zones` and so many `curves` stands for a corner that is √`squared` cells away.
    pub fn corner_mismatch(&self, corner: CornerId, squared: f64, curves: usize, zones: &[ZoneId]) -> f64 {
        let junction = &self.junctions[corner];
        let is_strange = |zone: &ZoneId| junction.angles.iter().all(|it| self.patch_of[it.0] != self.patch_of[*zone]);
        let strangers = zones.iter().enumerate().filter(|(k, zone)| is_strange(zone) && !zones[..*k].contains(zone));
        0.3 * squared + 0.8 * curves.abs_diff(junction.curves) as f64 + strangers.count() as f64
    }

    /// The point of `anchor` that is nearest to `point`.
    pub fn project(&self, anchor: Anchor, point: Vector) -> Vector {
        self.foot(anchor, point).0
    }

    /// That point, and the projection onto the directions in which `anchor` does not go on there.
    pub fn foot(&self, anchor: Anchor, point: Vector) -> (Vector, Matrix3<f64>) {
        self.trees.foot(&self.shape, anchor, point).unwrap_or((point, Matrix3::zeros()))
    }

    /// What a vertex at `point` goes to if it leaves `anchor`. A patch is left only for a nearer one.
    pub fn looser(&self, anchor: Anchor, point: Vector) -> Anchor {
        let same = (anchor.dimension() == 2).then_some(&anchor);
        let choices = same.into_iter().chain(self.looser.get(&anchor).into_iter().flatten());
        let distances = choices.map(|&other| ((self.project(other, point) - point).norm(), other));
        distances.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(anchor, |nearest| nearest.1)
    }

    /// The edge length at which about `cells` cubes cover the solid, with a layer on half its surface.
    pub fn size_for(&self, cells: f64) -> f64 {
        let count = |size: f64| self.volume / size.powi(3) + 0.5 * self.area / size.powi(2);
        (0..40).fold(self.diagonal / 10.0, |size, _| size * (count(size) / cells).cbrt())
    }
}

fn junctions(shape: &Shape, triangles: &[[u32; 3]], zones: &[ZoneId]) -> IdVec<CornerId, Junction> {
    let mut junctions = vec![Junction::default(); shape.corners.len()];
    let point = |vertex: u32| Vector::from(shape.points[vertex as usize]);
    let ends = shape
        .curves
        .iter()
        .filter(|curve| curve.is_feature)
        .flat_map(|curve| [curve.vertices[0], curve.vertices[curve.vertices.len() - 1]]);
    ends.filter_map(|end| shape.corners.binary_search(&end).ok()).for_each(|corner| junctions[corner].curves += 1);
    for (&[a, b, c], &zone) in triangles.iter().zip(zones) {
        for [at, next, last] in [[a, b, c], [b, c, a], [c, a, b]] {
            let Ok(corner) = shape.corners.binary_search(&at) else { continue };
            let angle = angle_between(point(next) - point(at), point(last) - point(at));
            match junctions[corner].angles.iter_mut().find(|(other, _)| *other == zone) {
                Some((_, sum)) => *sum += angle,
                None => junctions[corner].angles.push((zone, angle)),
            }
        }
    }
    junctions.into()
}

fn looser(shape: &Shape, hinges: &Hinges, patches: &[PatchId]) -> BTreeMap<Anchor, BTreeSet<Anchor>> {
    let mut looser = BTreeMap::<_, BTreeSet<_>>::new();
    for (id, Curve { vertices, is_feature, .. }) in shape.curves.entries() {
        let beside = hinges.at(sorted([vertices[0], vertices[1]])).map(|triangle| Anchor::Patch(patches[triangle]));
        let beside: Vec<_> = beside.collect();
        beside.iter().chain([&Anchor::Curve(id)]).for_each(|&it| looser.entry(it).or_default().extend(&beside));
        for corner in [vertices[0], vertices[vertices.len() - 1]]
            .iter()
            .filter_map(|it| shape.corners.binary_search(it).ok().filter(|_| *is_feature))
        {
            looser.entry(Anchor::Corner(corner.into())).or_default().insert(Anchor::Curve(id));
        }
    }
    looser
}
