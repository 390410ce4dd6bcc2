//! The linear space of all seamless, aligned maps with given rotations and alignments.

use nalgebra::DVector;
use rayon::prelude::*;

use crate::geometry::{IdVec, Vector};
use crate::sanitize::chart::Chart;
use crate::sanitize::{Atlas, System, TetId, Tie};

/// Maps, each given by a vector of independent unknowns. The continuous unknowns come first. If the
/// others are whole, so are all shifts and planes: the map is then an integer-grid map.
pub(crate) struct Space {
    pub sectors: IdVec<TetId, [u32; 4]>,
    pub sector_count: usize,
    /// The matrix from the unknowns to the sectors' coordinates, as rows, columns and values.
    pub entries: Vec<(u32, u32, f64)>,
    pub continuous: usize,
    pub dimension: usize,
    /// The system's variable for each unknown.
    variables: Vec<usize>,
}

impl Space {
    /// The maps that cannot be translated, so that a fit has one solution.
    pub fn pinned(atlas: &Atlas, ties: &[Tie]) -> Self {
        let mut system = System::new(atlas, ties, std::iter::empty());
        system.pin(atlas);
        Self::new(atlas, &system)
    }

    /// All maps, and the unknowns of the one that `charts` nearly are.
    pub fn around(atlas: &Atlas, ties: &[Tie], charts: &[Chart]) -> (Self, DVector<f64>) {
        let system = System::new(atlas, ties, std::iter::empty());
        let mut values = system.estimate(atlas, &atlas.place(charts));
        system.basis.extend(&mut values);
        let space = Self::new(atlas, &system);
        let unknowns = DVector::from_iterator(space.dimension, space.variables.iter().map(|&it| values[it]));
        (space, unknowns)
    }

    fn new(atlas: &Atlas, system: &System) -> Self {
        let (basis, forms) = (&system.basis, system.basis.forms());
        let mut is_whole = vec![false; basis.len()];
        basis
            .ranked()
            .flat_map(|variable| forms[variable].terms())
            .for_each(|(free, _)| is_whole[free as usize] = true);
        let free = (0..basis.len()).filter(|&variable| basis.is_free(variable as u32));
        let (whole, mut variables): (Vec<_>, Vec<_>) = free.partition(|&variable| is_whole[variable]);
        let continuous = variables.len();
        variables.extend(whole);
        let mut columns = vec![0; basis.len()];
        variables.iter().zip(0..).for_each(|(&variable, column)| columns[variable] = column);

        let mut entries = Vec::new();
        for (&variable, row) in system.variables.iter().zip(0..) {
            entries.extend(forms[variable as usize].terms().map(|(free, k)| (row, columns[free as usize], k as f64)));
        }
        let (sectors, sector_count) = (atlas.sectors.clone(), atlas.origins.len());
        Self { sectors, sector_count, entries, continuous, dimension: variables.len(), variables }
    }

    /// The position of each sector.
    pub fn positions(&self, unknowns: &DVector<f64>) -> Vec<[f64; 3]> {
        let mut positions = vec![[0.0; 3]; self.sector_count];
        for &(row, column, value) in &self.entries {
            positions.as_flattened_mut()[row as usize] += value * unknowns[column as usize];
        }
        positions
    }

    pub fn charts(&self, unknowns: &DVector<f64>) -> Vec<Chart> {
        let positions = self.positions(unknowns);
        self.sectors.par_iter().map(|sectors| sectors.map(|sector| positions[sector as usize])).collect()
    }

    /// A gradient by the unknowns, from the gradient by the corners of each tet.
    pub fn pull_back(&self, by_corner: impl Iterator<Item = [Vector; 4]>) -> DVector<f64> {
        let mut by_sector = vec![Vector::zeros(); self.sector_count];
        for (sectors, gradients) in self.sectors.iter().zip(by_corner) {
            sectors.iter().zip(gradients).for_each(|(&sector, gradient)| by_sector[sector as usize] += gradient);
        }
        let mut gradient = DVector::zeros(self.dimension);
        for &(row, column, value) in &self.entries {
            gradient[column as usize] += value * by_sector[row as usize / 3][row as usize % 3];
        }
        gradient
    }
}
