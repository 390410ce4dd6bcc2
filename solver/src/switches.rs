//! Sets binary switches so that a sum of small tables of costs is least.

use good_lp::{Expression, ProblemVariables, SolverModel, variable};
use highs::HighsSolutionStatus;

use crate::threads::run_serially;

/// The search is bounded by a count, so that its result does not depend on the machine.
const MOST_NODES: i32 = 100;

/// A cost for each setting of a few switches.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Table {
    switches: Vec<usize>,
    costs: Vec<f64>,
}

impl Table {
    /// `cost` is asked for each setting of `switches`. An infinite cost forbids that setting.
    pub fn new(switches: Vec<usize>, mut cost: impl FnMut(&[bool]) -> f64) -> Self {
        let setting = |bits: usize| Vec::from_iter((0..switches.len()).map(|place| bits >> place & 1 == 1));
        Self { costs: (0..1 << switches.len()).map(|bits| cost(&setting(bits))).collect(), switches }
    }
}

/// The cheapest setting found of `count` switches, by a binary program. `None` if none is found.
///
/// Each table has a variable for each of its settings. They sum to 1, and those in which a switch is on sum to it.
pub fn cheapest_setting(count: usize, tables: &[Table]) -> Option<Vec<bool>> {
    let mut columns = ProblemVariables::new();
    let switches = columns.add_vector(variable().binary(), count);
    let (mut objective, mut constraints) = (Expression::default(), Vec::new());
    for table in tables {
        let allowed = table.costs.iter().enumerate().filter(|(_, cost)| cost.is_finite());
        let settings: Vec<_> = allowed.map(|(bits, &cost)| (bits, cost, columns.add(variable().min(0)))).collect();
        settings.iter().for_each(|&(_, cost, share)| objective.add_mul(cost, share));
        constraints.push(settings.iter().map(|setting| setting.2).sum::<Expression>().eq(1));
        for (place, &switch) in table.switches.iter().enumerate() {
            let on = settings.iter().filter(|setting| setting.0 >> place & 1 == 1);
            constraints.push(on.map(|setting| setting.2).sum::<Expression>().eq(switches[switch]));
        }
    }
    let mut model = columns.minimise(objective).using(good_lp::highs).with_all(constraints).try_into_inner().ok()?;
    run_serially(&mut model);
    model.set_option("mip_max_nodes", MOST_NODES);
    // The relaxation is nearly whole as a rule, and these would take most of the time.
    for heuristic in ["rins", "rens", "feasibility_jump"] {
        model.set_option(format!("mip_heuristic_run_{heuristic}"), false);
    }
    let solved = model.try_solve().ok().filter(|it| it.primal_solution_status() == HighsSolutionStatus::Feasible)?;
    Some(solved.get_solution().columns()[..count].iter().map(|&value| value > 0.5).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn three_switches_cannot_all_differ() {
        let differ = |a, b, cost| Table::new(vec![a, b], |on| if on[0] == on[1] { cost } else { 0.0 });
        let first_is_on = Table::new(vec![0], |on| if on[0] { 0.0 } else { f64::INFINITY });
        let tables = [differ(0, 1, 3.0), differ(1, 2, 1.0), differ(0, 2, 2.0), first_is_on];
        assert_eq!(cheapest_setting(3, &tables), Some(vec![true, false, false]));
    }
}
