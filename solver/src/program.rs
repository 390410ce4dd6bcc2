//! The part of the work that does not depend on the scale.

use std::collections::HashMap;
use std::time::Duration;

use crate::elimination::Echelon;
use crate::problem::{Terms, collect_terms};
use crate::{Equation, Session};

/// Arcs and the equations between them, simplified once for use at many scales.
#[derive(Clone, Debug)]
pub struct Program {
    pub(crate) lengths: Vec<f64>,
    /// For each arc, its class: the arcs that the equations force equal to it.
    pub(crate) class_of: Vec<usize>,
    pub(crate) classes: Vec<Class>,
    /// Independent sums of classes that must vanish.
    pub(crate) equations: Vec<Terms>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Class {
    pub arcs: f64,
    pub total_length: f64,
}

impl Program {
    /// Merges the arcs that `equations` force equal, and drops the equations that follow from others.
    ///
    /// # Panics
    ///
    /// If an equation names an arc that `lengths` does not have.
    pub fn new(lengths: &[f64], equations: &[Equation]) -> Self {
        let (plain, sums): (Vec<_>, Vec<_>) = equations.iter().partition(|e| e.left.len() == 1 && e.right.len() == 1);
        let mut class_of = connect(lengths.len(), plain.iter().map(|e| [e.left[0], e.right[0]]));

        let (_, echelon) = independent(&sums, &class_of);
        let values = echelon.generic_solution();
        class_of = number(class_of.iter().map(|&class| values[class]));
        let (equations, _) = independent(&sums, &class_of);

        let mut classes = vec![Class::default(); count(&class_of)];
        for (&class, length) in class_of.iter().zip(lengths) {
            classes[class].arcs += 1.0;
            classes[class].total_length += length;
        }
        Self { lengths: lengths.to_vec(), class_of, classes, equations }
    }

    /// Starts to look for steps of at least `min_arc` that are near `scale` times the lengths.
    ///
    /// The time limit runs from now and covers all solves of the session. Past it, a solve stops at its
    /// first valid solution.
    pub fn session(&self, scale: f64, min_arc: u32, time_limit: Option<Duration>) -> Session<'_> {
        Session::new(self, scale, min_arc, time_limit)
    }
}

/// A basis of the equations in terms of classes, which prefers short ones.
fn independent(equations: &[&Equation], class_of: &[usize]) -> (Vec<Terms>, Echelon) {
    let in_classes = |equation: &&Equation| {
        let left = equation.left.iter().map(|&arc| (class_of[arc], 1));
        collect_terms(left.chain(equation.right.iter().map(|&arc| (class_of[arc], -1))))
    };
    let mut rows: Vec<_> = equations.iter().map(in_classes).collect();
    rows.sort_unstable_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    rows.dedup();
    let mut echelon = Echelon::new(count(class_of));
    rows.retain(|row| echelon.add(row));
    (rows, echelon)
}

/// The number of each item's connected component.
fn connect(items: usize, pairs: impl Iterator<Item = [usize; 2]>) -> Vec<usize> {
    let mut neighbours = vec![Vec::new(); items];
    for [a, b] in pairs {
        neighbours[a].push(b);
        neighbours[b].push(a);
    }
    let mut firsts = vec![None; items];
    for first in 0..items {
        let mut waiting = vec![first];
        while let Some(item) = waiting.pop() {
            firsts[item].get_or_insert(first as u64);
            waiting.append(&mut neighbours[item]);
        }
    }
    number(firsts.into_iter().flatten())
}

/// Numbers the distinct keys in the order in which they appear.
fn number(keys: impl Iterator<Item = u64>) -> Vec<usize> {
    let mut numbers = HashMap::new();
    keys.map(|key| {
        let next = numbers.len();
        *numbers.entry(key).or_insert(next)
    })
    .collect()
}

fn count(class_of: &[usize]) -> usize {
    class_of.iter().max().map_or(0, |last| last + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arcs_merge_if_only_several_equations_together_force_it() {
        let equation = |left: &[usize], right: &[usize]| Equation { left: left.to_vec(), right: right.to_vec() };
        let equations = [equation(&[0], &[1, 2]), equation(&[3], &[2, 4]), equation(&[4, 4, 0], &[1, 1, 0])];
        let program = Program::new(&[3.0, 1.0, 2.0, 3.0, 1.0], &equations);
        assert_eq!(program.class_of, [0, 1, 2, 0, 1]);
        assert_eq!(program.equations, [[(0, 1), (1, -1), (2, -1)]]);
    }
}
