//! Frames in a form that can be averaged.
//!
//! The polynomial p ↦ Σ (axis · p)⁴ over a frame's axes is the same for all 24 ways to name them. Less its mean over
//! the sphere, it is a spherical harmonic of degree 4 (Huang et al. 2011; Ray, Sokolov and Lévy 2016). It is kept
//! here by its 15 monomials, weighted so that the dot product of two such vectors does not depend on the coordinates.

use std::f64::consts::FRAC_PI_4;

use nalgebra::{Matrix3, Rotation3, SVector};

use crate::geometry::Vector;

/// Three orthonormal columns, right-handed.
pub(super) type Frame = Matrix3<f64>;

/// The last entry is spare, so that sums fill whole vector registers.
pub(super) type Quartic = SVector<f32, 16>;

/// The squared length of a frame's quartic.
pub(super) const SQUARED_LENGTH: f32 = 1.2;

const ROOT_6: f64 = 2.449_489_742_783_178;
const ROOT_12: f64 = 3.464_101_615_137_754_6;

/// The exponents of x, y and z, the root of the multinomial coefficient, and the mean over all frames.
const MONOMIALS: [([usize; 3], f64, f64); 15] = [
    ([4, 0, 0], 1.0, 0.6),
    ([0, 4, 0], 1.0, 0.6),
    ([0, 0, 4], 1.0, 0.6),
    ([2, 2, 0], ROOT_6, 0.2),
    ([0, 2, 2], ROOT_6, 0.2),
    ([2, 0, 2], ROOT_6, 0.2),
    ([3, 1, 0], 2.0, 0.0),
    ([3, 0, 1], 2.0, 0.0),
    ([1, 3, 0], 2.0, 0.0),
    ([0, 3, 1], 2.0, 0.0),
    ([1, 0, 3], 2.0, 0.0),
    ([0, 1, 3], 2.0, 0.0),
    ([2, 1, 1], ROOT_12, 0.0),
    ([1, 2, 1], ROOT_12, 0.0),
    ([1, 1, 2], ROOT_12, 0.0),
];

/// For each coordinate, its powers from 0 to 4.
#[inline(always)]
fn powers(frame: &Frame, axis: usize) -> [[f64; 5]; 3] {
    let of = |x: f64| [1.0, x, x * x, x * x * x, (x * x) * (x * x)];
    [of(frame[(0, axis)]), of(frame[(1, axis)]), of(frame[(2, axis)])]
}

pub(super) fn quartic(frame: &Frame) -> Quartic {
    let axes = [powers(frame, 0), powers(frame, 1), powers(frame, 2)];
    let mut quartic = Quartic::zeros();
    for (entry, ([i, j, k], weight, mean)) in quartic.iter_mut().zip(MONOMIALS) {
        *entry = (weight * (axes.iter().map(|[x, y, z]| x[i] * y[j] * z[k]).sum::<f64>() - mean)) as f32;
    }
    quartic
}

/// Turns `frame` towards the one that is nearest to `quartic`, in at most so many `steps`.
pub(super) fn project(quartic: &Quartic, mut frame: Frame, steps: usize) -> Frame {
    // At a frame's own quartic, the second derivative by the angle is -8, so that this is Newton's step.
    let curvature = 8.0 * f64::from((quartic.norm_squared() / SQUARED_LENGTH).sqrt()).max(f64::MIN_POSITIVE);
    for _ in 0..steps {
        let mut torque = Vector::zeros();
        for axis in 0..3 {
            let [x, y, z] = powers(&frame, axis);
            // The axis crossed with the gradient of the polynomial there.
            let mut gradient = Vector::zeros();
            for (&entry, ([i, j, k], weight, _)) in quartic.iter().zip(MONOMIALS) {
                let slope = |power: &[f64; 5], n: usize| n as f64 * power[n.saturating_sub(1)];
                gradient += f64::from(entry)
                    * weight
                    * Vector::new(slope(&x, i) * y[j] * z[k], x[i] * slope(&y, j) * z[k], x[i] * y[j] * slope(&z, k));
            }
            torque += frame.column(axis).cross(&gradient);
        }
        frame = Rotation3::new(torque / curvature) * frame;
        if torque.norm() < 0.02 * curvature {
            break;
        }
    }
    frame
}

/// The frame that is nearest to `quartic`, with no guess to start from.
pub(super) fn nearest_frame(wanted: &Quartic) -> Frame {
    let first = project(wanted, Rotation3::new(Vector::new(0.31, 0.23, 0.17)).into_inner(), 8);
    // The ascent may have stopped at a saddle, which is an eighth of a turn from the top.
    let turned = (0..3).map(|axis| first * Rotation3::new(Vector::ith(axis, FRAC_PI_4)));
    let starts = turned.chain([first]).map(|frame| (frame, quartic(&frame).dot(wanted)));
    project(wanted, starts.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(first, |(frame, _)| frame), 20)
}

/// The frame that is nearest to a matrix with a positive determinant.
pub(super) fn orthonormal(matrix: &Matrix3<f64>) -> Frame {
    let svd = matrix.svd(true, true);
    let (mut u, v) = svd.u.zip(svd.v_t).expect("both were asked for");
    if (u * v).determinant() < 0.0 {
        u.column_mut(2).neg_mut();
    }
    u * v
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_frame_comes_back_from_its_quartic_under_some_name() {
        let mut random = fastrand::Rng::with_seed(0);
        for _ in 0..200 {
            let frame = Rotation3::new(Vector::from_fn(|_, _| 4.0 * random.f64())).into_inner();
            assert!((quartic(&frame).norm_squared() - SQUARED_LENGTH).abs() < 1e-5);
            let between = nearest_frame(&(0.3 * quartic(&frame))).transpose() * frame;
            assert!(between.column_iter().all(|axis| axis.amax() > 0.999), "{between}");
        }
    }
}
