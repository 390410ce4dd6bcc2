//! A short branch and bound on the warm relaxation. A node costs a small share of starting the integer solver.

use std::time::Instant;

use crate::problem::{Answer, COST_TOLERANCE, Problem};
use crate::relaxation::{Range, Relaxation, Relaxed};
use crate::{SolveError, integer};

/// Past this many nodes, the cuts and the presolve of the integer solver are likely to pay.
const MAX_NODES: usize = 50;
/// The search for a first solution may go on for longer, since the integer solver needs a good start.
const MAX_FIRST_NODES: usize = 1000;

/// How far a solve goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effort {
    /// To the end of the short search.
    Draft,
    /// To the proof, or the deadline.
    Proof,
}

/// `known` is a solution to start from.
pub(crate) fn solve(
    problem: &Problem,
    relaxation: &mut Relaxation,
    known: Option<Vec<i64>>,
    effort: Effort,
    deadline: Option<Instant>,
) -> Result<Answer, SolveError> {
    let mut ranges: Vec<_> = problem.variables.iter().map(|v| [v.least as f64, f64::INFINITY]).collect();
    let root = match (relaxation.solve(problem, &ranges), &known) {
        (Ok(Some(root)), _) => root,
        (_, Some(known)) => return Ok(Answer::bounded(problem, known.clone(), 0.0)),
        (failure, None) => return Err(failure.err().unwrap_or(SolveError::Infeasible)),
    };
    let best = known.map(|values| (problem.cost(&values), values));
    let mut search = Search { problem, relaxation, deadline, nodes: 0, best, complete: true };
    // What was found before HiGHS failed is still valid.
    search.complete &= search.explore(&root, &mut ranges).is_ok();
    let values = match search.best {
        Some((_, values)) if search.complete => return Ok(Answer::optimal(values)),
        Some((_, values)) => values,
        None => integer::any_solution(problem, &root)?,
    };
    match effort {
        Effort::Draft => Ok(Answer::bounded(problem, values, root.cost)),
        Effort::Proof => Ok(integer::improve(problem, &root, values, deadline)),
    }
}

struct Search<'a> {
    problem: &'a Problem,
    relaxation: &'a mut Relaxation,
    deadline: Option<Instant>,
    nodes: usize,
    /// With its cost.
    best: Option<(f64, Vec<i64>)>,
    /// Whether no branch was left out.
    complete: bool,
}

impl Search<'_> {
    /// Goes into the cheaper branch first, so that the first solution is a good one.
    fn explore(&mut self, node: &Relaxed, ranges: &mut [Range]) -> Result<(), SolveError> {
        let Some(variable) = self.branching_variable(node) else {
            let values: Vec<_> = node.values.iter().map(|&value| value as i64).collect();
            if !self.problem.admits(&values) {
                return Err(SolveError::highs("its solution breaks a constraint"));
            }
            self.best = Some((node.cost, values));
            return Ok(());
        };
        if self.is_exhausted() {
            self.complete = false;
            return Ok(());
        }
        self.nodes += 1;
        let (value, whole) = (node.values[variable], ranges[variable]);
        let mut children = Vec::new();
        for half in [[whole[0], value.floor()], [value.ceil(), whole[1]]] {
            ranges[variable] = half;
            children.extend(self.relaxation.solve(self.problem, ranges)?.map(|child| (half, child)));
        }
        children.sort_by(|a, b| a.1.cost.total_cmp(&b.1.cost));
        for (half, child) in children {
            if self.promises(&child) {
                ranges[variable] = half;
                self.explore(&child, ranges)?;
            }
        }
        ranges[variable] = whole;
        Ok(())
    }

    /// The fractional variable whose rounding matters most.
    fn branching_variable(&self, node: &Relaxed) -> Option<usize> {
        let stakes = self.problem.variables.iter().zip(&node.values).map(|(variable, value)| {
            let fraction = value - value.floor();
            variable.weight * fraction * (1.0 - fraction)
        });
        stakes.enumerate().filter(|&(_, stake)| stake > 0.0).max_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
    }

    fn promises(&self, node: &Relaxed) -> bool {
        self.best.as_ref().is_none_or(|&(cost, _)| node.cost < cost - COST_TOLERANCE)
    }

    fn is_exhausted(&self) -> bool {
        match self.best {
            Some(_) => self.nodes >= MAX_NODES || self.deadline.is_some_and(|end| Instant::now() >= end),
            None => self.nodes >= MAX_FIRST_NODES,
        }
    }
}
