//! A small plant with resources and known durations, by annealing on lists for the serial [`scheme`].
//!
//! For the makespan, after each change the schedule is *justified*: it is run again from its other end, in the order of
//! its own times, which closes gaps (Valls, Ballestín and Quintanilla 2005). Where jobs have costs that takes two runs,
//! so only promising trials get them.

mod job_costs;
mod moves;
mod profile;
mod scheme;

use rand::prelude::*;
use rand_distr::Exp1;

use self::job_costs::{cost, justify_for_jobs};
use self::moves::{move_operation, products, shift_product};
use self::profile::Fields;
use self::scheme::{FORWARDS, Placing, Schedule, Scheme};
use crate::algorithms::anneal::Origin;
use crate::algorithms::control::Control;
use crate::algorithms::local::Timetable;
use crate::algorithms::problem::Problem;
use crate::algorithms::search::{ProgressThrottle, Search};
use crate::model::Feature::*;
use crate::model::{Features, Plan};
use crate::simulate::Slot;

const HANDLES: Features = Features::new(&[
    JobShop,
    ParallelShop,
    Options,
    UnequalMachines,
    UnequalReleases,
    Makespan,
    Network,
    Resources,
    WorkWithoutMachine,
])
.with(&[WeightedCompletion, WeightedTardiness, LateJobs]);

/// A run of the scheme takes time with the square of the operations, so beyond this many the general search gains more.
const MOST_OPERATIONS: usize = 1000;
/// The first temperature for a rough start and for a good one, and the last, as shares of what a typical duration's
/// delay costs. A makespan rises only now and then, and the costs of jobs with nearly every move.
const FOR_MAKESPAN: [f32; 3] = [0.13, 0.07, 0.025];
const FOR_JOB_COSTS: [f32; 3] = [0.4, 0.2, 0.04];
/// What the summed durations add to the energy, as a share of what they would add to the makespan if spread evenly.
/// Without it, work that is not critical would drift to slow options.
const WORK_WEIGHT: f32 = 0.3;
/// Where jobs have costs, the share of moves that shift a product.
const PRODUCT_SHARE: f32 = 0.3;
/// The probability of one more move of an operation before the list is run.
const FURTHER_SHARE: f32 = 0.4;
/// A trial is justified if it misses being accepted by no more than what this many typical durations' delay costs.
const NEAR_MISS: f32 = 4.0;
const BATCH: u64 = 8;

pub fn fits(problem: &Problem) -> bool {
    let instance = problem.instance;
    problem.features.within(HANDLES)
        && problem.features.has(Resources)
        && instance.operations.len() <= MOST_OPERATIONS
        && instance.operations.iter().all(|operation| operation.transfer == 1.0)
        && Fields::of(instance).is_some()
        && all_work_takes_time(problem)
}

/// The scheme would put work of no length inside other work, and so it would work that 32 bits lose beside its start.
fn all_work_takes_time(problem: &Problem) -> bool {
    let (tables, mut horizon, mut shortest) = (problem.tables(), 0.0, f32::INFINITY);
    for (index, operation) in tables.plant.iter().flat_map(|plant| plant.operations.iter().enumerate()) {
        let durations = tables.options_of(index).iter().map(|option| tables.mean_durations[option.duration as usize]);
        let lags =
            operation.wait.links.iter().chain(operation.completes.iter().map(|(_, link)| link)).map(|link| link.lag);
        horizon = f32::max(horizon, operation.wait.release)
            + durations.clone().fold(0.0, f32::max)
            + lags.fold(0.0, f32::max);
        shortest = durations.fold(shortest, f32::min);
        if operation.wait.last_pieces.is_some() {
            return false;
        }
    }
    shortest > 4.0 * f32::EPSILON * horizon
}

pub fn improve(search: &Search, start: &Plan, origin: Origin, control: &mut Control) -> Plan {
    let problem = search.problem;
    let mut scheme = Scheme::new(problem, &Fields::of(problem.instance).expect("the problem fits"));
    let mut current = schedule_of(&scheme, &Timetable::of(problem, start).slots);
    let (charges_jobs, products, delay_cost) =
        (problem.objective.charges_jobs(), products(problem.instance), problem.cost_of_typical_delay());
    scheme.run(&mut current);
    scheme.sort(&mut current, FORWARDS);
    current.cost = cost(problem, &current);
    let (mut best, mut trial, mut throttle) = (current.clone(), current.clone(), ProgressThrottle::new());
    let work_weight = WORK_WEIGHT * problem.kernel().makespan_weight * current.makespan / current.work;
    let energy = |schedule: &Schedule| schedule.cost + work_weight * schedule.work;
    let [hot, warm, cold] = if charges_jobs { FOR_JOB_COSTS } else { FOR_MAKESPAN };
    let first = if origin == Origin::Rough { hot } else { warm };
    while search.goes_on(control, BATCH * if charges_jobs { 1 } else { 2 }) {
        let temperature = delay_cost * first * (cold / first).powf(control.progress() as f32);
        let random = &mut control.random;
        for _ in 0..BATCH {
            trial.order.copy_from_slice(&current.order);
            trial.placings.copy_from_slice(&current.placings);
            (trial.direction, trial.makespan) = (current.direction, current.makespan);
            if charges_jobs && random.random::<f32>() < PRODUCT_SHARE {
                shift_product(&mut scheme, &products, &mut trial, random);
            } else {
                // A list in which nothing can move must not hold the search up.
                while !move_operation(&scheme, &mut trial, random) && random.random_ratio(9, 10) {}
                while random.random::<f32>() < FURTHER_SHARE {
                    move_operation(&scheme, &mut trial, random);
                }
            }
            scheme.run(&mut trial);
            if !charges_jobs {
                scheme.justify(&mut trial);
            }
            trial.cost = cost(problem, &trial);
            let limit = energy(&current) + temperature * random.sample::<f32, _>(Exp1);
            if charges_jobs && trial.cost != current.cost && energy(&trial) <= limit + NEAR_MISS * delay_cost {
                justify_for_jobs(problem, &mut scheme, &mut trial);
            }
            if (trial.cost, trial.work) < (best.cost, best.work) {
                best.clone_from(&trial);
            }
            if energy(&trial) <= limit {
                let direction = trial.direction;
                scheme.sort(&mut trial, direction);
                std::mem::swap(&mut current, &mut trial);
            }
        }
        throttle.offer_if_due(search, control, || plan_of(problem, &mut scheme, best.clone()));
    }
    plan_of(problem, &mut scheme, best)
}

/// The plan that follows one for the same shop without its resources, as nearly as those allow.
pub fn with_resources(problem: &Problem, relaxed: &Problem, plan: &Plan) -> Plan {
    let mut scheme = Scheme::new(problem, &Fields::of(problem.instance).expect("the problem fits"));
    let mut schedule = schedule_of(&scheme, &Timetable::by_time(relaxed, plan).slots);
    scheme.run(&mut schedule);
    plan_of(problem, &mut scheme, schedule)
}

/// It takes only the order and the machines of the slots.
fn schedule_of(scheme: &Scheme, slots: &[Slot]) -> Schedule {
    let mut placings = vec![Placing::default(); slots.len()];
    for slot in slots {
        let mut stations = scheme.stations[slot.operation as usize].iter();
        let station = stations.position(|station| station.modes[0].option.machine == slot.option.machine);
        placings[slot.operation as usize].station = station.unwrap_or(0) as u32;
    }
    Schedule {
        direction: FORWARDS,
        order: slots.iter().map(|slot| slot.operation).collect(),
        placings,
        makespan: 0.0,
        work: 0.0,
        cost: 0.0,
    }
}

/// In the order of their starts, operations get units that keep their times.
fn plan_of(problem: &Problem, scheme: &mut Scheme, mut schedule: Schedule) -> Plan {
    scheme.sort(&mut schedule, FORWARDS);
    let slot = |&operation: &u32| {
        let Placing { station, mode, .. } = schedule.placings[operation as usize];
        Slot {
            operation,
            option: scheme.stations[operation as usize][station as usize].modes[mode as usize].option,
            time: 0.0,
        }
    };
    problem.plan_of(&schedule.order.iter().map(slot).collect::<Vec<_>>(), &[])
}
