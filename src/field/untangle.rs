//! Removes inverted tets from a map, within its space.
//!
//! The energy is a distortion with a barrier on each tet's determinant, made finite for inverted tets as in
//! Garanzha et al., *Foldover-free maps in 50 lines of code* (2021), and then stiffened. Most tangles are small,
//! so only a few rings of vertices round them move at first.

use std::ops::Range;

use nalgebra::{DVector, Matrix3};

use super::space::Space;
use crate::geometry::{Barrier, Vector, minimize};
use crate::sanitize::chart::{Chart, spokes, volume};

/// The barrier's softness at first, and the factor by which it falls from stage to stage.
const SOFTNESS: f64 = 0.2;
const STIFFENING: f64 = 0.4;
const STAGES: i32 = 9;
const STEPS_PER_STAGE: usize = 30;

/// A tet counts as flat below this share of the volume that it should have.
const LEAST_SHARE: f64 = 1e-6;
/// No tet is asked to be thinner than this share of its length.
const LEAST_THICKNESS: f64 = 0.1;

/// Multiplies by the inverse of a fit's Hessian. Unknowns on which it is zero stay as they are.
pub(crate) type Solve<'a> = &'a dyn Fn(&DVector<f64>) -> DVector<f64>;

/// A map on its way to having no inverted tet.
pub(crate) struct Untangler<'a> {
    pub space: &'a Space,
    /// The shape that each tet should have.
    pub targets: &'a [Chart],
    pub unknowns: DVector<f64>,
    /// How many more times the energy of a tet may be evaluated.
    pub effort: usize,
}

/// The tets of `charts` that are inverted or flat, judged by their `targets`.
pub(crate) fn inverted(charts: &[Chart], targets: &[Chart]) -> Vec<usize> {
    let is_valid = |tet: usize| {
        let wanted = spokes(&targets[tet]).iter().map(Vector::norm).product::<f64>() * 1e-6;
        volume(&charts[tet]) > LEAST_SHARE * volume(&targets[tet]).abs().max(wanted)
    };
    (0..charts.len()).filter(|&tet| !is_valid(tet)).collect()
}

impl Untangler<'_> {
    pub fn inverted(&self) -> Vec<usize> {
        inverted(&self.space.charts(&self.unknowns), self.targets)
    }

    /// Moves the continuous unknowns within so many `rings` of an inverted tet. Tells whether none is left.
    pub fn locally(&mut self, rings: usize) -> bool {
        let mut stages = 0..STAGES;
        loop {
            let inverted = self.inverted();
            if inverted.is_empty() || stages.is_empty() || self.effort == 0 {
                return inverted.is_empty();
            }
            // Once most tangles are gone, it pays to choose the unknowns again.
            self.descend(&self.near(&inverted, rings), None, &mut stages, inverted.len() / 3);
        }
    }

    /// Moves all unknowns. Tells whether no inverted tet is left.
    pub fn globally(&mut self, solve: Solve) -> bool {
        if !self.inverted().is_empty() {
            self.descend(&vec![true; self.space.dimension], Some(solve), &mut (0..STAGES), 0);
        }
        self.inverted().is_empty()
    }

    /// For each unknown, whether it is a continuous one within so many `rings` of these `tets`.
    fn near(&self, tets: &[usize], rings: usize) -> Vec<bool> {
        let space = self.space;
        let mut is_near = vec![false; space.sector_count];
        tets.iter().flat_map(|&tet| (*space.sectors)[tet]).for_each(|sector| is_near[sector as usize] = true);
        let mut moves = vec![false; space.dimension];
        for ring in 0..=rings {
            for &(row, column, _) in &space.entries {
                moves[column as usize] |= is_near[row as usize / 3] && (column as usize) < space.continuous;
            }
            if ring < rings {
                // This reaches across the cut, where two sectors have the same unknowns.
                space.entries.iter().for_each(|&(row, column, _)| is_near[row as usize / 3] |= moves[column as usize]);
                let tets: Vec<_> = space.sectors.iter().filter(|it| it.iter().any(|&s| is_near[s as usize])).collect();
                tets.into_iter().flatten().for_each(|&sector| is_near[sector as usize] = true);
            }
        }
        moves
    }

    /// Goes through the `stages` until at most `enough` tets are inverted.
    fn descend(&mut self, moves: &[bool], solve: Option<Solve>, stages: &mut Range<i32>, enough: usize) {
        let problem = Problem::new(self, moves, solve.is_some());
        let diagonal = problem.diagonal();
        let precondition = |values: &mut [f64]| match solve {
            Some(solve) => values.copy_from_slice(solve(&DVector::from_column_slice(values)).as_slice()),
            None => values.iter_mut().zip(&diagonal).for_each(|(value, stiffness)| *value /= stiffness),
        };
        let mut offsets = vec![0.0; problem.columns.len()];
        for stage in stages {
            let softness = SOFTNESS * STIFFENING.powi(stage);
            let steps = STEPS_PER_STAGE.min(self.effort.div_ceil(problem.tets.len().max(1)));
            minimize(&mut offsets, steps, precondition, |offsets, gradient| {
                self.effort = self.effort.saturating_sub(problem.tets.len());
                problem.energy(softness, offsets, gradient)
            });
            if problem.faults(&offsets) <= enough {
                break;
            }
        }
        problem.columns.iter().zip(offsets).for_each(|(&column, offset)| self.unknowns[column] += offset);
    }
}

/// The part of a map that some unknowns move, as a function of their offsets.
struct Problem {
    columns: Vec<usize>,
    /// As in [`Space`], with the places in `columns` and `positions`.
    entries: Vec<(usize, usize, f64)>,
    positions: Vec<Vector>,
    tets: Vec<([usize; 4], Rest)>,
}

/// The shape that a tet should have.
struct Rest {
    inverse: Matrix3<f64>,
    weight: f64,
}

impl Rest {
    /// A target that is inverted or thin is made a little thick. The weight is 1 unless it is to be `by_volume`.
    fn new(target: &Chart, by_volume: bool) -> Self {
        let mut edges = Matrix3::from_columns(&spokes(target));
        if edges.determinant() <= 0.1 * LEAST_THICKNESS * edges.norm().powi(3) {
            // The spokes of a regular tet.
            let regular = Matrix3::new(0.0, 1.0, 1.0, 1.0, 0.0, 1.0, 1.0, 1.0, 0.0);
            let mut svd = (edges * regular.try_inverse().unwrap_or_default()).svd(true, true);
            let least = LEAST_THICKNESS * svd.singular_values[0];
            svd.singular_values.apply(|value| *value = value.max(least));
            let sign = svd.u.zip(svd.v_t).map_or(1.0, |(u, v)| (u * v).determinant());
            svd.singular_values[2] *= sign;
            edges = svd.recompose().map_or(edges, |shape| shape * regular);
        }
        Self {
            inverse: edges.try_inverse().unwrap_or_default(),
            weight: if by_volume { edges.determinant() / 6.0 } else { 1.0 },
        }
    }
}

impl Problem {
    fn new(untangler: &Untangler, moves: &[bool], by_volume: bool) -> Self {
        let space = untangler.space;
        let columns: Vec<usize> = (0..moves.len()).filter(|&column| moves[column]).collect();
        let moving = || space.entries.iter().filter(|&&(_, column, _)| moves[column as usize]);
        let mut is_moved = vec![false; space.sector_count];
        moving().for_each(|&(row, ..)| is_moved[row as usize / 3] = true);

        let all = space.positions(&untangler.unknowns);
        let (mut places, mut positions) = (vec![None; all.len()], Vec::new());
        let mut place = |sector: u32| {
            *places[sector as usize].get_or_insert_with(|| {
                positions.push(Vector::from(all[sector as usize]));
                positions.len() - 1
            })
        };
        let touched =
            space.sectors.iter().zip(untangler.targets).filter(|(it, _)| it.iter().any(|&s| is_moved[s as usize]));
        let tets = touched.map(|(sectors, target)| (sectors.map(&mut place), Rest::new(target, by_volume))).collect();
        let entry = |&(row, column, value): &(u32, u32, f64)| {
            (3 * place(row / 3) + row as usize % 3, columns.partition_point(|&it| it < column as usize), value)
        };
        Self { entries: moving().map(entry).collect(), columns, positions, tets }
    }

    fn moved(&self, offsets: &[f64]) -> Vec<Vector> {
        let mut positions = self.positions.clone();
        self.entries.iter().for_each(|&(row, column, value)| positions[row / 3][row % 3] += value * offsets[column]);
        positions
    }

    /// That of the Dirichlet energy's Hessian.
    fn diagonal(&self) -> Vec<f64> {
        let mut by_sector = vec![0.0; self.positions.len()];
        for (sectors, Rest { inverse, weight }) in &self.tets {
            let gradients = [inverse.row_sum(), inverse.row(0).into(), inverse.row(1).into(), inverse.row(2).into()];
            sectors.iter().zip(gradients).for_each(|(&it, gradient)| by_sector[it] += weight * gradient.norm_squared());
        }
        let mut diagonal = vec![f64::MIN_POSITIVE; self.columns.len()];
        self.entries.iter().for_each(|&(row, column, value)| diagonal[column] += value * value * by_sector[row / 3]);
        diagonal
    }

    /// The number of tets that are not clearly positive.
    fn faults(&self, offsets: &[f64]) -> usize {
        let positions = self.moved(offsets);
        self.tets
            .iter()
            .filter(|(sectors, rest)| jacobian(&positions, sectors, rest).determinant() <= 100.0 * LEAST_SHARE)
            .count()
    }

    /// The sum over the tets of (s^1.5 + (1 + det²) / 4) / χ + ‖J − I‖², where s = ‖J‖² / 3 and χ is a positive stand-in
    /// for det. Without the last term, tets escape a fold by winding twice round an edge.
    fn energy(&self, softness: f64, offsets: &[f64], gradient: &mut [f64]) -> f64 {
        let positions = self.moved(offsets);
        let (mut total, mut by_sector) = (0.0, vec![Vector::zeros(); positions.len()]);
        for (sectors, rest) in &self.tets {
            let jacobian = jacobian(&positions, sectors, rest);
            let [a, b, c] = [0, 1, 2].map(|column| jacobian.column(column));
            let cofactors = Matrix3::from_columns(&[b.cross(&c), c.cross(&a), a.cross(&b)]);
            let (det, stretch) = (a.dot(&cofactors.column(0)), (jacobian.norm_squared() / 3.0).sqrt());
            let Barrier { value, root } = Barrier::new(det, softness);
            let (distortion, weight) = (stretch.powi(3) + (1.0 + det * det) / 4.0, rest.weight * value);
            let strain = jacobian - Matrix3::identity();
            total += weight * distortion + rest.weight * strain.norm_squared();
            let by_jacobian = weight * (stretch * jacobian + (det / 2.0 - distortion / root) * cofactors)
                + 2.0 * rest.weight * strain;
            let by_spoke = by_jacobian * rest.inverse.transpose();
            by_sector[sectors[0]] -= by_spoke.column_sum();
            (0..3).for_each(|spoke| by_sector[sectors[spoke + 1]] += by_spoke.column(spoke));
        }
        self.entries.iter().for_each(|&(row, column, value)| gradient[column] += value * by_sector[row / 3][row % 3]);
        total
    }
}

#[inline(always)]
fn jacobian(positions: &[Vector], &[a, b, c, d]: &[usize; 4], rest: &Rest) -> Matrix3<f64> {
    let origin = positions[a];
    Matrix3::from_columns(&[positions[b] - origin, positions[c] - origin, positions[d] - origin]) * rest.inverse
}
