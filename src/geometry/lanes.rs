//! Arithmetic on many cells at once, in single precision.
//!
//! A loop over the lanes that has no branches and no calls is turned into vector instructions by the compiler.

use super::Vector;

/// The number of cells in a batch.
pub(crate) const LANES: usize = 16;

/// One number for each cell.
pub(crate) type Lanes = [f32; LANES];

/// Runs `job` with the widest vector instructions of this processor. Only what is inlined gains from
/// them, and as no operations are fused or reordered, the result does not depend on them.
#[inline(always)]
pub(crate) fn vectorized<T>(job: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(job)
}

/// The vectors at the `corners` of each cell.
#[inline(always)]
pub(crate) fn gather(corners: &[[u32; LANES]; 8], vectors: &[[f32; 3]]) -> [[Lanes; 3]; 8] {
    let mut gathered = [[[0.0; LANES]; 3]; 8];
    for (vertices, [x, y, z]) in corners.iter().zip(&mut gathered) {
        for lane in 0..LANES {
            [x[lane], y[lane], z[lane]] = vectors[vertices[lane] as usize];
        }
    }
    gathered
}

/// The vector of one cell.
#[inline(always)]
pub(crate) fn in_lane([x, y, z]: &[Lanes; 3], lane: usize) -> [f32; 3] {
    [x[lane], y[lane], z[lane]]
}

/// The three vectors of one cell.
#[inline(always)]
pub(crate) fn frame_in_lane([u, v, w]: [&[Lanes; 3]; 3], lane: usize) -> [[f32; 3]; 3] {
    [in_lane(u, lane), in_lane(v, lane), in_lane(w, lane)]
}

#[inline(always)]
pub(crate) fn dot(a: [f32; 3], b: [f32; 3]) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline(always)]
pub(crate) fn cross(a: [f32; 3], b: [f32; 3]) -> [f32; 3] {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

/// `p` times `a`, and `q` times `b`.
#[inline(always)]
pub(crate) fn combined(p: f32, a: [f32; 3], q: f32, b: [f32; 3]) -> [f32; 3] {
    [p * a[0] + q * b[0], p * a[1] + q * b[1], p * a[2] + q * b[2]]
}

#[inline]
pub(crate) fn widened([x, y, z]: [f32; 3]) -> Vector {
    Vector::new(x.into(), y.into(), z.into())
}

#[inline]
pub(crate) fn narrowed(vector: Vector) -> [f32; 3] {
    [vector.x as f32, vector.y as f32, vector.z as f32]
}
