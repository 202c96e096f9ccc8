//! The thesis' shop: jobs of one operation, all ready at once, for machines that do not differ.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::algorithms::problem::Problem;
use crate::algorithms::theorems::ONLY_LOADS_MATTER;
use crate::model::{Features, Plan};

pub const FITS: &str =
    "the makespan of identical parallel machines, without deterioration or differing releases, with every measure";

pub const HANDLES: Features = ONLY_LOADS_MATTER;

/// A job and its machine. Jobs are numbered as the instance's operations are.
pub type Place = (usize, usize);

pub struct Jobs<'a> {
    problem: &'a Problem<'a>,
    pub count: usize,
    /// No more than there are jobs, since no plan can use more.
    pub machines: usize,
    pub release: f64,
}

impl<'a> Jobs<'a> {
    pub fn of(problem: &'a Problem<'a>) -> Self {
        let (instance, count) = (problem.instance, problem.instance.operations.len());
        Self { problem, count, machines: instance.machines.len().min(count), release: instance.jobs[0].release }
    }

    /// Each job's entry in a scenario.
    pub fn durations(&self, scenario: &[f64]) -> Vec<f64> {
        self.problem.instance.operations.iter().map(|operation| scenario[operation.options[0].duration]).collect()
    }

    pub fn plan(&self, places: impl IntoIterator<Item = Place>) -> Plan {
        Plan::from_assignments(self.problem.instance.machines.len(), places)
    }
}

/// The LPT rule: the longest job that is left goes to the machine that is free first, and among those to the lowest.
pub fn longest_first(durations: &[f64], machines: usize) -> Vec<Place> {
    let mut falling: Vec<usize> = (0..durations.len()).collect();
    falling.sort_by(|&a, &b| durations[b].total_cmp(&durations[a]));
    // Non-negative floats order as their bits do.
    let mut free: BinaryHeap<_> = (0..machines).map(|machine| Reverse((0, machine))).collect();
    let place = |job: usize| {
        let Reverse((at, machine)) = &mut *free.peek_mut().expect("a job has a machine");
        *at = (f64::from_bits(*at) + durations[job]).to_bits();
        (job, *machine)
    };
    falling.into_iter().map(place).collect()
}
