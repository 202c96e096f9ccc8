//! Costs that no plan undercuts in one scenario, found by relaxing the shop.

use std::collections::BinaryHeap;

use crate::model::{Instance, Objective};
use crate::simulate::Terms;

/// Where a partly built plan stands in one scenario.
#[derive(Clone, Copy)]
pub struct Partial<'a> {
    /// Each job's first operation that is not planned yet.
    pub next: &'a [usize],
    pub job_ready: &'a [f64],
    pub machine_free: &'a [f64],
}

/// An operation seen from its only machine: it arrives at `head`, and its job needs `tail` afterwards.
#[derive(Clone, Copy)]
struct Visit {
    head: f64,
    duration: f64,
    tail: f64,
}

pub struct Floors<'a> {
    instance: &'a Instance,
    objective: Objective,
    identical_machines: bool,
    visits: Vec<Vec<Visit>>,
}

impl<'a> Floors<'a> {
    pub fn new(instance: &'a Instance, objective: Objective) -> Self {
        let visits = vec![Vec::new(); instance.machines.len()];
        Self { instance, objective, identical_machines: instance.has_identical_machines(), visits }
    }

    pub fn of_any_plan(&mut self, durations: &[f64]) -> f64 {
        let jobs = &self.instance.jobs;
        let next: Vec<_> = jobs.iter().map(|job| job.operations.start).collect();
        let releases: Vec<_> = jobs.iter().map(|job| job.release).collect();
        let first_release = releases.iter().copied().fold(f64::INFINITY, f64::min);
        let machine_free = vec![first_release; self.visits.len()];
        let floor =
            self.of_partial(durations, Partial { next: &next, job_ready: &releases, machine_free: &machine_free });
        if self.objective != Objective::Makespan {
            return floor;
        }
        let mut floor = self.visits.iter_mut().map(|visits| preemptive_makespan(visits)).fold(floor, f64::max);
        if self.identical_machines {
            floor = floor.max(first_release + crowded_machine(durations, self.visits.len()));
        }
        let whole = self.instance.has_plain_times()
            && self.instance.replan_field().is_none()
            && durations.iter().chain(&releases).all(|time| time.fract() == 0.0);
        if whole { (floor * (1.0 - 1e-14)).ceil() } else { floor }
    }

    /// Holds for every way of finishing the plan: each job alone, each machine alone, and all machines as one.
    pub fn of_partial(&mut self, durations: &[f64], partial: Partial) -> f64 {
        let instance = self.instance;
        let earliest_free = partial.machine_free.iter().copied().fold(f64::INFINITY, f64::min);
        let mut load: f64 = partial.machine_free.iter().sum();
        let mut floor = 0.0;
        self.visits.iter_mut().for_each(Vec::clear);
        for ((job, &next), &ready) in instance.jobs.iter().zip(partial.next).zip(partial.job_ready) {
            let left = next..job.operations.end;
            let mut tail: f64 = left.clone().map(|operation| self.shortest(operation, durations)).sum();
            let mut time = ready;
            for operation in left.clone() {
                let duration = self.shortest(operation, durations);
                tail = (tail - duration).max(0.0);
                if let [only] = instance.operations[operation].options[..] {
                    time = time.max(partial.machine_free[only.machine]);
                    self.visits[only.machine].push(Visit { head: time, duration, tail });
                }
                time = Terms::at_best(instance, operation).time(time, earliest_free, duration).end;
                load += duration;
            }
            let objective = if left.is_empty() { self.objective } else { self.objective.regular_part() };
            floor = objective.combine(floor, objective.job_cost(job, time));
        }
        if self.objective != Objective::Makespan {
            return floor;
        }
        let busiest = self.visits.iter().zip(&instance.machines).filter(|(visits, _)| !visits.is_empty()).map(
            |(visits, machine)| {
                let least = |of: fn(&Visit) -> f64| visits.iter().map(of).fold(f64::INFINITY, f64::min);
                machine.after_work(least(|visit| visit.head), visits.iter().map(|visit| visit.duration).sum())
                    + least(|visit| visit.tail)
            },
        );
        busiest.fold(floor.max(load / self.visits.len() as f64), f64::max)
    }

    fn shortest(&self, operation: usize, durations: &[f64]) -> f64 {
        let options = &self.instance.operations[operation].options;
        let distinct = if self.identical_machines { &options[..1] } else { options };
        distinct.iter().map(|option| durations[option.duration]).fold(f64::INFINITY, f64::min)
    }
}

/// Jackson's rule, optimal for one machine that may interrupt its work: always serve the longest tail.
fn preemptive_makespan(visits: &mut [Visit]) -> f64 {
    visits.sort_unstable_by(|a, b| a.head.total_cmp(&b.head));
    let mut waiting = BinaryHeap::new();
    let (mut time, mut makespan) = (0.0_f64, 0.0_f64);
    for arriving in 0..visits.len() {
        time = time.max(visits[arriving].head);
        // Non-negative floats order as their bits do.
        waiting.push((visits[arriving].tail.to_bits(), arriving));
        let next_arrival = visits.get(arriving + 1).map_or(f64::INFINITY, |visit| visit.head);
        while let Some(&(_, served)) = waiting.peek() {
            let visit = &mut visits[served];
            if time + visit.duration > next_arrival {
                visit.duration -= next_arrival - time;
                time = next_arrival;
                break;
            }
            time += visit.duration;
            makespan = makespan.max(time + visit.tail);
            waiting.pop();
        }
    }
    makespan
}

/// Of the `k * machines + 1` longest jobs, some machine gets `k + 1`: at best the shortest of them.
fn crowded_machine(durations: &[f64], machines: usize) -> f64 {
    let mut falling = durations.to_vec();
    falling.sort_unstable_by(|a, b| b.total_cmp(a));
    let shortest_of = |k: usize| falling[k * machines - k..=k * machines].iter().sum::<f64>();
    (0..falling.len().div_ceil(machines).min(64)).map(shortest_of).fold(0.0, f64::max)
}
