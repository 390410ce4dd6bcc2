//! Frame fields that are given at vertices.

use std::borrow::Cow;

use nalgebra::Matrix3;

use super::TetMesh;
use crate::geometry::{Rotation, Vector};

impl TetMesh {
    /// A frame for each tet, if `frames` has one for each vertex instead; otherwise `frames` as they are.
    ///
    /// A tet gets the mean of its corners' frames, after each is reordered and signed to be nearest to the first.
    pub(crate) fn frames_on_tets<'a>(&self, frames: &'a [[f64; 9]]) -> Cow<'a, [[f64; 9]]> {
        let has_frame = |&vertex: &u32| (vertex as usize) < frames.len();
        if frames.len() == self.tets.len()
            || frames.len() != self.points.len()
            || !self.tets.iter().flatten().all(has_frame)
        {
            return frames.into();
        }
        let right_handed = |vertex: u32| {
            let frame = Matrix3::from_column_slice(&frames[vertex as usize]);
            [0, 1, 2].map(|axis| frame.column(axis) * frame.determinant().signum())
        };
        let mean = |tet: &[u32; 4]| {
            let corners = tet.map(right_handed);
            let likeness = |frame: &[Vector; 3]| frame.iter().zip(&corners[0]).map(|(a, b)| a.dot(b)).sum::<f64>();
            let nearest = corners.map(|frame| {
                let turns = Rotation::all().map(|rotation| rotation.apply(frame));
                turns.max_by(|a, b| likeness(a).total_cmp(&likeness(b))).unwrap_or(frame)
            });
            std::array::from_fn(|i| nearest.iter().map(|frame| frame[i / 3][i % 3]).sum::<f64>() / 4.0)
        };
        self.tets.iter().map(mean).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_order_and_the_signs_of_the_vectors_do_not_count() {
        let mesh = TetMesh { points: vec![[0.0; 3]; 4], tets: vec![[0, 1, 2, 3]] };
        let frames = [
            [1, 0, 0, 0, 2, 0, 0, 0, 3],
            [0, -2, 0, 1, 0, 0, 0, 0, 3],
            [0, 0, 3, 0, 2, 0, 1, 0, 0],
            [-5, 0, 0, 0, 2, 0, 0, 0, 3],
        ];
        let frames = frames.map(|frame| frame.map(f64::from));
        assert_eq!(*mesh.frames_on_tets(&frames), [[2.0, 0.0, 0.0, 0.0, 2.0, 0.0, 0.0, 0.0, 3.0]]);
    }
}
