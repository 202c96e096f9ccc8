//! Each job alone, on its fastest machines and with no setups. This also gives the heads and tails of the other bounds.

use crate::algorithms::theorems::MACHINES_ARE_INTERCHANGEABLE;
use crate::model::{Features, Instance, JobRates, Objective, Tally};
use crate::simulate::ExactTiming;

pub const HANDLES: Features = Features::CHAIN_SHOPS;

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
pub struct Visit {
    pub head: f64,
    pub duration: f64,
    pub tail: f64,
}

/// What the bound needs of an operation, looked up once for all scenarios.
struct Relaxed<'a> {
    /// The entry of the durations that all its options share, if they do.
    shared_duration: Option<usize>,
    only_machine: Option<usize>,
    timing: ExactTiming<'a>,
}

pub struct JobsAlone<'a> {
    instance: &'a Instance,
    operations: Vec<Relaxed<'a>>,
    /// These two describe the operations that were left at the last [`Self::tally`]. Visits are listed by machine.
    pub visits: Vec<Vec<Visit>>,
    pub work_left: f64,
}

impl<'a> JobsAlone<'a> {
    pub fn new(instance: &'a Instance, features: Features) -> Self {
        let visits = vec![Vec::new(); instance.machines.len()];
        // Among alike machines the first option stands for all, which saves a look at each of thousands of machines.
        let machines_are_alike = features.within(MACHINES_ARE_INTERCHANGEABLE);
        let relax = |operation: usize| {
            let options = &instance.operations[operation].options;
            let first = options[0];
            let is_shared = machines_are_alike || options.iter().all(|option| option.duration == first.duration);
            Relaxed {
                shared_duration: is_shared.then_some(first.duration),
                only_machine: (options.len() == 1).then_some(first.machine),
                timing: ExactTiming::at_best(instance, operation),
            }
        };
        Self { instance, operations: (0..instance.operations.len()).map(relax).collect(), visits, work_left: 0.0 }
    }

    /// No way of finishing the plan has a lower makespan or lower job costs.
    pub fn tally(&mut self, objective: &Objective, durations: &[f64], partial: Partial) -> Tally<f64> {
        let instance = self.instance;
        let earliest_free = partial.machine_free.iter().copied().fold(f64::INFINITY, f64::min);
        let mut tally = Tally::default();
        self.visits.iter_mut().for_each(Vec::clear);
        self.work_left = 0.0;
        for ((job, &next), &ready) in instance.jobs.iter().zip(partial.next).zip(partial.job_ready) {
            let left = next..job.operations.end;
            let mut tail: f64 = left.clone().map(|operation| self.shortest(operation, durations)).sum();
            let mut time = ready;
            for operation in left.clone() {
                let duration = self.shortest(operation, durations);
                tail = (tail - duration).max(0.0);
                let Relaxed { only_machine, timing, .. } = self.operations[operation];
                if let Some(machine) = only_machine {
                    time = time.max(partial.machine_free[machine]);
                    self.visits[machine].push(Visit { head: time, duration, tail });
                }
                time = timing.span(time, earliest_free, duration).end;
                self.work_left += duration;
            }
            // A job that is not complete may yet end later, and so less early.
            let rates = objective.rates(job);
            let rates = if left.is_empty() { rates } else { JobRates { earliness: 0.0, ..rates } };
            tally = tally.with_job(time, rates.cost(time));
        }
        tally
    }

    fn shortest(&self, operation: usize, durations: &[f64]) -> f64 {
        if let Some(shared) = self.operations[operation].shared_duration {
            return durations[shared];
        }
        let options = &self.instance.operations[operation].options;
        options.iter().map(|option| durations[option.duration]).fold(f64::INFINITY, f64::min)
    }
}
