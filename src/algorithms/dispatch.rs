//! First plans from dispatching rules: no machine idles while work waits, and a rule picks from its queue.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::problem::Problem;
use crate::model::{Instance, Objective, Plan, Shop};
use crate::simulate::Terms;

#[derive(Clone, Copy, Debug)]
pub enum Rule {
    /// On parallel machines this is longest processing time first.
    MostWorkLeft,
    LeastWeightedWorkLeft,
    EarliestDueDate,
    LeastSlack,
}

impl Rule {
    pub fn suited_to(objective: Objective) -> &'static [Self] {
        match objective {
            Objective::Makespan => &[Self::MostWorkLeft],
            Objective::WeightedCompletion => &[Self::LeastWeightedWorkLeft],
            _ => &[Self::EarliestDueDate, Self::LeastSlack, Self::LeastWeightedWorkLeft],
        }
    }

    pub fn plan(self, problem: &Problem) -> Plan {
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
        dispatch(instance, durations, &by_priority)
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
    awake: bool,
}

/// An operation that becomes ready joins the queue where it would end first. In a flow shop no job overtakes another,
/// and a job ranks as its first operation does.
pub fn dispatch(instance: &Instance, durations: &[f64], by_priority: &[usize]) -> Plan {
    if instance.shop == Shop::Flow {
        let firsts = by_priority.iter().filter(|&&operation| instance.previous_in_job(operation).is_none());
        let jobs: Vec<_> = firsts.map(|&first| instance.operations[first].job).collect();
        return Plan::from_job_order(instance, &jobs);
    }
    let mut ranks = vec![0; by_priority.len()];
    by_priority.iter().enumerate().for_each(|(rank, &operation)| ranks[operation] = rank);
    let at = |time: f64, event| Reverse(((time + 0.0).to_bits(), event));
    let starting = instance.jobs.iter().filter(|job| !job.operations.is_empty());
    let mut events: BinaryHeap<_> =
        starting.map(|job| at(job.release, Event::Arrives { rank: ranks[job.operations.start] })).collect();
    let mut stations = vec![Station::default(); instance.machines.len()];
    let mut plan = Plan::from_dispatch(stations.len(), []);
    while let Some(Reverse((time, event))) = events.pop() {
        let now = f64::from_bits(time);
        match event {
            Event::Arrives { rank } => {
                let ends = instance.operations[by_priority[rank]].options.iter().map(|option| {
                    (
                        Terms::of(instance, by_priority[rank])
                            .time(now, stations[option.machine].booked_until, durations[option.duration])
                            .end,
                        option,
                    )
                });
                let (end, option) = ends.min_by(|a, b| a.0.total_cmp(&b.0)).expect("operations have a machine");
                let station = &mut stations[option.machine];
                station.booked_until = end;
                station.queue.push(Reverse((rank, option.duration)));
                if !std::mem::replace(&mut station.awake, true) {
                    events.push(at(now, Event::FallsFree { machine: option.machine }));
                }
            }
            Event::FallsFree { machine } => {
                let station = &mut stations[machine];
                let Some(Reverse((rank, duration))) = station.queue.pop() else {
                    station.awake = false;
                    continue;
                };
                let operation = by_priority[rank];
                station.free_at = Terms::of(instance, operation).time(now, station.free_at, durations[duration]).end;
                plan.sequences[machine].push(operation);
                events.push(at(station.free_at, Event::FallsFree { machine }));
                let next = instance.next_in_job(operation);
                events.extend(next.map(|next| at(station.free_at, Event::Arrives { rank: ranks[next] })));
            }
        }
    }
    plan
}
