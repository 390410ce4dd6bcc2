//! Harmonic functions on triangles, and the conformal map that is a pair of them.

use faer::linalg::solvers::Solve;
use faer::sparse::{SparseColMat, Triplet};
use faer::{MatMut, Side};

use crate::mesh::edges_of;
use crate::quads::Vector2;
use crate::shape::Shape;

/// The terms of the Dirichlet energy, as the entries of a symmetric matrix.
fn dirichlet(shape: &Shape, triangles: &[[u32; 3]]) -> Vec<(u32, u32, f64)> {
    let mut entries = Vec::new();
    for &[a, b, c] in triangles {
        for [at, from, to] in [[a, b, c], [b, c, a], [c, a, b]] {
            let [u, v] = [from, to].map(|end| shape.point(end) - shape.point(at));
            let weight = u.dot(&v) / u.cross(&v).norm().max(1e-8 * u.norm() * v.norm());
            entries.extend([(from, from, weight), (to, to, weight), (from, to, -weight), (to, from, -weight)]);
        }
    }
    entries
}

/// Minimizes a quadratic form over the values that are not given. Those that are in no entry become zero.
fn minimum(entries: &[(u32, u32, f64)], given: &[Option<f64>]) -> Option<Vec<f64>> {
    let mut values = Vec::from_iter(given.iter().map(|value| value.unwrap_or(0.0)));
    let mut is_unknown = vec![false; given.len()];
    let mut matrix = Vec::new();
    for &(row, column, entry) in entries.iter().filter(|entry| given[entry.0 as usize].is_none()) {
        is_unknown[row as usize] = true;
        match given[column as usize] {
            Some(value) => values[row as usize] -= entry * value,
            None => matrix.push(Triplet::new(row, column, entry)),
        }
    }
    matrix.extend(
        (0..given.len() as u32).filter(|&row| !is_unknown[row as usize]).map(|row| Triplet::new(row, row, 1.0)),
    );
    let matrix = SparseColMat::try_new_from_triplets(given.len(), given.len(), &matrix).ok()?;
    matrix.sp_cholesky(Side::Lower).ok()?.solve_in_place(MatMut::from_column_major_slice_mut(
        &mut values,
        given.len(),
        1,
    ));
    values.iter().all(|value| value.is_finite()).then_some(values)
}

/// The smoothest function with the given values, at each of the shape's points.
pub(super) fn harmonic(shape: &Shape, triangles: &[[u32; 3]], given: &[Option<f64>]) -> Option<Vec<f64>> {
    minimum(&dirichlet(shape, triangles), given)
}

/// The least-squares conformal map, in which two far vertices keep their distance.
pub(super) fn flattened(shape: &Shape, triangles: &[[u32; 3]]) -> Option<Vec<Vector2>> {
    let gap = |a: u32, b: u32| (shape.point(a) - shape.point(b)).norm();
    let farthest =
        |from: u32| triangles.as_flattened().iter().copied().max_by(|&a, &b| gap(from, a).total_cmp(&gap(from, b)));
    let first = farthest(triangles.first()?[0])?;
    let second = farthest(first)?;
    let mut given = vec![None; 2 * shape.points.len()];
    for (vertex, x) in [(first, 0.0), (second, gap(first, second))] {
        given[2 * vertex as usize..][..2].copy_from_slice(&[Some(x), Some(0.0)]);
    }
    // The conformal energy is that of Dirichlet less the area.
    let twice = |(row, column, entry): (u32, u32, f64)| [0, 1].map(|axis| (2 * row + axis, 2 * column + axis, entry));
    let mut entries = Vec::from_iter(dirichlet(shape, triangles).into_iter().flat_map(twice));
    for [from, to] in triangles.iter().flat_map(edges_of) {
        for (x, y, entry) in [(2 * from, 2 * to + 1, -1.0), (2 * to, 2 * from + 1, 1.0)] {
            entries.extend([(x, y, entry), (y, x, entry)]);
        }
    }
    Some(minimum(&entries, &given)?.chunks_exact(2).map(Vector2::from_column_slice).collect())
}
