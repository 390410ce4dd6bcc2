//! CubeCover's least-squares problem (Nieser, Reitebuch and Polthier 2011, Eq. 10), factored once.

use faer::linalg::solvers::Solve;
use faer::sparse::linalg::matmul::sparse_sparse_matmul;
use faer::sparse::linalg::solvers::Llt;
use faer::sparse::{SparseColMat, Triplet};
use faer::{MatMut, Par, Side};
use nalgebra::{DMatrix, DVector, Matrix4, Matrix4x3, Vector3};
use rayon::prelude::*;

use super::CubeCoverError;
use super::space::Space;
use crate::sanitize::chart::{Chart, edge, inward_normals, longest_edge, volume};

type Sparse = SparseColMat<u32, f64>;

/// A tet that is flatter than this in space, as volume over cubed length, is no stiffer for it.
const LEAST_VOLUME: f64 = 1e-10;

/// Right-hand sides that are solved for together.
const BATCH: usize = 32;

/// The energy ∫‖∇φ − F‖² on a space of maps. Its Hessian is `[A B; Bᵀ C]`, with the continuous
/// unknowns first.
pub(crate) struct Fit {
    pub space: Space,
    /// The unknowns of least energy.
    pub optimum: DVector<f64>,
    /// The inverse of the Schur complement `C − BᵀA⁻¹B`: how the whole unknowns follow a pull on one.
    pub compliance: DMatrix<f64>,
    factor: Llt<u32, f64>,
    /// The entries of `B`.
    coupling: Vec<(usize, usize, f64)>,
}

impl Fit {
    /// `targets` are the images of the tets under their frames, in the common chart.
    pub fn new(
        space: Space,
        points: &[[f64; 3]],
        tets: &[[u32; 4]],
        targets: &[Chart],
    ) -> Result<Self, CubeCoverError> {
        let stiffnesses = || tets.iter().map(|tet| stiffness(&tet.map(|vertex| points[vertex as usize])));
        let load = space.pull_back(stiffnesses().zip(targets).map(|(stiffness, target)| {
            let forces = stiffness * Matrix4x3::from_fn(|corner, axis| edge(target, 0, corner)[axis]);
            [0, 1, 2, 3].map(|corner| forces.row(corner).transpose())
        }));

        let (n, m) = (space.continuous, space.dimension - space.continuous);
        let (mut lower, mut coupling, mut schur) = (Vec::new(), Vec::new(), DMatrix::zeros(m, m));
        for Triplet { row, col, val } in hessian(&space, stiffnesses())?.triplet_iter() {
            match (row.checked_sub(n), col.checked_sub(n)) {
                (None, None) if row >= col => lower.push(Triplet::new(row as u32, col as u32, *val)),
                (None, Some(whole)) => coupling.push((row, whole, *val)),
                (Some(row), Some(col)) => schur[(row, col)] = *val,
                _ => {}
            }
        }
        let factor = sparse(n, n, lower)?.sp_cholesky(Side::Lower).map_err(|_| CubeCoverError::Singular)?;
        let mut fit = Self { space, optimum: DVector::zeros(0), compliance: DMatrix::zeros(0, 0), factor, coupling };
        let starts: Vec<_> = (0..m).step_by(BATCH).collect();
        let relief: Vec<_> = starts.par_iter().map(|&start| fit.relief(start, BATCH.min(m - start))).collect();
        for (start, relief) in starts.into_iter().zip(relief) {
            schur.columns_mut(start, relief.ncols()).zip_apply(&relief, |entry, relief| *entry -= relief);
        }
        fit.compliance = schur.cholesky().ok_or(CubeCoverError::Singular)?.inverse();
        fit.optimum = fit.solve(&load);
        Ok(fit)
    }

    /// Some columns of `BᵀA⁻¹B`.
    fn relief(&self, start: usize, count: usize) -> DMatrix<f64> {
        let mut columns = DMatrix::zeros(self.space.continuous, count);
        for &(row, whole, value) in self.coupling.iter().filter(|entry| (start..start + count).contains(&entry.1)) {
            columns[(row, whole - start)] = value;
        }
        self.factor.solve_in_place(MatMut::from_column_major_slice_mut(
            columns.as_mut_slice(),
            self.space.continuous,
            count,
        ));
        let mut relief = DMatrix::zeros(self.space.dimension - self.space.continuous, count);
        for (column, mut relief) in columns.column_iter().zip(relief.column_iter_mut()) {
            self.coupling.iter().for_each(|&(row, whole, value)| relief[whole] += value * column[row]);
        }
        relief
    }

    /// The response to `forces` while the whole unknowns are held.
    pub fn solve_held(&self, forces: &DVector<f64>) -> DVector<f64> {
        let (n, mut response) = (self.space.continuous, forces.clone());
        let (continuous, whole) = response.as_mut_slice().split_at_mut(n);
        self.factor.solve_in_place(MatMut::from_column_major_slice_mut(continuous, n, 1));
        whole.fill(0.0);
        response
    }

    /// The response of all unknowns to `forces`.
    pub fn solve(&self, forces: &DVector<f64>) -> DVector<f64> {
        let held = self.solve_held(forces);
        let mut remaining = forces.rows_range(self.space.continuous..).into_owned();
        self.coupling.iter().for_each(|&(row, whole, value)| remaining[whole] -= value * held[row]);
        held + self.follow(&(&self.compliance * remaining))
    }

    /// The change of all unknowns that costs least, given the change of the whole ones.
    pub fn follow(&self, change: &DVector<f64>) -> DVector<f64> {
        let mut forces = DVector::zeros(self.space.dimension);
        self.coupling.iter().for_each(|&(row, whole, value)| forces[row] -= value * change[whole]);
        let mut all = self.solve_held(&forces);
        all.rows_range_mut(self.space.continuous..).copy_from(change);
        all
    }
}

/// The Dirichlet energy of one coordinate on a tet, as a quadratic form in its corners' values.
pub(super) fn stiffness(tet: &Chart) -> Matrix4<f64> {
    let normals: [Vector3<f64>; 4] = inward_normals(tet);
    let volume = volume(tet).abs().max(LEAST_VOLUME * longest_edge(tet).powi(3)).max(f64::MIN_POSITIVE);
    Matrix4::from_fn(|a, b| normals[a].dot(&normals[b]) / (36.0 * volume))
}

fn sparse(rows: usize, columns: usize, entries: Vec<Triplet<u32, u32, f64>>) -> Result<Sparse, CubeCoverError> {
    Sparse::try_new_from_triplets(rows, columns, &entries).map_err(|_| CubeCoverError::TooLarge)
}

/// `Pᵀ (L ⊗ I) P`, where `L` is the Laplacian of the sectors and `P` gives their coordinates.
fn hessian(space: &Space, stiffnesses: impl Iterator<Item = Matrix4<f64>>) -> Result<Sparse, CubeCoverError> {
    let per_tet = space.sectors.iter().zip(stiffnesses).flat_map(|(sectors, stiffness)| {
        (0..16).map(move |k| Triplet::new(sectors[k % 4], sectors[k / 4], stiffness[k]))
    });
    let laplacian = sparse(space.sector_count, space.sector_count, per_tet.collect())?;
    let per_axis = laplacian.triplet_iter().flat_map(|Triplet { row, col, val }| {
        (0..3).map(move |axis| Triplet::new(3 * row as u32 + axis, 3 * col as u32 + axis, *val))
    });
    let (rows, columns) = (3 * space.sector_count, space.dimension);
    let laplacian = sparse(rows, rows, per_axis.collect())?;
    let forward = sparse(rows, columns, space.entries.iter().map(|&(i, j, x)| Triplet::new(i, j, x)).collect())?;
    let backward = sparse(columns, rows, space.entries.iter().map(|&(i, j, x)| Triplet::new(j, i, x)).collect())?;
    let product = |a: &Sparse, b: &Sparse| {
        sparse_sparse_matmul(a.as_ref(), b.as_ref(), 1.0, Par::Seq).map_err(|_| CubeCoverError::TooLarge)
    };
    product(&backward, &product(&laplacian, &forward)?)
}
