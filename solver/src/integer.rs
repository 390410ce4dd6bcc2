//! The integer solver of HiGHS, for what the short branch and bound leaves open.

use std::ops::RangeInclusive;
use std::time::Instant;

use good_lp::{Expression, ProblemVariables, SolverModel, variable};
use highs::{HighsModelStatus, HighsSolutionStatus, SolvedModel};

use crate::SolveError;
use crate::problem::{Answer, COST_TOLERANCE, Problem, Variable};
use crate::relaxation::Relaxed;
use crate::threads::run_serially;

/// The first solution that HiGHS finds just above the relaxed one, however long that takes.
pub(crate) fn any_solution(problem: &Problem, root: &Relaxed) -> Result<Vec<i64>, SolveError> {
    let mut statement = Statement::new(root.values.iter().map(|value| value.floor() as i64).collect());
    statement.objective = statement.offsets.iter().sum();
    let solved = statement.solve(problem, |model| model.set_option("mip_max_improving_sols", 1))?;
    solved.values.ok_or_else(|| SolveError::highs(solved.model.status()))
}

/// The optimum, or the best that is found by the deadline, given one solution.
pub(crate) fn improve(problem: &Problem, root: &Relaxed, known: Vec<i64>, deadline: Option<Instant>) -> Answer {
    let seconds = deadline.map_or(f64::INFINITY, |end| end.saturating_duration_since(Instant::now()).as_secs_f64());
    if seconds == 0.0 {
        return Answer::bounded(problem, known, root.cost);
    }
    let windows = windows(problem, root, problem.cost(&known));
    let mut statement = Statement::new(windows.iter().map(|window| *window.start()).collect());
    let mut start: Vec<_> = known.iter().zip(&statement.base).map(|(value, base)| (value - base) as f64).collect();
    for (index, window) in windows.iter().enumerate() {
        let secants = *window.start()..*window.end();
        start.extend(secants.clone().map(|secant| f64::from(secant < known[index])));
        statement.add_steps(index, secants.map(|secant| problem.variables[index].slope(secant)));
    }
    let base_cost = problem.cost(&statement.base);
    let solved = statement.solve(problem, |model| {
        model.set_option("time_limit", seconds);
        // The start is nearly optimal as a rule, and the tree small. The work is in raising the bound at the root.
        for heuristic in ["rins", "rens", "feasibility_jump", "root_reduced_cost"] {
            model.set_option(format!("mip_heuristic_run_{heuristic}"), false);
        }
        model.set_option("mip_pscost_minreliable", 0);
        // With a large pool, HiGHS goes on making cuts long after they have closed most of the gap.
        model.set_option("mip_pool_soft_limit", 1);
        model.set_option("mip_pool_age_limit", 0);
        model.set_option("mip_allow_cut_separation_at_nodes", false);
        model.set_solution(Some(&start), None, None, None);
    });
    let Ok(Solved { model, values }) = solved else { return Answer::bounded(problem, known, root.cost) };
    let bound = base_cost + model.double_info_value(c"mip_dual_bound").unwrap_or(f64::NEG_INFINITY);
    conclude(problem, root.cost, known, model.status(), values, bound)
}

/// The better of `known` and what HiGHS `found`, whatever its status. Its proof counts only with a solution that
/// we accept, and its `bound` only if it ran out of time. Otherwise `root_cost` is all that is proved.
pub(crate) fn conclude(
    problem: &Problem,
    root_cost: f64,
    known: Vec<i64>,
    status: HighsModelStatus,
    found: Option<Vec<i64>>,
    bound: f64,
) -> Answer {
    let known_cost = problem.cost(&known);
    // HiGHS works to a feasibility tolerance of 1e-6, so its optimum may cost that much more.
    let found = found.filter(|values| problem.cost(values) <= known_cost + 1e-6 * (1.0 + known_cost));
    let is_proved = status == HighsModelStatus::Optimal && found.is_some();
    let best = found.filter(|values| problem.cost(values) < known_cost).unwrap_or(known);
    match status {
        _ if is_proved => Answer::optimal(best),
        HighsModelStatus::ReachedTimeLimit => Answer::bounded(problem, best, root_cost.max(bound)),
        _ => Answer::bounded(problem, best, root_cost),
    }
}

/// The values that each variable can take in a solution that costs at most `limit`.
///
/// With the rows priced into the objective, the variables are independent. Their least costs add up to a
/// lower bound, and none can exceed its own by more than the distance from that bound to `limit`.
fn windows(problem: &Problem, root: &Relaxed, limit: f64) -> Vec<RangeInclusive<i64>> {
    let mut priced = problem.variables.clone();
    let prices = Vec::from_iter(
        problem.rows.iter().zip(&root.prices).map(|(row, &price)| if row.is_equation { price } else { price.max(0.0) }),
    );
    for (row, price) in problem.rows.iter().zip(&prices) {
        for &(index, factor) in &row.terms {
            priced[index].target += price * factor as f64 / (2.0 * priced[index].weight);
        }
    }
    let best: Vec<_> = priced.iter().map(Variable::nearest).collect();
    let refund: f64 = problem.rows.iter().zip(&prices).map(|(row, p)| p * row.excess(|i| best[i]) as f64).sum();
    // The margin covers the rounding of targets as large as 2³².
    let slack = (limit - (problem.cost(&best) - refund)).max(0.0) + 1e-3;
    let window = |(variable, &best): (&Variable, &i64)| {
        let reach = ((variable.cost(best) + slack) / variable.weight).sqrt();
        variable.least.max((variable.target - reach).ceil() as i64)..=(variable.target + reach).floor() as i64
    };
    priced.iter().zip(&best).map(window).collect()
}

/// A problem stated in offsets from `base`, which are the first columns.
struct Statement {
    base: Vec<i64>,
    columns: ProblemVariables,
    offsets: Vec<good_lp::Variable>,
    objective: Expression,
    constraints: Vec<good_lp::Constraint>,
}

struct Solved {
    model: SolvedModel,
    values: Option<Vec<i64>>,
}

impl Statement {
    fn new(base: Vec<i64>) -> Self {
        let mut columns = ProblemVariables::new();
        let offsets = columns.add_vector(variable().integer().min(0), base.len());
        Self { base, columns, offsets, objective: Expression::default(), constraints: Vec::new() }
    }

    /// Makes an offset a sum of unit steps. Their costs rise, so they are taken in order.
    fn add_steps(&mut self, index: usize, costs: impl Iterator<Item = f64>) {
        let mut sum = Expression::default();
        for cost in costs {
            let step = self.columns.add(variable().clamp(0, 1));
            self.objective.add_mul(cost, step);
            sum += step;
        }
        self.constraints.push(sum.eq(self.offsets[index]));
    }

    fn solve(mut self, problem: &Problem, configure: impl FnOnce(&mut highs::Model)) -> Result<Solved, SolveError> {
        for row in &problem.rows {
            let sum: Expression = row.terms.iter().map(|&(index, factor)| factor as f64 * self.offsets[index]).sum();
            let least = -row.excess(|index| self.base[index]) as f64;
            self.constraints.push(if row.is_equation { sum.eq(least) } else { sum.geq(least) });
        }
        let stated = self.columns.minimise(self.objective).using(good_lp::highs).with_all(self.constraints);
        let mut model = stated.try_into_inner().map_err(SolveError::highs)?;
        run_serially(&mut model);
        model.set_option("mip_rel_gap", 0.0);
        model.set_option("mip_abs_gap", COST_TOLERANCE);
        configure(&mut model);

        let model = model.try_solve().map_err(SolveError::highs)?;
        let solution = model.get_solution();
        let values = Vec::from_iter(self.base.iter().zip(solution.columns()).map(|(b, x)| b + x.round() as i64));
        let found = model.primal_solution_status() == HighsSolutionStatus::Feasible && problem.admits(&values);
        Ok(Solved { model, values: found.then_some(values) })
    }
}
