//! The solver against brute force.

use std::time::Duration;

use fastrand::Rng;
use highs::{ColProblem, HighsModelStatus, Sense};

use crate::problem::{Problem, Row, Variable, collect_terms};
use crate::relaxation::Relaxation;
use crate::{Equation, Minimum, Program, SolveError, integer};

fn sum(arcs: &[usize], steps: &[u32]) -> u32 {
    arcs.iter().map(|&arc| steps[arc]).sum()
}

fn is_valid(steps: &[u32], equations: &[Equation], minimums: &[Minimum]) -> bool {
    equations.iter().all(|e| sum(&e.left, steps) == sum(&e.right, steps))
        && minimums.iter().all(|m| sum(&m.arcs, steps) >= m.steps)
}

/// Whether any valid way to go on from `steps` costs less than `budget`.
fn can_beat(budget: f64, targets: &[f64], steps: &mut Vec<u32>, valid: &impl Fn(&[u32]) -> bool) -> bool {
    let Some(&target) = targets.get(steps.len()) else { return valid(steps) };
    ((target - budget.sqrt()).ceil() as u32..=(target + budget.sqrt()) as u32).any(|next| {
        let rest = budget - (f64::from(next) - target).powi(2);
        steps.push(next);
        let beaten = rest > 0.0 && can_beat(rest, targets, steps, valid);
        steps.pop();
        beaten
    })
}

fn some_arcs(random: &mut Rng, among: usize, most: usize) -> Vec<usize> {
    (0..random.usize(1..=most)).map(|_| random.usize(..among)).collect()
}

/// Equations that some positive steps meet.
fn some_equations(random: &mut Rng, arcs: usize, count: usize) -> Vec<Equation> {
    let steps: Vec<_> = (0..arcs).map(|_| random.u32(1..4)).collect();
    std::iter::repeat_with(|| Equation { left: some_arcs(random, arcs, 3), right: some_arcs(random, arcs, 3) })
        .filter(|e| sum(&e.left, &steps) == sum(&e.right, &steps))
        .take(count)
        .collect()
}

#[test]
fn no_valid_steps_beat_the_solution_as_minimums_are_added() {
    for seed in 0..300 {
        let random = &mut Rng::with_seed(seed);
        let lengths: Vec<_> = (0..6).map(|_| if random.u8(..5) == 0 { 1e-9 } else { 2.0 * random.f64() }).collect();
        let equations = some_equations(random, 6, seed as usize % 5);
        let (scale, min_arc) = ([0.0, 0.5, 1.0, 2.0][random.usize(..4)], random.u32(..2));
        let targets: Vec<_> = lengths.iter().map(|length| scale * length).collect();
        let program = Program::new(&lengths, &equations);
        let mut session = program.session(scale, min_arc, None);
        let mut minimums = Vec::new();
        for _ in 0..4 {
            let valid = |steps: &[u32]| steps.iter().all(|&n| n >= min_arc) && is_valid(steps, &equations, &minimums);
            assert!(seed % 2 == 0 || valid(&session.draft().unwrap().steps), "seed {seed}");
            let solution = session.solve().unwrap();
            assert!(valid(&solution.steps) && solution.optimal && solution.gap == 0.0, "seed {seed}");
            let budget = (solution.objective - 1e-6).max(0.0);
            assert!(!can_beat(budget, &targets, &mut Vec::new(), &valid), "seed {seed}");
            assert!(can_beat(budget + 2e-6, &targets, &mut Vec::new(), &valid), "seed {seed}");
            minimums.push(Minimum { arcs: some_arcs(random, 6, 3), steps: random.u32(1..4) });
            session.require(&minimums[minimums.len() - 1]);
        }
    }
}

#[test]
fn the_integer_solver_alone_finds_the_optimum() {
    for seed in 0..40 {
        let random = &mut Rng::with_seed(seed);
        let targets: Vec<_> = (0..6).map(|_| 3.0 * random.f64()).collect();
        let equations = some_equations(random, 6, 3);
        let row = |e: &Equation| {
            let terms = e.left.iter().map(|&arc| (arc, 1)).chain(e.right.iter().map(|&arc| (arc, -1)));
            Row { terms: collect_terms(terms), bound: 0, is_equation: true }
        };
        let problem = Problem {
            variables: targets.iter().map(|&target| Variable { weight: 1.0, target, least: 0 }).collect(),
            rows: equations.iter().map(row).collect(),
        };
        let root = Relaxation::default().solve(&problem, &[[0.0, f64::INFINITY]; 6]).unwrap().unwrap();
        let first = integer::any_solution(&problem, &root).unwrap();
        let best = integer::improve(&problem, &root, first, None);
        assert!(problem.admits(&best.values) && best.doubt == 0.0);
        let valid = |steps: &[u32]| is_valid(steps, &equations, &[]);
        assert!(!can_beat(problem.cost(&best.values) - 1e-6, &targets, &mut Vec::new(), &valid), "seed {seed}");
    }
}

/// A ring of odd cycles in which one of any two neighbours must be positive. The relaxation takes halves.
fn odd_cycles(cycles: usize) -> Vec<Minimum> {
    let pairs = (0..3 * cycles).flat_map(|arc| [[arc, arc / 3 * 3 + (arc + 1) % 3], [arc, (arc + 3) % (3 * cycles)]]);
    pairs.map(|pair| Minimum { arcs: pair.to_vec(), steps: 1 }).collect()
}

#[test]
fn running_out_of_time_gives_valid_steps_and_an_honest_gap() {
    let program = Program::new(&[0.0; 60], &[]);
    let minimums = odd_cycles(20);
    let solve = |time_limit| {
        let mut session = program.session(1.0, 0, time_limit);
        minimums.iter().for_each(|minimum| session.require(minimum));
        session.solve().unwrap()
    };
    let (best, hurried) = (solve(None), solve(Some(Duration::ZERO)));
    assert!(best.optimal && best.objective == 40.0);
    assert!(!hurried.optimal && is_valid(&hurried.steps, &[], &minimums));
    assert!(hurried.objective * (1.0 - hurried.gap) <= 40.0);
}

#[test]
fn lengths_may_be_huge_or_far_from_meeting_the_equations() {
    let solve = |lengths: [f64; 3]| {
        let program = Program::new(&lengths, &[Equation { left: vec![0], right: vec![1, 2] }]);
        program.session(1.0, 1, None).solve().unwrap().steps
    };
    assert_eq!(solve([3e9 + 0.2, 3e9 + 0.2, 1e-9]), [3_000_000_001, 3_000_000_000, 1]);
    assert_eq!(solve([3e6, 0.0, 0.0]), [2_000_000, 1_000_000, 1_000_000]);
}

#[test]
fn impossible_programs_are_errors() {
    let program = Program::new(&[1.0, 1.0], &[Equation { left: vec![0, 1], right: vec![0] }]);
    assert_eq!(program.session(1.0, 0, None).solve().unwrap().steps, [1, 0]);
    assert_eq!(program.session(1.0, 1, None).solve(), Err(SolveError::Infeasible));
    assert_eq!(program.session(1e10, 0, None).solve(), Err(SolveError::OutOfRange));
    assert_eq!(program.session(f64::NAN, 0, None).solve(), Err(SolveError::OutOfRange));
}

#[test]
fn a_known_solution_survives_any_status_and_is_optimal_only_with_a_proof() {
    use HighsModelStatus::{Infeasible, Optimal, ReachedTimeLimit, SolveError, Unknown};
    let problem = Problem { variables: vec![Variable { weight: 1.0, target: 1.0, least: 0 }], rows: Vec::new() };
    let conclude = |status, found: Option<i64>| {
        let answer = integer::conclude(&problem, 0.5, vec![3], status, found.map(|value| vec![value]), 0.75);
        (answer.values[0], answer.doubt)
    };
    for status in [Optimal, Infeasible, SolveError, Unknown] {
        assert_eq!([conclude(status, None), conclude(status, Some(4))], [(3, 3.5); 2], "{status:?}");
    }
    assert_eq!(conclude(Unknown, Some(2)), (2, 0.5));
    assert_eq!(conclude(ReachedTimeLimit, Some(2)), (2, 0.25));
    assert_eq!(conclude(Optimal, Some(2)), (2, 0.0));
}

#[test]
fn a_host_may_have_run_highs_with_other_threads() {
    let as_host = || {
        let mut model = ColProblem::new().optimise(Sense::Minimise);
        model.set_option("threads", 3);
        model.try_solve().unwrap();
        let program = Program::new(&[0.0; 60], &[]);
        let mut session = program.session(1.0, 0, None);
        odd_cycles(20).iter().for_each(|minimum| session.require(minimum));
        session.solve().unwrap()
    };
    let solution = std::thread::spawn(as_host).join().unwrap();
    assert!(solution.optimal && solution.objective == 40.0);
}
