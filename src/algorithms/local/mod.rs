//! The general search. It takes every job shop and parallel shop, with every objective and risk measure.
//!
//! One run has three phases, and the request decides their shares of the budget:
//!
//! 1. [`sweep`]s try a move at every operation, on estimates, while their heat falls.
//! 2. [`job_moves`] shift whole jobs, and repair the plan by a few sweeps.
//! 3. [`insertions`] replay each move, and so also see what the estimates leave out. In a plant, [`lists`] do.

mod crossover;
mod heat;
mod insertions;
mod job_moves;
mod lists;
mod run;
mod sweep;
#[cfg(test)]
mod tests;
mod timetable;

pub use self::crossover::{crossover, splice};
use self::heat::Heats;
pub use self::insertions::Insertions;
use self::run::{Run, SWEEP_ITERATIONS};
pub use self::timetable::Timetable;
use super::anneal::{Origin, anneal};
use super::control::Control;
use super::problem::Problem;
use super::search::Search;
use crate::model::Feature::{
    ChargeForChange, Deterioration, Earliness, FlowShop, HoldBack, Options, Resources, Setups,
};
use crate::model::{Features, PLANT_FEATURES, Plan};

pub const HANDLES: Features = Features::CHAIN_SHOPS.without(&[FlowShop]).with(&PLANT_FEATURES);

/// The features whose costs the estimates of a sweep follow closely. They see no reward for ending later, no refund
/// for going back to the previous plan, not how deterioration multiplies a delay, and not what waits for a resource.
const SWEEPS_SEE: Features = HANDLES.without(&[Earliness, HoldBack, ChargeForChange, Deterioration, Resources]);

/// Sweeps for each operation after which a new run gains more than a longer one, in a shop of [`SMALL_SHOP`]
/// operations. Children of plans with a choice of machines take much longer to repair, and longest where that breaks up
/// runs of one family.
const FRUITFUL_SWEEPS: f64 = 0.5;
const FRUITFUL_SWEEPS_FOR_MAKESPAN: f64 = 2.0;
const FRUITFUL_SWEEPS_WITH_OPTIONS: f64 = 10.0;
const FRUITFUL_SWEEPS_WITH_OPTIONS_AND_SETUPS: f64 = 200.0;
/// The same for insertions.
const FRUITFUL_INSERTIONS: f64 = 200.0;

/// Sizes, in operations. In a tiny shop a replay costs little more than an estimate. In a small one, the sweeps that
/// repair a move of whole jobs are spent mostly where it has changed something. In a large one, replays are too slow to
/// matter.
const TINY_SHOP: usize = 40;
const SMALL_SHOP: f64 = 350.0;
const LARGE_SHOP: usize = 2000;

/// The most of the sweeps' budget that goes to moves of whole jobs.
const JOB_MOVES_SHARE: f64 = 0.85;

/// The shares of the budget for insertions: where sweeps miss half of the cost, where they miss some, and where only a
/// last descent is left to do.
const LEADING_SHARE: f64 = 0.85;
const EQUAL_SHARE: f64 = 0.5;
const DESCENT_SHARE: f64 = 0.03;

/// Iterations after which a new run gains more than a longer one.
pub fn fruitful_run(problem: &Problem) -> f64 {
    let operations = problem.instance.operations.len() as f64;
    let sweeps = if problem.features.has(Options) && problem.features.has(Setups) && operations > TINY_SHOP as f64 {
        FRUITFUL_SWEEPS_WITH_OPTIONS_AND_SETUPS
    } else if problem.features.has(Options) {
        FRUITFUL_SWEEPS_WITH_OPTIONS
    } else if problem.objective.charges_jobs() {
        FRUITFUL_SWEEPS
    } else {
        FRUITFUL_SWEEPS_FOR_MAKESPAN
    };
    let of_sweeps = SWEEP_ITERATIONS as f64 * sweeps * (operations / SMALL_SHOP).max(1.0);
    operations * of_sweeps.max(FRUITFUL_INSERTIONS * (insertions_share(problem) - DESCENT_SHARE))
}

pub fn improve(search: &Search, start: &Plan, origin: Origin, control: &mut Control) -> Plan {
    let problem = search.problem;
    // Sweeps only ever lower a scenario's cost, and they cannot hold a plan's value while they break its ties.
    let least_share = if search.criterion.is_monotone() && origin != Origin::Polished { 0.0 } else { EQUAL_SHARE };
    let share = insertions_share(problem).max(least_share);
    let plan = control.part(1.0 - share, |control| sweep(search, start, control));
    if share == 0.0 || !search.goes_on(control, 0) {
        return plan;
    }
    let origin = if share > DESCENT_SHARE { origin } else { Origin::Polished };
    if problem.features.is_plant() {
        return lists::anneal(search, &plan, origin, control);
    }
    anneal(search, Insertions::new(problem, &plan), origin, control)
}

fn insertions_share(problem: &Problem) -> f64 {
    let operations = problem.instance.operations.len();
    if problem.features.has(Resources) {
        (LEADING_SHARE * SMALL_SHOP / operations as f64).min(LEADING_SHARE)
    } else if problem.features.has(Earliness) {
        LEADING_SHARE
    } else if !problem.features.within(SWEEPS_SEE) || operations <= TINY_SHOP {
        EQUAL_SHARE
    } else if operations < LARGE_SHOP {
        DESCENT_SHARE
    } else {
        0.0
    }
}

fn sweep(search: &Search, start: &Plan, control: &mut Control) -> Plan {
    let (problem, heats) = (search.problem, Heats::for_problem(search.problem));
    let by_size = (SMALL_SHOP / problem.instance.operations.len() as f64).min(JOB_MOVES_SHARE);
    let job_moves_share = if problem.objective.charges_jobs() { by_size } else { 0.0 };
    let mut run = Run::new(search, start);
    control.part(1.0 - job_moves_share, |control| run.anneal(heats.annealing, control));
    if job_moves_share > 0.0 {
        job_moves::anneal(&mut run, heats.repair, control);
    }
    run.best.plan(problem)
}
