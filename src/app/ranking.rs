//! Ranks an instance's stored plans at any threshold, with no new solve.

use std::collections::HashMap;

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::App;
use super::error::{AppError, Result};
use crate::blocking::blocking;
use crate::model::{Execution, Instance, Model, Plan};
use crate::solve::Rescorer;

#[derive(Serialize, ToSchema)]
pub struct RankedPlan {
    pub result_id: Uuid,
    /// The value of `threshold_penalty` at T.
    pub penalty: f64,
    /// How many scenarios cost T or more.
    pub bad_scenarios: usize,
    /// The probability of a cost above T.
    pub miss_probability: f64,
    pub expected: f64,
}

impl App {
    /// The plans of one execution or of both, best first. They are costed by the objective and the sample of `model`.
    pub async fn ranked_plans(
        &self,
        id: Uuid,
        threshold: f64,
        model: Model,
        execution: Option<Execution>,
    ) -> Result<Vec<RankedPlan>> {
        let (file, mut plans) = (self.instance(id).await?, self.store.plans(id).await?);
        plans.retain(|(_, plan)| execution.is_none_or(|wanted| plan.execution() == wanted));
        blocking(move || rank(&file.instance, &model, threshold, &plans)).await
    }
}

fn rank(instance: &Instance, model: &Model, threshold: f64, plans: &[(Uuid, Plan)]) -> Result<Vec<RankedPlan>> {
    if model.objective.needs_due_dates() && instance.jobs.iter().all(|job| job.due.is_none()) {
        return Err(AppError::Unfit("No job of this instance has a due date. Choose another `objective`.".into()));
    }
    let rescorer = Rescorer::new(instance, model);
    // Neighbours on a frontier often share a plan.
    let mut replayed = HashMap::new();
    let mut ranked = Vec::with_capacity(plans.len());
    for (result_id, plan) in plans {
        let metrics = replayed.entry(plan).or_insert_with(|| rescorer.metrics(plan, threshold));
        ranked.push(RankedPlan {
            result_id: *result_id,
            penalty: metrics.penalty.unwrap_or_default(),
            bad_scenarios: metrics.bad_scenarios.unwrap_or_default(),
            miss_probability: metrics.miss_probability.unwrap_or_default(),
            expected: metrics.expected,
        });
    }
    ranked.sort_by(|a, b| {
        a.penalty.total_cmp(&b.penalty).then(a.expected.total_cmp(&b.expected)).then(a.result_id.cmp(&b.result_id))
    });
    Ok(ranked)
}
