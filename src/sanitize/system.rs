//! The linear constraints of a seamless, aligned map (Eq. 7 and 8), solved over the integers.

use super::basis::{Basis, Form};
use super::{Atlas, Tie};
use crate::geometry::{Direction, Partition};

/// The ranks of the variables. Planes stay free where they can, so that an error in one moves no other.
const LOOSE: u8 = 0;
const SHIFT: u8 = 1;
const PLANE: u8 = 2;

/// The variables are the classes of tied coordinates, followed by three for each sheet's shift.
pub(crate) struct System {
    /// The variable of each coordinate of each sector.
    pub variables: Vec<u32>,
    /// The first coordinate in each class.
    firsts: Vec<u32>,
    pub basis: Basis,
}

impl System {
    pub fn new(atlas: &Atlas, required: &[Tie], incidental: impl Iterator<Item = Tie>) -> Self {
        let coordinates = |Tie { edge, axis }: Tie| {
            edge.corners.map(|corner| 3 * atlas.sectors[edge.tet][usize::from(corner)] + axis as u32)
        };
        let mut classes = Partition::new(3 * atlas.origins.len());
        required.iter().copied().chain(incidental).map(coordinates).for_each(|[a, b]| {
            classes.join(a, b);
        });
        let (variables, firsts) = classes.into_classes();

        let mut ranks = vec![LOOSE; firsts.len()];
        required.iter().for_each(|&tie| ranks[variables[coordinates(tie)[0] as usize] as usize] = PLANE);
        ranks.resize(firsts.len() + 3 * atlas.sheets.len(), SHIFT);
        let basis = Basis::new(ranks, seams(atlas, &variables, firsts.len()).map(Form::from_iter));
        Self { variables, firsts, basis }
    }

    /// Removes the freedom to translate each connected part, by setting one coordinate along each axis
    /// to zero. That is a plane's if there is one, so no map with whole planes is lost.
    pub fn pin(&mut self, atlas: &Atlas) {
        let mut is_plane = vec![false; self.basis.len()];
        self.basis.ranked().for_each(|variable| is_plane[variable] = true);
        for part in atlas.parts() {
            for axis in 0..3 {
                let variable = |sector: usize| self.variables[3 * sector + axis];
                let plane = part.clone().map(variable).find(|&variable| is_plane[variable as usize]);
                self.basis.impose(Form::from_iter([(plane.unwrap_or(variable(part.start)), 1)]));
            }
        }
    }

    /// The values of the variables that agree best with these `positions` of the sectors.
    pub fn estimate(&self, atlas: &Atlas, positions: &[[f64; 3]]) -> Vec<f64> {
        let coordinates = positions.as_flattened();
        let mut means: Vec<_> = self.firsts.iter().map(|&first| Mean::of(coordinates[first as usize])).collect();
        self.variables.iter().zip(coordinates).for_each(|(&variable, &value)| means[variable as usize].add(value));
        let mut values: Vec<_> = means.iter().map(Mean::value).collect();

        let mut shifts = vec![None; 3 * atlas.sheets.len()];
        for [(shift, _), (from, sign), (to, _)] in seams(atlas, &self.variables, values.len()) {
            let value = values[to as usize] - sign as f64 * values[from as usize];
            shifts[shift as usize - values.len()].get_or_insert(Mean::of(value)).add(value);
        }
        values.extend(shifts.iter().flatten().map(Mean::value));
        values
    }
}

/// Three equations a pair: shift + rotated position − position on the other side = 0.
fn seams<'a>(atlas: &'a Atlas, variables: &'a [u32], classes: usize) -> impl Iterator<Item = [(u32, i64); 3]> + 'a {
    atlas.pairs.iter().flat_map(move |pair| {
        let [from, to] = pair.sectors.map(|sector| &variables[3 * sector as usize..]);
        (0..3).map(move |axis| {
            let image = atlas.sheets[pair.sheet as usize].turn(Direction::new(axis, true));
            let shift = (classes + image.axis()) as u32 + 3 * pair.sheet;
            [(shift, 1), (from[axis], if image.is_positive() { 1 } else { -1 }), (to[image.axis()], -1)]
        })
    })
}

/// A mean that is exact where all samples are equal.
#[derive(Clone, Copy)]
struct Mean {
    base: f64,
    excess: f64,
    count: f64,
}

impl Mean {
    fn of(base: f64) -> Self {
        Self { base, excess: 0.0, count: 0.0 }
    }

    fn add(&mut self, sample: f64) {
        self.excess += sample - self.base;
        self.count += 1.0;
    }

    fn value(&self) -> f64 {
        self.base + self.excess / self.count
    }
}
