//! Which faces of a solid a mesh has kept. A small face counts as much as a large one, since stress peaks at small ones.

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::skin::Skin;
use crate::geometry::{TriangleTree, Vector};
use crate::mesh::{SHARP_ANGLE, area_vector, edges_of};
use crate::shape::{PatchId, Shape};

/// Enough to tell a face's share within a few percent.
const SAMPLES: usize = 64;
/// The quads along a face's rim lean over to its neighbours, so this share of it may be missed: half a row in three.
const RIM: f64 = 1.0 / 6.0;
/// Steps of this size never line up, so they spread samples evenly across a triangle.
const GOLDEN: f64 = 0.618_033_988_749_895;

/// Points with their normals, on each face that is wider than the tolerance.
pub(super) struct FaceSamples(Vec<(PatchId, Vec<[Vector; 2]>)>);

#[derive(Clone, Debug, Default)]
pub(crate) struct LostFaces {
    /// How many were judged.
    pub count: usize,
    /// A place on each that is lost.
    pub places: Vec<Vector>,
}

impl FaceSamples {
    pub fn new(shape: &Shape) -> Self {
        let mut faces = BTreeMap::<u32, (PatchId, Vec<[u32; 3]>)>::new();
        for (id, patch) in shape.patches.entries() {
            for (&face, &triangle) in patch.faces.iter().zip(&patch.triangles) {
                faces.entry(face).or_insert((id, Vec::new())).1.push(triangle);
            }
        }
        let wide = faces.into_values().filter(|(_, triangles)| is_wide(shape, triangles));
        Self(wide.map(|(patch, triangles)| (patch, samples(shape, &triangles))).collect())
    }

    /// A face is kept where the nearest quad is within the tolerance, and leans by less than half the usual sharp
    /// angle. Two quads that lean by more, one each way, would make a sharp edge that the face does not have.
    pub fn measure(&self, shape: &Shape, skin: &Skin, tree: &TriangleTree, tolerance: f64) -> LostFaces {
        let least_cosine = (SHARP_ANGLE / 2.0).to_radians().cos();
        let is_missed = |&&[point, normal]: &&[Vector; 2]| {
            tree.nearest(point)
                .is_none_or(|it| it.distance > tolerance || skin.normal(it.triangle).dot(&normal) < least_cosine)
        };
        let loss = |(_, samples): &&(PatchId, Vec<[Vector; 2]>)| {
            let missed = Vec::from_iter(samples.iter().filter(is_missed));
            (missed.len() as f64 > RIM * SAMPLES as f64).then(|| missed[missed.len() / 2][0])
        };
        let judged = Vec::from_iter(self.0.iter().filter(|(patch, _)| skin.covers(shape, *patch)));
        LostFaces { count: judged.len(), places: judged.par_iter().filter_map(loss).collect() }
    }
}

/// The width of a strip is twice its area over its rim.
fn is_wide(shape: &Shape, triangles: &[[u32; 3]]) -> bool {
    let area = triangles.iter().map(|it| area_vector(&shape.points, it).norm()).sum::<f64>() / 2.0;
    let edges = FxHashSet::from_iter(triangles.iter().flat_map(edges_of));
    let rim = triangles.iter().flat_map(edges_of).filter(|&[a, b]| !edges.contains(&[b, a]));
    let rim: f64 = rim.map(|[a, b]| (shape.point(a) - shape.point(b)).norm()).sum();
    2.0 * area >= shape.tolerance * rim && area >= shape.tolerance.powi(2)
}

/// One in each equal share of the area.
fn samples(shape: &Shape, triangles: &[[u32; 3]]) -> Vec<[Vector; 2]> {
    let mut ends = vec![0.0];
    triangles.iter().for_each(|it| ends.push(ends[ends.len() - 1] + area_vector(&shape.points, it).norm()));
    let sample = |number: usize| {
        // The middle of a share is often just between two equal triangles, and would give a vertex on the face's rim.
        let mark = ends[triangles.len()] * (number as f64 + GOLDEN) / SAMPLES as f64;
        let triangle = ends.partition_point(|&end| end <= mark).min(triangles.len()) - 1;
        let down = ((mark - ends[triangle]) / (ends[triangle + 1] - ends[triangle])).sqrt();
        let across = (GOLDEN * (number + 1) as f64).fract();
        let weights = Vector::new(1.0 - down, down * (1.0 - across), down * across);
        let piece = shape.piece(triangles[triangle]);
        [piece.at(weights), piece.direction(weights)]
    };
    (0..SAMPLES).map(sample).collect()
}
