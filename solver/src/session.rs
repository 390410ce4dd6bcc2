//! One scale: independent problems that minimums extend and join.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use crate::branch::{self, Effort};
use crate::problem::{Answer, Problem, Row, Variable, collect_terms};
use crate::relaxation::Relaxation;
use crate::{Minimum, Program, Solution, SolveError};

/// A [`Program`] at one scale, which can be solved again as minimums are added.
pub struct Session<'a> {
    program: &'a Program,
    scale: f64,
    deadline: Option<Instant>,
    /// For each class of arcs, its part and its variable in that part.
    places: Vec<(usize, usize)>,
    /// A part that was joined to another stays behind empty.
    parts: Vec<Part>,
    minimums: HashSet<Row>,
    contradictory: bool,
}

/// Classes that rows link.
#[derive(Default)]
struct Part {
    classes: Vec<usize>,
    problem: Problem,
    relaxation: Relaxation,
    /// The last values found, with fewer rows perhaps. While they are valid, they are as good as they were.
    values: Vec<i64>,
    doubt: f64,
}

impl<'a> Session<'a> {
    pub(crate) fn new(program: &'a Program, scale: f64, min_arc: u32, time_limit: Option<Duration>) -> Self {
        let parts = program.classes.iter().enumerate().map(|(index, class)| {
            let target = scale * class.total_length / class.arcs;
            let variable = Variable { weight: class.arcs, target, least: min_arc.into() };
            let problem = Problem { variables: vec![variable], rows: Vec::new() };
            Part { classes: vec![index], problem, values: vec![variable.nearest()], ..Part::default() }
        });
        let mut session = Self {
            program,
            scale,
            deadline: time_limit.and_then(|limit| Instant::now().checked_add(limit)),
            places: (0..program.classes.len()).map(|class| (class, 0)).collect(),
            parts: parts.collect(),
            minimums: HashSet::new(),
            contradictory: false,
        };
        for terms in &program.equations {
            session.add(&Row { terms: terms.clone(), bound: 0, is_equation: true });
        }
        session
    }

    /// Makes all later solutions meet `minimum`.
    ///
    /// # Panics
    ///
    /// If it names an arc that the program does not have.
    pub fn require(&mut self, minimum: &Minimum) {
        let bound = i64::from(minimum.steps);
        let mut terms = collect_terms(minimum.arcs.iter().map(|&arc| (self.program.class_of[arc], 1)));
        match terms[..] {
            _ if bound == 0 => {}
            [] => self.contradictory = true,
            [(class, factor)] => {
                let (part, variable) = self.places[class];
                let least = &mut self.parts[part].problem.variables[variable].least;
                *least = (*least).max((bound + factor - 1) / factor);
            }
            _ => {
                // A factor above the bound admits no other integers, only more fractions.
                terms.iter_mut().for_each(|(_, factor)| *factor = bound.min(*factor));
                let row = Row { terms, bound, is_equation: false };
                if !self.minimums.contains(&row) {
                    self.add(&row);
                    self.minimums.insert(row);
                }
            }
        }
    }

    /// The best steps under the equations and all minimums so far.
    ///
    /// # Errors
    ///
    /// If there are none, or if they are too large. Running out of time is no error.
    pub fn solve(&mut self) -> Result<Solution, SolveError> {
        self.solve_with(Effort::Proof)
    }

    /// Good steps, from a short search that often proves them best. This suits a caller who may yet add minimums.
    ///
    /// # Errors
    ///
    /// As for [`Self::solve`].
    pub fn draft(&mut self) -> Result<Solution, SolveError> {
        self.solve_with(Effort::Draft)
    }

    fn solve_with(&mut self, effort: Effort) -> Result<Solution, SolveError> {
        let targets = self.program.lengths.iter().map(|length| self.scale * length);
        if !targets.clone().all(|target| target.abs() <= f64::from(u32::MAX)) {
            return Err(SolveError::OutOfRange);
        }
        if self.contradictory {
            return Err(SolveError::Infeasible);
        }
        self.parts.iter_mut().try_for_each(|part| part.solve(effort, self.deadline))?;

        let steps_of = |&class: &usize| {
            let (part, variable) = self.places[class];
            u32::try_from(self.parts[part].values[variable]).map_err(|_| SolveError::OutOfRange)
        };
        let steps = self.program.class_of.iter().map(steps_of).collect::<Result<Vec<_>, _>>()?;
        let objective = targets.zip(&steps).fold(0.0, |sum, (target, &n)| sum + (f64::from(n) - target).powi(2));
        let doubt: f64 = self.parts.iter().map(|part| part.doubt).sum();
        let optimal = doubt == 0.0;
        Ok(Solution { steps, objective, optimal, gap: if optimal { 0.0 } else { (doubt / objective).min(1.0) } })
    }

    /// Adds a row over classes. The largest part that it touches takes in the others, and so stays warm.
    fn add(&mut self, row: &Row) {
        let parts = row.terms.iter().map(|&(class, _)| self.places[class].0);
        let Some(host) = parts.max_by_key(|&part| self.parts[part].classes.len()) else { return };
        for &(class, _) in &row.terms {
            let guest = self.places[class].0;
            if guest != host {
                let (guest, offset) = (std::mem::take(&mut self.parts[guest]), self.parts[host].classes.len());
                for (variable, &class) in guest.classes.iter().enumerate() {
                    self.places[class] = (host, offset + variable);
                }
                self.parts[host].append(guest);
            }
        }
        let terms = collect_terms(row.terms.iter().map(|&(class, factor)| (self.places[class].1, factor)));
        self.parts[host].problem.rows.push(Row { terms, ..*row });
    }
}

impl Part {
    fn append(&mut self, mut other: Self) {
        for (variable, _) in other.problem.rows.iter_mut().flat_map(|row| &mut row.terms) {
            *variable += self.classes.len();
        }
        self.classes.extend(other.classes);
        self.problem.variables.extend(other.problem.variables);
        self.problem.rows.extend(other.problem.rows);
        self.values.extend(other.values);
        self.doubt += other.doubt;
    }

    fn solve(&mut self, effort: Effort, deadline: Option<Instant>) -> Result<(), SolveError> {
        let is_valid = self.problem.admits(&self.values);
        if is_valid && (self.doubt == 0.0 || effort == Effort::Draft) {
            return Ok(());
        }
        let nearest: Vec<_> = self.problem.variables.iter().map(Variable::nearest).collect();
        let answer = if self.problem.admits(&nearest) {
            Answer::optimal(nearest)
        } else {
            let known = is_valid.then(|| self.values.clone());
            branch::solve(&self.problem, &mut self.relaxation, known, effort, deadline)?
        };
        (self.values, self.doubt) = (answer.values, answer.doubt);
        Ok(())
    }
}
