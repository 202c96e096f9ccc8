//! The default algorithm: it picks the local search that suits the problem, and runs it on all threads.

mod evolve;
mod relaxation;
mod relink;
mod searches;
#[cfg(test)]
mod tests;
mod ties;

use self::evolve::evolve;
use self::searches::{general_search, special_search};
pub use self::ties::minimise_with_ties;
use super::algorithm::{Algorithm, GENERAL, Method};
use super::control::Control;
use super::dispatch::Dispatcher;
use super::local;
use super::search::Search;
use super::special::{beam, flow, pack, serial};
use super::starts::as_before;
use crate::model::Feature;

pub const AUTO: Algorithm = Algorithm {
    name: GENERAL,
    summary: "Chooses the search that suits the request, and proves small instances optimal.",
    fits: "every request",
    parameters: &[],
    builds_on_auto: true,
    handles: local::HANDLES.with(&[Feature::FlowShop]),
    check: |_, _| None,
    method: Method::OnScenarios(|search, _, control| run(search, control)),
};

/// The share of the budget for building a flow shop's first order.
const CONSTRUCTION_SHARE: f64 = 0.2;
/// The most of the budget for tuning the dispatching rule that the general search starts from.
const RULE_SHARE: f64 = 0.12;
/// Sweeps do not see what waits for a resource, so the rule decides more of the plan there.
const RULE_SHARE_WITH_RESOURCES: f64 = 0.3;
/// What beam search leaves goes to iterated greedy, which starts from its best order.
const BEAM_SHARE: f64 = 0.8;

fn run(search: &Search, control: &mut Control) {
    let problem = search.problem;
    let features = problem.features;
    if let Some(plan) = as_before(problem) {
        search.offer(plan);
    }
    let mut dispatcher = Dispatcher::new(problem);
    let first_plan = dispatcher.plan();
    search.offer(first_plan.clone());
    if problem.instance.operations.is_empty() {
        return search.prove_optimal();
    }
    if features.within(flow::HANDLES) && !features.has(Feature::Holds) && !search.is_settled() && control.has_budget() {
        search.offer(control.part(CONSTRUCTION_SHARE, |control| flow::construct(search, &first_plan, control)));
    }
    if features.within(pack::HANDLES) {
        return pack::pack(search, control);
    }
    if beam::fits(problem) {
        control.part(BEAM_SHARE, |control| beam::improve(search, control));
    }
    if serial::fits(problem) && problem.objective.charges_jobs() {
        control.part(RULE_SHARE, |control| dispatcher.tune(search, control));
    } else if serial::fits(problem) {
        relaxation::start_from_machines(search, run, control);
    }
    let local = special_search(problem).unwrap_or_else(|| {
        let share = if features.has(Feature::Resources) { RULE_SHARE_WITH_RESOURCES } else { RULE_SHARE };
        control.part(share, |control| dispatcher.tune(search, control));
        general_search(problem)
    });
    evolve(search, &local, &dispatcher, control);
}
