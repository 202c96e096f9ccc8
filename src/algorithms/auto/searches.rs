//! Which local search takes a request: a special one that handles all its features, or else the general one.

use super::evolve::{LocalSearch, Recombine};
use super::relink::between;
use crate::algorithms::anneal::{Origin, anneal};
use crate::algorithms::control::Control;
use crate::algorithms::local;
use crate::algorithms::problem::Problem;
use crate::algorithms::search::Search;
use crate::algorithms::special::{flow, loads, serial, sweep, tabu};
use crate::model::{Feature, Plan};

/// Iterations for each operation after which a new run gains more than a longer one.
const LOADS_RUN: f64 = 500.0;
const TABU_RUN: f64 = 25.0;
const SERIAL_RUN: f64 = 200.0;
/// The same for each pair of operations, and for each pair of jobs.
const SWEEP_RUN: f64 = 0.05;
const FLOW_RUN: f64 = 100.0;

pub fn local_search(problem: &Problem) -> LocalSearch {
    special_search(problem).unwrap_or_else(|| general_search(problem))
}

pub fn general_search(problem: &Problem) -> LocalSearch {
    LocalSearch {
        improve: local::improve,
        fruitful_run: local::fruitful_run(problem),
        recombine: Some(recombination(problem)),
    }
}

/// What makes a plan good is when each job is done if jobs have costs, and otherwise how its operations interlock.
fn recombination(problem: &Problem) -> Recombine {
    match problem.objective.charges_jobs() {
        true => local::crossover,
        false if problem.features.has(Feature::Resources) => local::splice,
        false => between,
    }
}

pub fn special_search(problem: &Problem) -> Option<LocalSearch> {
    let operations = problem.instance.operations.len() as f64;
    let features = problem.features;
    if features.within(flow::HANDLES) {
        let jobs = problem.instance.jobs.len() as f64;
        Some(LocalSearch { improve: flow::improve, fruitful_run: FLOW_RUN * jobs * jobs, recombine: None })
    } else if features.within(loads::HANDLES) {
        Some(LocalSearch { improve: balance_loads, fruitful_run: LOADS_RUN * operations, recombine: None })
    } else if tabu::fits(problem) {
        Some(LocalSearch { improve: tabu::improve, fruitful_run: TABU_RUN * operations, recombine: Some(between) })
    } else if features.within(sweep::HANDLES) {
        let fruitful_run = SWEEP_RUN * operations * operations.max(100.0);
        Some(LocalSearch { improve: sweep_swaps, fruitful_run, recombine: Some(between) })
    } else if serial::fits(problem) {
        let fruitful_run = SERIAL_RUN * operations;
        Some(LocalSearch { improve: serial::improve, fruitful_run, recombine: Some(recombination(problem)) })
    } else {
        None
    }
}

fn balance_loads(search: &Search, start: &Plan, origin: Origin, control: &mut Control) -> Plan {
    anneal(search, loads::Loads::new(search.problem, start), origin, control)
}

fn sweep_swaps(search: &Search, start: &Plan, origin: Origin, control: &mut Control) -> Plan {
    anneal(search, sweep::Sweep::new(search.problem, start), origin, control)
}
