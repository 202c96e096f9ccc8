//! Turns the completion times of one replay into a cost.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::job::Job;

/// The cost of a schedule in one scenario. A job without `due` is never early or late.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Objective {
    /// The time at which the last job is complete.
    #[default]
    Makespan,
    /// The sum of weight × completion time.
    WeightedCompletion,
    /// The sum of weight × time past the due date.
    WeightedTardiness,
    /// Weighted tardiness, plus the sum of earliness_weight × time before the due date.
    EarlinessTardiness,
}

impl Objective {
    pub const ALL: [Self; 4] =
        [Self::Makespan, Self::WeightedCompletion, Self::WeightedTardiness, Self::EarlinessTardiness];

    pub fn needs_due_dates(self) -> bool {
        matches!(self, Self::WeightedTardiness | Self::EarlinessTardiness)
    }

    /// Whether finishing a job later can never lower the cost.
    pub fn is_regular(self) -> bool {
        self != Self::EarlinessTardiness
    }

    /// The objective with the part that rewards lateness left out. Its cost is never higher.
    pub fn regular_part(self) -> Self {
        if self.is_regular() { self } else { Self::WeightedTardiness }
    }

    pub fn job_cost(self, job: &Job, completion: f64) -> f64 {
        let lateness = job.due.map_or(0.0, |due| completion - due);
        match self {
            Self::Makespan => completion,
            Self::WeightedCompletion => job.weight * completion,
            Self::EarlinessTardiness if lateness < 0.0 => job.earliness_weight * -lateness,
            Self::WeightedTardiness | Self::EarlinessTardiness => job.weight * lateness.max(0.0),
        }
    }

    /// Adds one job's cost to that of the jobs before it.
    pub fn combine(self, so_far: f64, job_cost: f64) -> f64 {
        if self == Self::Makespan { so_far.max(job_cost) } else { so_far + job_cost }
    }

    pub fn cost(self, jobs: &[Job], completions: impl IntoIterator<Item = f64>) -> f64 {
        jobs.iter().zip(completions).fold(0.0, |cost, (job, end)| self.combine(cost, self.job_cost(job, end)))
    }
}
