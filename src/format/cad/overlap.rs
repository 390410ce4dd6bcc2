//! Finds again, on the fused part, the solids and the faces of the file.

use super::bodies::Body;
use super::curved::Curved;
use super::listing::{Entity, Listing};
use crate::geometry::{Bounds, TriangleTree, Vector, solid_angle};

/// The share by which a size may change when it is integrated again, over faces that were cut.
const SAME_SIZE: f64 = 1e-4;
/// How many points of a body vote on the solids that it lies in. Some fall outside it, where it is thin.
const VOTERS: usize = 31;

/// Whether fusing has left these solids or faces as they were, with their tags.
pub fn are_same<'a>(given: impl Iterator<Item = &'a Entity>, fused: impl Iterator<Item = &'a Entity>) -> bool {
    let given = Vec::from_iter(given);
    let fused = Vec::from_iter(fused);
    // However small, a solid that is cut out of another must show.
    let least = given.iter().map(|entity| entity.size).fold(f64::INFINITY, f64::min);
    let is_same = |(a, b): (&&Entity, &&Entity)| {
        a.tag == b.tag && (a.size - b.size).abs() <= (SAME_SIZE * a.size).min(least / 2.0)
    };
    given.len() == fused.len() && given.iter().zip(&fused).all(is_same)
}

/// The solids of the file that hold most of `piece`, the smallest first. `apart` are those solids, not fused.
pub fn owners(piece: &Body, apart: &[Body], given: &Listing) -> Vec<usize> {
    let area: f64 = piece.triangles.iter().map(|(_, triangle)| triangle.area().norm()).sum();
    // The middle of a plate lies this deep.
    let depth = piece.volume / area;
    let sample = piece.triangles.iter().step_by(piece.triangles.len().div_ceil(VOTERS));
    let voters: Vec<Vector> =
        sample.map(|(_, triangle)| triangle.inner_point() - depth * triangle.area().normalize()).collect();
    let votes: Vec<usize> = apart.iter().map(|body| count_inside(body, &voters)).collect();
    let most = votes.iter().copied().max().unwrap_or(0);
    let holders = apart.iter().zip(votes).filter(|&(_, votes)| votes == most || 4 * votes > 3 * voters.len());
    let mut owners: Vec<usize> = holders.map(|(body, _)| body.solid).filter(|_| most > 0).collect();
    owners.sort_by(|&a, &b| given.solids[a].size.total_cmp(&given.solids[b].size));
    owners
}

fn count_inside(body: &Body, points: &[Vector]) -> usize {
    let bounds = Bounds::of(body.triangles.iter().flat_map(|(_, triangle)| triangle.nodes));
    let is_inside = |&&point: &&Vector| {
        let facets = body.triangles.iter().flat_map(|(_, triangle)| triangle.facets());
        facets.map(|facet| solid_angle(point, &facet)).sum::<f64>() > std::f64::consts::TAU
    };
    points.iter().filter(|&&point| bounds.low <= point && point <= bounds.high).filter(is_inside).count()
}

/// Some faces of the file, on which the faces of the fused part may lie.
pub struct Sheet(TriangleTree);

impl Sheet {
    pub fn new<'a>(triangles: impl Iterator<Item = &'a Curved>) -> Self {
        Self(TriangleTree::new(triangles.flat_map(Curved::facets)))
    }

    /// Whether a face with these triangles lies on the sheet. An inner node is a quarter of its triangle's height from
    /// the sides, so those of a face that only borders on the sheet are farther from it than a tenth.
    pub fn holds(&self, face: &[Curved]) -> bool {
        face.iter().all(|triangle| {
            let height = 2.0 * triangle.area().norm() / triangle.longest_side();
            self.0.nearest(triangle.inner_point()).is_some_and(|nearest| nearest.distance <= 0.1 * height)
        })
    }
}
