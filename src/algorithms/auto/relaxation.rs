//! Starts a plant with resources from a plan for its machines alone.
//!
//! Where machines are scarcer than operators, their order is the hard part, and tabu search finds a far better one than
//! the serial scheme does.

use crate::algorithms::anneal::Origin;
use crate::algorithms::control::Control;
use crate::algorithms::problem::Problem;
use crate::algorithms::search::Search;
use crate::algorithms::special::{serial, tabu};
use crate::model::{Criterion, Feature, Instance, MachineOption};

/// Shares of the budget that is left: to see how the machines alone fare, to search them further, and to fit the
/// resources in.
const TRIAL_SHARE: f64 = 0.03;
const SEARCH_SHARE: f64 = 0.3;
const REPAIR_SHARE: f64 = 0.3;
/// If the machines alone could end before this share of the lower bound, it is the resources that are scarce.
const SCARCE_RESOURCES: f64 = 0.97;

/// The problem must fit the serial scheme. `minimise` is the search for the machines.
pub fn start_from_machines(search: &Search, minimise: fn(&Search, &mut Control), control: &mut Control) {
    let problem = search.problem;
    if problem.features.has(Feature::WorkWithoutMachine) || search.is_settled() {
        return;
    }
    let instance = without_resources(problem);
    let relaxed = Problem::new(&instance, problem.scenarios.clone(), problem.objective);
    if !tabu::fits(&relaxed) {
        return;
    }
    let own = Search::new(&relaxed, Criterion::Expected, &|_| ());
    control.part(TRIAL_SHARE, |control| minimise(&own, control));
    if own.best_score().value < SCARCE_RESOURCES * search.cost_bound() {
        return;
    }
    control.part(SEARCH_SHARE, |control| minimise(&own, control));
    search.raise_cost_bound(own.cost_bound());
    let start = serial::with_resources(problem, &relaxed, &own.best().plan);
    control.part(REPAIR_SHARE, |control| {
        control.on_threads(|_, control| search.offer(serial::improve(search, &start, Origin::Refined, control)))
    });
}

/// Each operation keeps its fastest option on each machine, so no plan of the plant is shorter than this one's best.
fn without_resources(problem: &Problem) -> Instance {
    let mut instance = problem.instance.clone();
    let duration = |option: &MachineOption| problem.mean_durations[option.duration];
    for options in instance.operations.iter_mut().map(|operation| &mut operation.options) {
        options.sort_by(|a, b| a.machine.cmp(&b.machine).then(duration(a).total_cmp(&duration(b))));
        options.dedup_by_key(|option| option.machine);
        options.iter_mut().for_each(|option| option.demand = 0);
    }
    instance
}
