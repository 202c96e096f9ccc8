//! The cost of one run, as a weighted sum. The part that no scenario changes is in [`super::PlanParts`].

use super::instance::Instance;
use super::job::Job;
use super::metrics::ROUNDING;
use super::number::{Number, Scalar};

/// The weight of each amount. None is negative, and at least one is above 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Objective {
    /// The time at which the last job is complete.
    pub makespan: f64,
    /// The sum of a job's weight × its completion time.
    pub weighted_completion: f64,
    /// The sum of a job's weight × its time past the due date.
    pub weighted_tardiness: f64,
    /// The summed weight of the jobs that end after their due dates.
    pub late_jobs: f64,
    /// The summed length of all setups.
    pub setup_time: f64,
    /// The summed cost of the chosen machine options.
    pub option_cost: f64,
    /// The sum of a job's earliness weight × its time before the due date.
    pub earliness: f64,
    /// Whether a plan may start work later than it could, to be less early.
    pub holds_back: bool,
}

/// What one job costs, as a function of its completion time.
#[derive(Clone, Copy, Debug)]
pub struct JobRates<T> {
    /// The cost of each unit of time after `origin`.
    pub completion: T,
    pub origin: T,
    /// The costs of each unit of time after and before `due`. Both are 0 for a job without a due date.
    pub tardiness: T,
    pub earliness: T,
    pub due: T,
    /// The cost of ending after `on_time_until`, which is the due date with an allowance for rounding.
    pub late: T,
    pub on_time_until: T,
}

/// What the jobs so far add up to in one run.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally<N> {
    pub makespan: N,
    pub job_costs: N,
}

impl Default for Objective {
    fn default() -> Self {
        Self::MAKESPAN
    }
}

impl Objective {
    /// No objective by itself, but the base to set weights on.
    pub const ZERO: Self = Self {
        makespan: 0.0,
        weighted_completion: 0.0,
        weighted_tardiness: 0.0,
        late_jobs: 0.0,
        setup_time: 0.0,
        option_cost: 0.0,
        earliness: 0.0,
        holds_back: false,
    };
    pub const MAKESPAN: Self = Self { makespan: 1.0, ..Self::ZERO };
    pub const WEIGHTED_COMPLETION: Self = Self { weighted_completion: 1.0, ..Self::ZERO };
    pub const WEIGHTED_TARDINESS: Self = Self { weighted_tardiness: 1.0, ..Self::ZERO };
    pub const EARLINESS_TARDINESS: Self = Self { earliness: 1.0, ..Self::WEIGHTED_TARDINESS };
    /// The objectives that have a name.
    pub const PRESETS: [Self; 4] =
        [Self::MAKESPAN, Self::WEIGHTED_COMPLETION, Self::WEIGHTED_TARDINESS, Self::EARLINESS_TARDINESS];

    /// This objective with `factor` times another added.
    pub fn plus(self, other: Self, factor: f64) -> Self {
        Self {
            makespan: self.makespan + factor * other.makespan,
            weighted_completion: self.weighted_completion + factor * other.weighted_completion,
            weighted_tardiness: self.weighted_tardiness + factor * other.weighted_tardiness,
            late_jobs: self.late_jobs + factor * other.late_jobs,
            setup_time: self.setup_time + factor * other.setup_time,
            option_cost: self.option_cost + factor * other.option_cost,
            earliness: self.earliness + factor * other.earliness,
            holds_back: self.holds_back,
        }
    }

    pub fn needs_due_dates(&self) -> bool {
        self.weighted_tardiness > 0.0 || self.late_jobs > 0.0 || self.earliness > 0.0
    }

    /// Whether any job but the last to end can add to the cost.
    pub fn charges_jobs(&self) -> bool {
        self.weighted_completion > 0.0 || self.needs_due_dates()
    }

    #[inline]
    pub fn rates(&self, job: &Job) -> JobRates<f64> {
        let (due, if_due) = (job.due.unwrap_or(0.0), f64::from(job.due.is_some()));
        JobRates {
            completion: self.weighted_completion * job.weight,
            origin: 0.0,
            tardiness: if_due * self.weighted_tardiness * job.weight,
            earliness: if_due * self.earliness * job.earliness_weight,
            due,
            late: if_due * self.late_jobs * job.weight,
            on_time_until: due + ROUNDING * due.abs(),
        }
    }

    pub fn tally(&self, jobs: &[Job], completions: impl IntoIterator<Item = f64>) -> Tally<f64> {
        let completions = jobs.iter().zip(completions);
        completions.fold(Tally::default(), |tally, (job, end)| tally.with_job(end, self.rates(job).cost(end)))
    }

    /// The most that one unit of time costs anywhere, for scaling costs to numbers near 1. A cost that is no rate is
    /// spread over `time_unit`, which should be about one duration.
    pub fn largest_rate(&self, instance: &Instance, time_unit: f64) -> f64 {
        let per_weight = self.weighted_completion.max(self.weighted_tardiness).max(self.late_jobs / time_unit);
        let of_jobs =
            instance.jobs.iter().map(|job| (per_weight * job.weight).max(self.earliness * job.earliness_weight));
        let options = instance.operations.iter().filter(|_| self.option_cost > 0.0).flat_map(|work| &work.options);
        let of_options = options.map(|option| self.option_cost * option.cost / time_unit);
        of_jobs.chain(of_options).fold(self.makespan.max(self.setup_time), f64::max)
    }
}

impl<T: Scalar> JobRates<T> {
    #[inline(always)]
    pub fn cost<N: Number<Scalar = T>>(&self, completion: N) -> N {
        let (zero, lateness) = (completion.zero(), completion - self.due);
        let mut cost = lateness.at_least(zero) * self.tardiness;
        // Most objectives lack these terms, and a branch that never changes costs less than their arithmetic.
        if self.completion > T::ZERO {
            cost = cost + (completion - self.origin) * self.completion;
        }
        if self.earliness > T::ZERO {
            cost = cost + (zero - lateness).at_least(zero) * self.earliness;
        }
        if self.late > T::ZERO {
            let is_late = completion.is_above(completion.constant(self.on_time_until));
            cost = N::choose(is_late, cost + self.late, cost);
        }
        cost
    }
}

impl<N: Number> Tally<N> {
    #[inline(always)]
    pub fn with_job(self, completion: N, cost: N) -> Self {
        Self { makespan: self.makespan.at_least(completion), job_costs: self.job_costs + cost }
    }

    #[inline(always)]
    pub fn cost(self, makespan_weight: N::Scalar) -> N {
        self.makespan * makespan_weight + self.job_costs
    }
}
