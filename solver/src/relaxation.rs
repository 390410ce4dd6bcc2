//! The linear relaxation, kept warm in HiGHS while rows, secants and bounds change.
//!
//! Each cost is replaced by the upper envelope of some of its secants, and each segment of that envelope
//! is a column. So the basis is only as large as the problem has rows. Secants are added until the
//! envelope is exact at the solution.

use highs::{Col, ColProblem, HighsModelStatus, Model, Sense};

use crate::SolveError;
use crate::problem::{Problem, Variable};
use crate::threads::run_serially;

/// Values this near an integer count as that integer.
const INTEGER_TOLERANCE: f64 = 1e-6;

/// The least and the greatest value that a variable may take.
pub(crate) type Range = [f64; 2];

/// An optimum of the relaxation.
pub(crate) struct Relaxed {
    pub values: Vec<f64>,
    pub cost: f64,
    /// The dual value of each row.
    pub prices: Vec<f64>,
}

#[derive(Default)]
pub(crate) struct Relaxation {
    model: Option<Model>,
    envelopes: Vec<Envelope>,
    rows: usize,
}

/// A variable as `base` plus the columns of its segments.
struct Envelope {
    variable: Variable,
    /// The best value without rows. The secants on both sides of it are always there.
    base: i64,
    range: Range,
    /// Ordered by their secants.
    segments: Vec<Segment>,
    factors: Vec<(highs::Row, f64)>,
}

struct Segment {
    /// The secant runs from this integer to the next.
    secant: i64,
    column: Col,
    bounds: Range,
}

impl Relaxation {
    /// The optimum with each variable in its range, if there is one. `problem` may have grown since the last call.
    pub fn solve(&mut self, problem: &Problem, ranges: &[Range]) -> Result<Option<Relaxed>, SolveError> {
        // If HiGHS fails, the model is lost, and what is left behind must be an empty relaxation.
        let mut this = std::mem::take(self);
        let mut model = this.model.take().unwrap_or_else(empty_model);
        this.catch_up(&mut model, problem);
        for (envelope, &range) in this.envelopes.iter_mut().zip(ranges) {
            envelope.restrict(&mut model, range);
        }
        let relaxed = loop {
            let solved = model.try_solve().map_err(SolveError::highs)?;
            let (status, solution) = (solved.status(), solved.get_solution());
            model = solved.into();
            match status {
                HighsModelStatus::Optimal => {}
                HighsModelStatus::Infeasible | HighsModelStatus::UnboundedOrInfeasible => break None,
                _ => return Err(SolveError::highs(status)),
            }
            let values: Vec<_> = this.envelopes.iter().map(|envelope| envelope.value(&solution)).collect();
            let mut exact = true;
            for (envelope, &value) in this.envelopes.iter_mut().zip(&values) {
                if !envelope.is_exact_at(value) {
                    envelope.refine_around(&mut model, value.floor() as i64);
                    exact = false;
                }
            }
            if exact {
                let cost = problem.variables.iter().zip(&values).map(|(v, &value)| v.relaxed_cost(value)).sum();
                break Some(Relaxed { values, cost, prices: solution.dual_rows().to_vec() });
            }
        };
        *self = Self { model: Some(model), ..this };
        Ok(relaxed)
    }

    /// Passes the new rows to HiGHS, and then the new variables: by columns is the cheaper way.
    fn catch_up(&mut self, model: &mut Model, problem: &Problem) {
        let known = self.envelopes.len();
        self.envelopes.extend(problem.variables[known..].iter().map(|&variable| Envelope::new(variable)));
        for row in &problem.rows[self.rows..] {
            let least = -row.excess(|variable| self.envelopes[variable].base) as f64;
            let entries = row.terms.iter().flat_map(|&(variable, factor)| {
                self.envelopes[variable].segments.iter().map(move |segment| (segment.column, factor as f64))
            });
            let added = model.add_row(least..=if row.is_equation { least } else { f64::INFINITY }, entries);
            for &(variable, factor) in &row.terms {
                self.envelopes[variable].factors.push((added, factor as f64));
            }
        }
        self.rows = problem.rows.len();
        for envelope in &mut self.envelopes[known..] {
            envelope.refine_around(model, envelope.base);
        }
    }
}

fn empty_model() -> Model {
    let mut model = ColProblem::new().optimise(Sense::Minimise);
    run_serially(&mut model);
    model.set_option("presolve", "off");
    // The matrix holds small integers, which scaling would only spoil.
    model.set_option("simplex_scale_strategy", 0);
    model
}

impl Envelope {
    fn new(variable: Variable) -> Self {
        let range = [variable.least as f64, f64::INFINITY];
        Self { variable, base: variable.nearest(), range, segments: Vec::new(), factors: Vec::new() }
    }

    fn value(&self, solution: &highs::Solution) -> f64 {
        let offset: f64 = self.segments.iter().map(|segment| solution[segment.column]).sum();
        self.base as f64 + if (offset - offset.round()).abs() < INTEGER_TOLERANCE { offset.round() } else { offset }
    }

    fn is_exact_at(&self, value: f64) -> bool {
        self.segments.iter().any(|segment| (0.0..=1.0).contains(&(value - segment.secant as f64)))
    }

    /// Makes the envelope exact within two steps of `centre`.
    fn refine_around(&mut self, model: &mut Model, centre: i64) {
        for secant in (centre - 2).max(self.variable.least)..centre + 2 {
            if let Err(at) = self.segments.binary_search_by_key(&secant, |segment| segment.secant) {
                let bounds = if secant < self.base { [-1.0, 0.0] } else { [0.0, 1.0] };
                let factors = self.factors.iter().copied();
                let column = model.add_col(self.variable.slope(secant), bounds[0]..=bounds[1], factors);
                self.segments.insert(at, Segment { secant, column, bounds });
            }
        }
        self.update_bounds(model);
    }

    fn restrict(&mut self, model: &mut Model, range: Range) {
        if std::mem::replace(&mut self.range, range) != range {
            self.update_bounds(model);
        }
    }

    fn update_bounds(&mut self, model: &mut Model) {
        let mut start = f64::NEG_INFINITY;
        for at in 0..self.segments.len() {
            // Two secants of a parabola cross halfway between their midpoints.
            let crossing = |next: &Segment| (self.segments[at].secant + next.secant + 1) as f64 / 2.0;
            let end = self.segments.get(at + 1).map_or(f64::INFINITY, crossing);
            let bounds = self.range.map(|limit| limit.clamp(start, end) - (self.base as f64).clamp(start, end));
            if std::mem::replace(&mut self.segments[at].bounds, bounds) != bounds {
                model.change_column_bounds(self.segments[at].column, bounds[0]..=bounds[1]);
            }
            start = end;
        }
    }
}
