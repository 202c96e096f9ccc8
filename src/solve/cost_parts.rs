//! The amounts that an objective can weigh, as a result reports them.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::model::{Job, Objective, PlanParts};

/// The expected, unweighted amount of everything that can cost, whatever the objective.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct CostParts {
    pub makespan: f64,
    pub weighted_completion: f64,
    pub weighted_tardiness: f64,
    /// The summed `weight` of the jobs that end after `due`.
    pub late_jobs: f64,
    pub setup_time: f64,
    pub option_cost: f64,
    /// Each job's time before `due`, times its `earliness_weight`.
    pub earliness: f64,
    /// How many operations a replan has moved.
    pub moved: usize,
}

/// Each amount that depends on the scenario, as the objective that weighs it alone.
const TIMED_PARTS: [Objective; 5] = [
    Objective::MAKESPAN,
    Objective::WEIGHTED_COMPLETION,
    Objective::WEIGHTED_TARDINESS,
    Objective { late_jobs: 1.0, ..Objective::ZERO },
    Objective { earliness: 1.0, ..Objective::ZERO },
];

/// Averages the amounts over runs. They are measured from the first run, so that equal amounts have exactly that mean.
#[derive(Default)]
pub(super) struct MeanParts {
    first: Option<[f64; 7]>,
    offsets: [f64; 7],
    moved: usize,
}

impl MeanParts {
    pub fn add_run(&mut self, probability: f64, jobs: &[Job], completions: &[f64], parts: PlanParts) {
        let [a, b, c, d, e] = TIMED_PARTS.map(|part| part.tally(jobs, completions.iter().copied()).cost(part.makespan));
        let amounts = [a, b, c, d, e, parts.setup_time, parts.option_cost];
        let first = self.first.get_or_insert(amounts);
        for ((offset, amount), first) in self.offsets.iter_mut().zip(amounts).zip(*first) {
            *offset += probability * (amount - first);
        }
        self.moved = parts.moved;
    }

    pub fn means(&self) -> CostParts {
        let (first, moved) = (self.first.unwrap_or_default(), self.moved);
        let [makespan, weighted_completion, weighted_tardiness, late_jobs, earliness, setup_time, option_cost] =
            std::array::from_fn(|part| (first[part] + self.offsets[part]).max(0.0));
        CostParts {
            makespan,
            weighted_completion,
            weighted_tardiness,
            late_jobs,
            setup_time,
            option_cost,
            earliness,
            moved,
        }
    }
}
