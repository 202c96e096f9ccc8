//! The part of an attempt that computes: from the stored request to results that are ready to store.

use std::time::Duration;

use jiff::Timestamp;
use uuid::Uuid;

use crate::formats::{JobStatus, ResultDocument, ResultSummary};
use crate::model::{Instance, Model, Plan};
use crate::solve::{Cancel, Improvement, Outcome, Settings, Solution};
use crate::store::{Ending, NewResult, StoredRequest};

/// [`crate::solve::solve`], except in tests.
pub type Solver = fn(&Instance, &Model, &Settings, &Cancel, &(dyn Fn(Improvement) + Sync)) -> Outcome;

/// A resumed job has to find its references again, so it gets at least this share of its time limit.
const LEAST_SHARE_OF_TIME: f64 = 0.25;

pub struct Task {
    pub job_id: Uuid,
    pub request: StoredRequest,
    /// What earlier attempts achieved, and how long they took.
    pub best_plan: Option<Plan>,
    pub spent: Duration,
}

impl Task {
    /// Blocks.
    pub fn solve(self, solver: Solver, cancel: &Cancel, on_improvement: &(dyn Fn(Improvement) + Sync)) -> Ending {
        let mut request = match self.request.read() {
            Ok(request) => request,
            Err(faults) => return Ending::failed(format!("This version cannot read the stored request: {faults}")),
        };
        let settings = &mut request.settings;
        // A job with `iterations` promises the same schedule every time, so it starts afresh.
        if settings.iterations.is_none() || cancel.is_cancelled() {
            settings.start_from = self.best_plan.or(settings.start_from.take());
            let time_left = |limit: Duration| limit.saturating_sub(self.spent).max(limit.mul_f64(LEAST_SHARE_OF_TIME));
            settings.time_limit = settings.time_limit.map(time_left);
        }

        let instance = &request.instance.instance;
        let outcome = solver(instance, &request.model, settings, cancel, on_improvement);
        let status = if cancel.is_cancelled() { JobStatus::Cancelled } else { JobStatus::Succeeded };

        let (instance_id, now) = (request.instance.id(), Timestamp::now());
        let results = outcome.solutions.into_iter().map(|Solution { summary, details }| {
            let head = ResultSummary::new(
                Some(self.job_id),
                instance_id,
                &outcome.model,
                &request.settings.algorithm,
                now,
                summary,
            );
            NewResult::encode(&ResultDocument::new(head, details, &outcome.warnings), instance)
        });
        Ending { status, results: results.collect(), warnings: outcome.warnings, error: None }
    }
}
