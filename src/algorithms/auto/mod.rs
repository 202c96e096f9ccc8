//! The default algorithm: it picks the local search that suits the problem, and runs it on all threads.

mod anneal;
mod beam;
mod chains;
mod enumerate;
mod evolve;
mod flow;
mod insertions;
mod loads;
mod order;
mod pack;
mod relink;
mod sweep;
mod tabu;
#[cfg(test)]
mod tests;

use self::anneal::anneal;
use self::evolve::{LocalSearch, Origin, evolve};
use super::algorithm::{Algorithm, Method};
use super::control::Control;
use super::dispatch::{Rule, as_before};
use super::problem::Problem;
use super::search::Search;
use crate::model::{Objective, Plan, Shop};

pub const AUTO: Algorithm = Algorithm {
    name: "auto",
    summary: "Chooses the search that suits the request, and proves small instances optimal.",
    fits: "every request",
    parameters: &[],
    builds_on_auto: true,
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
    let instance = problem.instance;
    as_before(problem).map(|plan| search.offer(plan));
    for rule in Rule::suited_to(problem.objective) {
        if control.is_stopped() && search.best_so_far().is_some() {
            break;
        }
        let plan = rule.plan(problem, false);
        search.offer(plan.clone());
        if instance.shop != Shop::Flow {
            (instance.has_setups() && !control.is_stopped()).then(|| search.offer(rule.plan(problem, true)));
        } else if !instance.has_holds() && !search.is_settled() && control.has_budget() {
            search.offer(control.part(0.2, |control| flow::construct(search, &plan, control)));
        }
    }
    if problem.instance.operations.is_empty() {
        return search.prove_optimal();
    }
    if problem.is_packing() {
        return pack::pack(search, control);
    }
    if beam::fits(problem) {
        control.part(BEAM_SHARE, |control| beam::improve(search, control));
    }
    evolve(search, &local_search(problem), control);
}

/// Whether the cost is the longest path through a job shop's durations, and every order is allowed.
fn is_longest_path(Problem { instance, objective, .. }: &Problem) -> bool {
    *objective == Objective::Makespan
        && instance.shop == Shop::Job
        && instance.has_plain_times()
        && instance.replan_field().is_none()
}

fn local_search(problem: &Problem) -> LocalSearch {
    let operations = problem.instance.operations.len() as f64;
    let longest_path = is_longest_path(problem);
    if problem.instance.shop == Shop::Flow {
        let jobs = problem.instance.jobs.len() as f64;
        LocalSearch { improve: flow::improve, fruitful_run: FLOW_RUN * jobs * jobs, relinks: false }
    } else if problem.is_load_balancing() {
        LocalSearch { improve: balance_loads, fruitful_run: LOADS_RUN * operations, relinks: false }
    } else if longest_path && problem.scenarios.count() == 1 {
        LocalSearch { improve: tabu::improve, fruitful_run: TABU_RUN * operations, relinks: true }
    } else if longest_path && !problem.instance.is_flexible() {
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
