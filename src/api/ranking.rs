//! `/v1/instances/{id}/ranking`

use std::cmp::Ordering;
use std::collections::HashMap;

use axum::Json;
use axum::extract::State;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;
use uuid::Uuid;

use super::page::{Paging, Place};
use super::parameters::{Amount, Path, Query};
use super::problem::{Problem, Result};
use super::state::App;
use crate::blocking::blocking;
use crate::formats::{InstanceFile, ObjectiveName};
use crate::model::{Model, Objective, Plan};
use crate::solve::Rescorer;

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(rank_plans))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Question {
    /// T: any number, whether or not it was solved for.
    #[param(value_type = f64, minimum = 0)]
    threshold: Amount,
    /// The cost that T limits. By default the objective of the instance's newest result.
    objective: Option<ObjectiveName>,
}

#[derive(Serialize, ToSchema)]
struct Ranking {
    threshold: f64,
    /// The objective by which all plans were costed.
    objective: ObjectiveName,
    items: Vec<RankedPlan>,
    /// Send it as `cursor` for the next page. Null on the last.
    next_cursor: Option<String>,
}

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

impl RankedPlan {
    fn place(&self) -> Place<2> {
        Place([self.penalty, self.expected], self.result_id)
    }
}

/// Rank an instance's stored plans at any threshold
///
/// Replays every stored plan, with no new solve. The lowest penalty comes first, and then the lowest expected cost.
#[utoipa::path(get, path = "/v1/instances/{id}/ranking", tag = "results",
    params(("id" = Uuid, Path), Question, Paging),
    responses(
        (status = 200, description = "A page of the ranking.", body = Ranking),
        (status = 404, description = "No such instance."),
    ),
)]
async fn rank_plans(
    State(app): State<App>,
    Path(id): Path<Uuid>,
    Query(Question { threshold: Amount(threshold), objective }): Query<Question>,
    Query(paging): Query<Paging>,
) -> Result<Json<Ranking>> {
    let after: Option<Place<2>> = paging.after()?;
    let (objective, mut ranked) = ranked_plans(&app, id, threshold, objective.map(ObjectiveName::preset)).await?;
    ranked.retain(|plan| Some(plan.place()) > after);
    let page = paging.page(ranked, RankedPlan::place);
    Ok(Json(Ranking {
        threshold,
        objective: ObjectiveName::of(objective),
        items: page.items,
        next_cursor: page.next_cursor,
    }))
}

/// All of an instance's plans, best first, and the objective that they were costed by.
pub async fn ranked_plans(
    app: &App,
    id: Uuid,
    threshold: f64,
    objective: Option<Objective>,
) -> Result<(Objective, Vec<RankedPlan>)> {
    let document = app.store.instance_document(id).await?.ok_or_else(|| Problem::no_such("instance", id))?;
    let newest = app.store.newest_result(id).await?.map(|result| result.model);
    let objective = objective.or(newest.as_ref().map(|model| model.objective())).unwrap_or_default();
    let model = Model { objective, sampling: newest.and_then(|model| model.sampling), ..Model::default() };
    let plans = app.store.plans(id).await?;
    Ok((objective, blocking(move || rank(&document, &model, threshold, &plans)).await?))
}

fn rank(document: &Value, model: &Model, threshold: f64, plans: &[(Uuid, Plan)]) -> Result<Vec<RankedPlan>> {
    let instance = InstanceFile::read(document)?.instance;
    if model.objective.needs_due_dates() && instance.jobs.iter().all(|job| job.due.is_none()) {
        return Err(Problem::bad_request("No job of this instance has a due date. Choose another `objective`."));
    }
    let rescorer = Rescorer::new(&instance, model);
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
    ranked.sort_by(|a, b| a.place().partial_cmp(&b.place()).unwrap_or(Ordering::Equal));
    Ok(ranked)
}
