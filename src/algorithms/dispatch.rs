//! First plans from dispatching rules: no machine idles while work waits, and a rule picks from its queue.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::problem::Problem;
use crate::model::{Instance, MachineOption, Objective, Plan, Shop, held_order, merge_orders};
use crate::simulate::ExactTiming;

#[derive(Clone, Copy, Debug)]
pub enum Rule {
    /// On parallel machines this is longest processing time first.
    MostWorkLeft,
    LeastWeightedWorkLeft,
    EarliestDueDate,
    LeastSlack,
}

impl Rule {
    /// Never empty.
    pub fn suited_to(objective: Objective) -> Vec<Self> {
        let rules = [
            (Self::MostWorkLeft, objective.makespan > 0.0 || !objective.charges_jobs()),
            (Self::EarliestDueDate, objective.needs_due_dates()),
            (Self::LeastSlack, objective.needs_due_dates()),
            (Self::LeastWeightedWorkLeft, objective.charges_jobs()),
        ];
        rules.into_iter().filter_map(|(rule, suits)| suits.then_some(rule)).collect()
    }

    /// With `in_batches`, a machine takes the work with the least setup first.
    pub fn plan(self, problem: &Problem, in_batches: bool) -> Plan {
        let (instance, durations) = (problem.instance, &problem.mean_durations);
        let mut keys = vec![0.0; instance.operations.len()];
        for job in &instance.jobs {
            let mut work_left = 0.0;
            for operation in job.operations.clone().rev() {
                let options = instance.operations[operation].options.iter();
                work_left += options.map(|option| durations[option.duration]).fold(f64::INFINITY, f64::min);
                let due = job.due.unwrap_or(f64::INFINITY);
                keys[operation] = match self {
                    Self::MostWorkLeft => -work_left,
                    Self::LeastWeightedWorkLeft => work_left / job.weight.max(f64::MIN_POSITIVE),
                    Self::EarliestDueDate => due,
                    Self::LeastSlack => due - work_left,
                };
            }
        }
        let mut by_priority: Vec<usize> = (0..keys.len()).collect();
        by_priority.sort_by(|&a, &b| keys[a].total_cmp(&keys[b]));
        dispatch(instance, durations, &by_priority, in_batches)
    }
}

/// Arrivals come first, so that a machine that falls free at the same moment sees them.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    Arrives { rank: usize },
    FallsFree { machine: usize },
}

#[derive(Clone, Default)]
struct Station {
    /// Ranks, with their entries in the durations.
    queue: BinaryHeap<Reverse<(usize, usize)>>,
    free_at: f64,
    /// When the queue would be empty.
    booked_until: f64,
    last_booked: Option<usize>,
    awake: bool,
}

/// A longer queue is not searched for the least setup.
const LONGEST_BATCHED_QUEUE: usize = 1000;

/// The previous plan with the least change that makes it valid. New work goes to the machine with the least.
pub fn as_before(problem: &Problem) -> Option<Plan> {
    let instance = problem.instance;
    let places = &instance.previous.as_ref()?.places;
    let mut loads = vec![0.0; instance.machines.len()];
    let mut by_rank: Vec<usize> = (0..places.len()).collect();
    by_rank.sort_by_key(|&operation| places[operation].as_ref().map_or(usize::MAX, |place| place.rank));
    let mut sequences = vec![Vec::new(); loads.len()];
    let mut machine_of = vec![0; places.len()];
    for index in by_rank {
        let operation = &instance.operations[index];
        let kept = places[index].as_ref().and_then(|place| operation.option_on(place.machine?));
        let load = |option: &MachineOption| loads[option.machine] + problem.mean_durations[option.duration];
        let option = kept.or_else(|| operation.options.iter().copied().min_by(|a, b| load(a).total_cmp(&load(b))))?;
        (loads[option.machine], machine_of[index]) = (load(&option), option.machine);
        sequences[option.machine].extend(kept.map(|_| index));
    }
    // Changed routes may contradict the old orders, which are then only a wish.
    let routes = instance.jobs.iter().map(|job| job.operations.clone().collect());
    let priority = merge_orders(places.len(), routes.chain(sequences)).unwrap_or_else(|_| (0..places.len()).collect());
    Some(keeping_holds(instance, &priority, &machine_of))
}

/// The plan that follows `priority` as nearly as the routes, the running work and the pins allow.
pub fn keeping_holds(instance: &Instance, priority: &[usize], machine_of: &[usize]) -> Plan {
    let order = held_order(instance, priority).expect("holds are checked when they are read");
    Plan::from_assignments(
        instance.machines.len(),
        order.into_iter().map(|operation| (operation, machine_of[operation])),
    )
}

/// In a flow shop no job overtakes another, and a job ranks as its first operation does.
pub fn dispatch(instance: &Instance, durations: &[f64], by_priority: &[usize], in_batches: bool) -> Plan {
    if instance.shop == Shop::Flow {
        let machines: Vec<_> = instance.operations.iter().map(|operation| operation.options[0].machine).collect();
        return keeping_holds(instance, by_priority, &machines);
    }
    let plan = run_queues(instance, durations, by_priority, in_batches);
    if !instance.has_holds() {
        return plan;
    }
    let order: Vec<_> = plan.topological_order(instance).into_iter().map(|(operation, _)| operation).collect();
    keeping_holds(instance, &order, &plan.machines(instance))
}

/// An operation that becomes ready joins the queue where it would end first.
fn run_queues(instance: &Instance, durations: &[f64], by_priority: &[usize], in_batches: bool) -> Plan {
    let mut ranks = vec![0; by_priority.len()];
    by_priority.iter().enumerate().for_each(|(rank, &operation)| ranks[operation] = rank);
    let at = |time: f64, event| Reverse(((time + 0.0).to_bits(), event));
    let starting = instance.jobs.iter().filter(|job| !job.operations.is_empty());
    let mut events: BinaryHeap<_> =
        starting.map(|job| at(job.release, Event::Arrives { rank: ranks[job.operations.start] })).collect();
    let mut stations =
        vec![Station { free_at: instance.now.unwrap_or(0.0), ..Station::default() }; instance.machines.len()];
    let mut plan = Plan::from_assignments(stations.len(), []);
    while let Some(Reverse((time, event))) = events.pop() {
        let now = f64::from_bits(time);
        match event {
            Event::Arrives { rank } => {
                let ends = instance.operations[by_priority[rank]].options.iter().map(|option| {
                    (
                        ExactTiming::of(
                            instance,
                            by_priority[rank],
                            option.machine,
                            stations[option.machine].last_booked,
                        )
                        .span(now, stations[option.machine].booked_until, durations[option.duration])
                        .end,
                        option,
                    )
                });
                let (end, option) = ends.min_by(|a, b| a.0.total_cmp(&b.0)).expect("operations have a machine");
                let station = &mut stations[option.machine];
                (station.booked_until, station.last_booked) = (end, Some(by_priority[rank]));
                station.queue.push(Reverse((rank, option.duration)));
                if !std::mem::replace(&mut station.awake, true) {
                    events.push(at(now, Event::FallsFree { machine: option.machine }));
                }
            }
            Event::FallsFree { machine } => {
                let station = &mut stations[machine];
                let last = plan.sequences[machine].last().copied();
                let setup = |&Reverse((rank, _)): &Reverse<(usize, usize)>| {
                    (instance.setup_before(by_priority[rank], machine, last).to_bits(), rank)
                };
                let batched = (in_batches && station.queue.len() <= LONGEST_BATCHED_QUEUE)
                    .then(|| station.queue.iter().copied().min_by_key(setup));
                let batched = batched.flatten().inspect(|&taken| station.queue.retain(|&other| other != taken));
                let Some(Reverse((rank, duration))) = batched.or_else(|| station.queue.pop()) else {
                    station.awake = false;
                    continue;
                };
                let operation = by_priority[rank];
                station.free_at = ExactTiming::of(instance, operation, machine, last)
                    .span(now, station.free_at, durations[duration])
                    .end;
                plan.sequences[machine].push(operation);
                events.push(at(station.free_at, Event::FallsFree { machine }));
                let next = instance.successors(operation);
                events.extend(next.map(|next| at(station.free_at, Event::Arrives { rank: ranks[next] })));
            }
        }
    }
    plan
}
