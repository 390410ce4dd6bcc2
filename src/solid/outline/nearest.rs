//! The nearest point of a patch, a curve or a corner.

use nalgebra::Matrix3;

use crate::geometry::{IdVec, TriangleTree, Vector};
use crate::mesh::{Anchor, Curve, CurveId, Patch, PatchId, Shape, area_vector};

pub(super) struct Trees {
    patches: IdVec<PatchId, TriangleTree>,
    curves: IdVec<CurveId, TriangleTree>,
}

impl Trees {
    pub fn new(shape: &Shape) -> Self {
        let point = |vertex: u32| Vector::from(shape.points[vertex as usize]);
        let of_patch = |patch: &Patch| TriangleTree::new(patch.triangles.iter().map(|it| it.map(point)));
        let of_curve =
            |curve: &Curve| TriangleTree::new(curve.vertices.windows(2).map(|it| [it[0], it[1], it[1]].map(point)));
        Self {
            patches: shape.patches.iter().map(of_patch).collect(),
            curves: shape.curves.iter().map(of_curve).collect(),
        }
    }

    /// The nearest point of `anchor`, and the projection onto the directions in which `anchor` does not go on there.
    pub fn foot(&self, shape: &Shape, anchor: Anchor, point: Vector) -> Option<(Vector, Matrix3<f64>)> {
        let at = |vertex: u32| Vector::from(shape.points[vertex as usize]);
        let along = |vector: Vector| vector * vector.transpose() / vector.norm_squared().max(f64::MIN_POSITIVE);
        match anchor {
            Anchor::Corner(corner) => Some((at(shape.corners[corner]), Matrix3::identity())),
            Anchor::Curve(curve) => self.curves[curve].nearest(point).map(|nearest| {
                let ends = &shape.curves[curve].vertices[nearest.triangle as usize..];
                (nearest.point, Matrix3::identity() - along(at(ends[1]) - at(ends[0])))
            }),
            Anchor::Patch(patch) => self.patches[patch].nearest(point).map(|nearest| {
                let triangle = &shape.patches[patch].triangles[nearest.triangle as usize];
                (nearest.point, along(area_vector(&shape.points, triangle)))
            }),
            Anchor::Free => None,
        }
    }
}
