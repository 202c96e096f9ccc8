//! The jobs in the order that is best on any one machine.

use crate::algorithms::problem::Problem;
use crate::model::Plan;

#[derive(Clone, Copy, Debug)]
pub struct Item {
    pub operation: usize,
    pub duration: f64,
    /// One plus the rate of deterioration.
    pub growth: f64,
}

/// Times are measured from the jobs' common release.
pub struct Items {
    /// By rising duration over deterioration (Browne and Yechiali). A rate of 0 goes last, and there the longest first.
    pub list: Vec<Item>,
    pub machines: usize,
    pub release: f64,
}

impl Item {
    #[inline(always)]
    pub fn end_after(&self, start: f64) -> f64 {
        start * self.growth + self.duration
    }
}

impl Items {
    /// For a problem that [`Problem::is_packing`].
    pub fn of(problem: &Problem) -> Self {
        let instance = problem.instance;
        let release = instance.jobs[0].release;
        let item = |operation: usize| {
            let (rate, row) =
                (instance.job_of(operation).deterioration, instance.operations[operation].options[0].duration);
            Item { operation, duration: problem.mean_durations[row] + rate * release, growth: 1.0 + rate }
        };
        let ratio = |item: &Item| if item.growth > 1.0 { item.duration / (item.growth - 1.0) } else { f64::INFINITY };
        let mut list: Vec<_> = (0..instance.operations.len()).map(item).collect();
        list.sort_by(|a, b| ratio(a).total_cmp(&ratio(b)).then(b.duration.total_cmp(&a.duration)));
        Self { list, machines: instance.machines.len(), release }
    }

    /// When a machine has done these items, which rise.
    #[inline(always)]
    pub fn finish(&self, set: &[usize]) -> f64 {
        set.iter().fold(0.0, |time, &item| self.list[item].end_after(time))
    }

    pub fn makespan(&self, sets: &[Vec<usize>]) -> f64 {
        sets.iter().map(|set| self.finish(set)).fold(0.0, f64::max)
    }

    pub fn deteriorate(&self) -> bool {
        self.list.iter().any(|item| item.growth > 1.0)
    }

    /// Whether every finish is a whole number.
    pub fn are_whole(&self) -> bool {
        !self.deteriorate() && self.list.iter().all(|item| item.duration.fract() == 0.0)
    }

    /// Each machine's items, rising.
    pub fn sets(&self, plan: &Plan) -> Vec<Vec<usize>> {
        let mut item_of = vec![0; self.list.len()];
        self.list.iter().enumerate().for_each(|(index, item)| item_of[item.operation] = index);
        let mut sets: Vec<Vec<_>> =
            plan.sequences.iter().map(|work| work.iter().map(|&operation| item_of[operation]).collect()).collect();
        sets.iter_mut().for_each(|set| set.sort_unstable());
        sets
    }

    /// From one rising set a machine.
    pub fn plan(&self, sets: &[Vec<usize>]) -> Plan {
        Plan::new(sets.iter().map(|set| set.iter().map(|&item| self.list[item].operation).collect()).collect())
    }
}
