//! A solid's shape as a grid must follow it: in zones, with the borders between them and the angles at its corners.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::zones::{self, Border, ZoneId};
use crate::geometry::IdVec;
use crate::mesh::{Hinges, angle_between, area_vector, links};
use crate::shape::{Anchor, CornerId, CurveId, Patch, PatchId, Shape, Sides};

/// Where a cusp is cut off, no zone is sharper than about this many radians.
const BLUNT: f64 = 0.45;

/// What meets at a corner.
#[derive(Clone, Debug, Default)]
pub(super) struct Junction {
    /// The number of curve ends.
    pub curves: usize,
    /// The angle that each zone has there.
    pub angles: SmallVec<[(ZoneId, f64); 4]>,
}

pub(super) struct Outline<'a> {
    pub shape: &'a Shape,
    pub triangles: Vec<[u32; 3]>,
    /// Of each triangle.
    pub zones: Vec<ZoneId>,
    pub patch_of: IdVec<ZoneId, PatchId>,
    pub borders: Vec<Border>,
    /// Twice the area of each patch, over the borders of its zones.
    pub widths: IdVec<PatchId, f64>,
    pub junctions: IdVec<CornerId, Junction>,
}

impl<'a> Outline<'a> {
    pub fn new(shape: &'a Shape) -> Self {
        let triangles = Vec::from_iter(shape.triangles());
        let hinges = Hinges::new(&shape.points, &triangles);
        let (zones, patch_of) = zones::divide(shape, &triangles, &hinges);
        let curves = shape.curves.entries().filter(|(_, curve)| curve.is_feature);
        let curve_of: FxHashMap<_, _> =
            curves.flat_map(|(id, it)| links(&it.vertices).map(move |edge| (edge, id))).collect();
        let borders = zones::borders(&hinges, &zones, &curve_of);
        let mut rims = IdVec::<PatchId, f64>::from(vec![0.0; shape.patches.len()]);
        for Border { ends: [a, b], zones, .. } in &borders {
            zones.iter().for_each(|&zone| rims[patch_of[zone]] += (shape.point(*a) - shape.point(*b)).norm());
        }
        let doubled_area =
            |patch: &Patch| patch.triangles.iter().map(|it| area_vector(&shape.points, it).norm()).sum::<f64>();
        let widths = shape.patches.entries().map(|(id, patch)| doubled_area(patch) / rims[id]).collect();
        Self { junctions: junctions(shape, &triangles, &zones), widths, shape, triangles, zones, patch_of, borders }
    }

    /// Whether each patch is wider than the tolerance, and yet has none of these zones.
    pub fn lost_patches(&self, zones: &[ZoneId]) -> IdVec<PatchId, bool> {
        let mut is_lost: IdVec<PatchId, bool> = self.widths.iter().map(|&width| width > self.shape.tolerance).collect();
        zones.iter().for_each(|&zone| is_lost[self.patch_of[zone]] = false);
        is_lost
    }

    pub fn curves_at(&self, corner: CornerId) -> impl Iterator<Item = CurveId> {
        let anchors = self.shape.neighbours(Anchor::Corner(corner));
        anchors.filter_map(|anchor| if let Anchor::Curve(curve) = anchor { Some(curve) } else { None })
    }

    pub fn sides(&self, zone: ZoneId) -> Sides {
        self.shape.patches[self.patch_of[zone]].sides
    }

    pub fn sides_of(&self, triangle: u32) -> Sides {
        self.sides(self.zones[triangle as usize])
    }

    /// How badly a vertex with these `zones` and so many `curves` stands for a corner that is √`squared` cells away.
    ///
    /// A patch that the corner lacks counts as 1, a curve too many or too few as a little less, and so do two cells of
    /// distance, which the fit can make up.
    pub fn corner_mismatch(&self, corner: CornerId, squared: f64, curves: usize, zones: &[ZoneId]) -> f64 {
        let junction = &self.junctions[corner];
        let is_strange = |zone: &ZoneId| junction.angles.iter().all(|it| self.patch_of[it.0] != self.patch_of[*zone]);
        let strangers = zones.iter().enumerate().filter(|(k, zone)| is_strange(zone) && !zones[..*k].contains(zone));
        0.3 * squared + 0.8 * curves.abs_diff(junction.curves) as f64 + strangers.count() as f64
    }
}

fn junctions(shape: &Shape, triangles: &[[u32; 3]], zones: &[ZoneId]) -> IdVec<CornerId, Junction> {
    let mut junctions = vec![Junction::default(); shape.corners.len()];
    for curve in shape.curves.iter().filter(|curve| curve.is_feature) {
        let ends = [curve.vertices[0], curve.vertices[curve.vertices.len() - 1]];
        ends.iter().filter_map(|end| shape.corners.binary_search(end).ok()).for_each(|it| junctions[it].curves += 1);
    }
    for (&[a, b, c], &zone) in triangles.iter().zip(zones) {
        for [at, next, last] in [[a, b, c], [b, c, a], [c, a, b]] {
            let Ok(corner) = shape.corners.binary_search(&at) else { continue };
            let angle = angle_between(shape.point(next) - shape.point(at), shape.point(last) - shape.point(at));
            match junctions[corner].angles.iter_mut().find(|(other, _)| *other == zone) {
                Some((_, sum)) => *sum += angle,
                None => junctions[corner].angles.push((zone, angle)),
            }
        }
    }
    for (tip, (stand_in, _)) in &shape.cusps {
        let mut junction = junctions[tip.index()].clone();
        junction.angles.iter_mut().for_each(|(_, angle)| *angle = angle.max(BLUNT));
        junctions[stand_in.index()] = junction;
    }
    junctions.into()
}
