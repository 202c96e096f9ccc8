//! The default algorithm: it picks the local search that suits the problem, and runs it on all threads.

mod evolve;
mod insertions;
mod relink;
#[cfg(test)]
mod tests;

use self::evolve::{LocalSearch, evolve};
use super::algorithm::{Algorithm, Method};
use super::anneal::{Origin, anneal};
use super::control::Control;
use super::dispatch::{Rule, as_before};
use super::problem::Problem;
use super::search::Search;
use super::special::{beam, flow, loads, pack, sweep, tabu};
use crate::model::{Feature, Features, Plan};

pub const AUTO: Algorithm = Algorithm {
    name: "auto",
    summary: "Chooses the search that suits the request, and proves small instances optimal.",
    fits: "every request",
    parameters: &[],
    builds_on_auto: true,
    handles: Features::CHAIN_SHOPS,
    check: |_, _| None,
    method: Method::OnScenarios(|search, _, control| run(search, control)),
};

/// Iterations for each operation after which a new run gains more than a longer one.
const LOADS_RUN: f64 = 500.0;
const TABU_RUN: f64 = 25.0;
const INSERTIONS_RUN: f64 = 200.0;
/// The same for each pair of operations, and for each pair of jobs.
const SWEEP_RUN: f64 = 0.05;
const FLOW_RUN: f64 = 100.0;

/// What beam search leaves goes to iterated greedy, which starts from its best order.
const BEAM_SHARE: f64 = 0.8;

fn run(search: &Search, control: &mut Control) {
    let problem = search.problem;
    let features = problem.features;
    if let Some(plan) = as_before(problem) {
        search.offer(plan);
    }
    for rule in Rule::suited_to(problem.objective) {
        if control.is_stopped() && search.best_so_far().is_some() {
            break;
        }
        let plan = rule.plan(problem, false);
        search.offer(plan.clone());
        if !features.within(flow::HANDLES) {
            if features.has(Feature::Setups) && !control.is_stopped() {
                search.offer(rule.plan(problem, true));
            }
        } else if !features.has(Feature::Holds) && !search.is_settled() && control.has_budget() {
            search.offer(control.part(0.2, |control| flow::construct(search, &plan, control)));
        }
    }
    if problem.instance.operations.is_empty() {
        return search.prove_optimal();
    }
    if features.within(pack::HANDLES) {
        return pack::pack(search, control);
    }
    if beam::fits(problem) {
        control.part(BEAM_SHARE, |control| beam::improve(search, control));
    }
    evolve(search, &local_search(problem), control);
}

fn local_search(problem: &Problem) -> LocalSearch {
    let operations = problem.instance.operations.len() as f64;
    let features = problem.features;
    if features.within(flow::HANDLES) {
        let jobs = problem.instance.jobs.len() as f64;
        LocalSearch { improve: flow::improve, fruitful_run: FLOW_RUN * jobs * jobs, relinks: false }
    } else if features.within(loads::HANDLES) {
        LocalSearch { improve: balance_loads, fruitful_run: LOADS_RUN * operations, relinks: false }
    } else if features.within(tabu::HANDLES) {
        LocalSearch { improve: tabu::improve, fruitful_run: TABU_RUN * operations, relinks: true }
    } else if features.within(sweep::HANDLES) {
        LocalSearch {
            improve: sweep_swaps,
            fruitful_run: SWEEP_RUN * operations * operations.max(100.0),
            relinks: true,
        }
    } else {
        LocalSearch { improve: insert, fruitful_run: INSERTIONS_RUN * operations, relinks: true }
    }
}

fn balance_loads(search: &Search, start: &Plan, origin: Origin, control: &mut Control) -> Plan {
    anneal(search, loads::Loads::new(search.problem, start), origin, control)
}

fn sweep_swaps(search: &Search, start: &Plan, origin: Origin, control: &mut Control) -> Plan {
    anneal(search, sweep::Sweep::new(search.problem, start), origin, control)
}

fn insert(search: &Search, start: &Plan, origin: Origin, control: &mut Control) -> Plan {
    anneal(search, insertions::Insertions::new(search.problem, start), origin, control)
}
