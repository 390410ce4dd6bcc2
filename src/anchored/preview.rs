//! The surface that a layout will have once its sheets have more steps.

use rayon::prelude::*;

use super::{AnchoredMesh, Blend};
use crate::shape::Shape;

/// The steps along each side of a quad, which are enough to follow a quarter of a circle.
pub(crate) const SPLITS: usize = 3;

impl AnchoredMesh {
    /// Points on the shape, and `SPLITS`² quads between them for each of these `quads`, in order. They share no points.
    pub fn split_quads(&self, shape: &Shape, quads: &[[u32; 4]]) -> (Vec<[f64; 3]>, Vec<[u32; 4]>) {
        let blend = &Blend::new(self, shape);
        let side = SPLITS + 1;
        let grid = |&[a, b, c, d]: &[u32; 4]| {
            let places =
                (0..side * side).map(move |at| [at % side, at / side, 0].map(|step| step as f64 / SPLITS as f64));
            places.map(move |place| <[f64; 3]>::from(blend.at(self, shape, &[a, b, d, c, a, b, d, c], place).0))
        };
        let points: Vec<_> = quads.par_iter().flat_map_iter(grid).collect();
        let lows = (0..points.len()).filter(|at| at % side < SPLITS && at / side % side < SPLITS);
        let quads = lows.map(|low| [low, low + 1, low + 1 + side, low + side].map(|at| at as u32)).collect();
        (points, quads)
    }
}
