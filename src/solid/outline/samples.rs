//! Points that stand for a surface when distances are measured.

use rustc_hash::FxHashSet;

use crate::geometry::Vector;

/// Points on `triangles`, about `spacing` apart at most, and no more than a few to a cube of that size.
pub(super) fn samples(triangles: impl Iterator<Item = [Vector; 3]>, spacing: f64) -> Vec<Vector> {
    let (mut taken, mut samples) = (FxHashSet::<[i64; 3]>::default(), Vec::new());
    for corners in triangles {
        let shortest = (0..3).min_by(|&p, &q| {
            let opposite = |k: usize| (corners[(k + 1) % 3] - corners[(k + 2) % 3]).norm();
            opposite(p).total_cmp(&opposite(q))
        });
        let [apex, a, b] = [0, 1, 2].map(|k| corners[(k + shortest.unwrap_or(0)) % 3]);
        let along = |from: Vector, to: Vector| {
            let count = ((to - from).norm() / spacing).ceil().max(1.0);
            (0..=count as u32).map(move |it| f64::from(it) / count)
        };
        for [from, to] in along(apex, a).map(|share| [apex.lerp(&a, share), apex.lerp(&b, share)]) {
            let row = along(from, to).map(|share| from.lerp(&to, share));
            samples.extend(row.filter(|point| taken.insert(point.map(|x| (3.0 * x / spacing).floor() as i64).into())));
        }
    }
    samples
}
