//! `/v1/instances/{id}/ranking`

use axum::Json;
use axum::extract::State;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;
use uuid::Uuid;

use super::page::{Paging, Place};
use crate::app::{App, RankedPlan};
use crate::formats::{ModelDocument, ObjectiveName, Weights};
use crate::http::{Amount, Context, Path, Problem, Query, Result};
use crate::model::{Execution, Model};

pub fn routes() -> OpenApiRouter<Context> {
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
    /// The weights of the objective `weighted_sum`, which they imply, as in `late_jobs=1,setup_time=0.5`.
    weights: Option<String>,
    /// Only plans of this execution are ranked. Default: `fixed_order`.
    #[param(inline)]
    execution: Option<Execution>,
}

#[derive(Serialize, ToSchema)]
struct Ranking {
    threshold: f64,
    /// The objective by which all plans were costed.
    objective: ObjectiveName,
    /// With the objective `weighted_sum`.
    #[serde(skip_serializing_if = "Option::is_none")]
    weights: Option<Weights>,
    execution: Execution,
    items: Vec<RankedPlan>,
    /// Send it as `cursor` for the next page. Null on the last.
    next_cursor: Option<String>,
}

fn place(plan: &RankedPlan) -> Place<2> {
    Place([plan.penalty, plan.expected], plan.result_id)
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
    Query(question): Query<Question>,
    Query(paging): Query<Paging>,
) -> Result<Json<Ranking>> {
    let after: Option<Place<2>> = paging.after()?;
    let (threshold, newest) = (question.threshold.0, app.store.newest_result(id).await?.map(|result| result.model));
    let model = question.model(newest.as_ref())?;
    let ModelDocument { objective, weights, .. } = ModelDocument::from(&model);
    let (execution, sampling) = (question.execution.unwrap_or_default(), newest.and_then(|newest| newest.sampling));
    let mut ranked = app.ranked_plans(id, threshold, Model { sampling, ..model }, Some(execution)).await?;
    ranked.retain(|plan| Some(place(plan)) > after);
    let page = paging.page(ranked, place);
    Ok(Json(Ranking { threshold, objective, weights, execution, items: page.items, next_cursor: page.next_cursor }))
}

impl Question {
    /// A model with the objective that is asked for. What the question leaves open follows the newest result.
    fn model(&self, newest: Option<&ModelDocument>) -> Result<Model> {
        let given = self.weights.as_deref().map(read_weights).transpose()?;
        let implied = given.map(|_| ObjectiveName::WeightedSum).or(newest.map(|model| model.objective));
        let (objective, is_weighted_sum) = match self.objective.or(implied).unwrap_or_default().preset() {
            Some(_) if given.is_some() => {
                return Err(Problem::bad_request(
                    "`weights` belong to the objective `weighted_sum`. Remove them, or `objective`.",
                ));
            }
            Some(preset) => (preset, false),
            None => {
                let missing =
                    || Problem::bad_request("`weighted_sum` needs `weights`, such as `late_jobs=1,setup_time=0.5`.");
                (given.or(newest.and_then(|model| model.weights)).ok_or_else(missing)?.into(), true)
            }
        };
        Ok(Model { objective, is_weighted_sum, ..Model::default() })
    }
}

fn read_weights(text: &str) -> Result<Weights> {
    let read = |weights| Weights::read(&weights).map_err(|faults| faults.0[0].detail.clone());
    Weights::parse(text)
        .and_then(read)
        .map_err(|cause| Problem::bad_request(format!("`weights` cannot be read: {cause}.")))
}
