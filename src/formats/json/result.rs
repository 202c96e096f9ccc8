//! A plan with its figures, and where it came from.

use std::sync::Arc;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use utoipa::ToSchema;
use uuid::Uuid;

use super::model::ModelDocument;
use super::objective::Weights;
use crate::model::{Instance, Model};
use crate::solve::{SolutionDetails, SolutionSummary, Solved};

/// A plan with all its figures.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = SolveResult)]
pub struct ResultDocument {
    #[serde(flatten)]
    pub head: ResultSummary,
    #[serde(flatten)]
    pub details: SolutionDetails,
    /// Those of reading its instance, and those of its job or evaluation.
    #[serde(default)]
    #[schema(required)]
    pub warnings: Vec<String>,
}

/// A result without its lists.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct ResultSummary {
    pub id: Uuid,
    /// Null for an evaluation.
    pub job_id: Option<Uuid>,
    pub instance_id: Uuid,
    pub model: ModelDocument,
    pub algorithm: String,
    #[schema(value_type = String, format = DateTime)]
    pub created_at: Timestamp,
    #[serde(flatten)]
    pub solution: SolutionSummary,
}

/// The result for a caller's own plan.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[schema(as = Evaluation)]
pub struct EvaluationDocument {
    #[serde(flatten)]
    pub result: ResultDocument,
}

impl ResultDocument {
    pub fn new(head: ResultSummary, details: Arc<SolutionDetails>, warnings: &[String]) -> Self {
        Self { head, details: Arc::unwrap_or_clone(details), warnings: warnings.to_vec() }
    }

    pub fn solved<'a>(&'a self, instance: &'a Instance) -> Solved<'a> {
        let (objective, sampling) = (self.head.model.objective(), self.head.model.sampling);
        Solved { instance, objective, sampling, summary: &self.head.solution, details: &self.details }
    }

    /// For a `weighted_sum`: each key with its weight and its expected amount. Otherwise it is empty.
    pub fn weighted_parts(&self) -> Vec<(String, f64, f64)> {
        let parts = json!(self.details.cost_parts);
        let terms = self.head.model.weights.iter().flat_map(Weights::terms);
        terms.filter_map(|(key, weight)| parts[&key].as_f64().map(|amount| (key, weight, amount))).collect()
    }

    pub fn summary(&self) -> ResultSummary {
        self.head.without_lists()
    }
}

impl ResultSummary {
    /// That of a new result. `job_id` is `None` for an evaluation.
    pub fn new(
        job_id: Option<Uuid>,
        instance_id: Uuid,
        model: &Model,
        algorithm: &str,
        created_at: Timestamp,
        solution: SolutionSummary,
    ) -> Self {
        Self {
            id: Uuid::now_v7(),
            job_id,
            instance_id,
            model: model.into(),
            algorithm: algorithm.into(),
            created_at,
            solution,
        }
    }

    pub fn without_lists(&self) -> Self {
        let mut summary = self.clone();
        summary.solution.references.scenario_optima = None;
        summary.solution.worst_case.iter_mut().for_each(|guarantee| guarantee.durations = None);
        summary
    }
}

/// The model under which a plan is judged as a result with this `model` and `threshold` was. `is_fixed_order` says that
/// the plan is rows, also where the result had a policy.
pub fn model_to_judge(mut model: Value, threshold: Value, is_fixed_order: bool) -> Value {
    // Each result of a frontier is a threshold penalty.
    if model["risk"]["measure"] == "threshold_frontier" && threshold.is_number() {
        model["risk"] = json!({"measure": "threshold_penalty", "threshold": threshold});
    }
    model.as_object_mut().filter(|_| is_fixed_order).map(|fields| fields.shift_remove("execution"));
    model
}
