//! `/v1/evaluations`

use axum::extract::State;
use axum::http::{StatusCode, header};
use axum::response::IntoResponse;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::body::{JsonBody, fetch_linked, large_json};
use super::problem::Result;
use super::state::App;
use crate::blocking::blocking;
use crate::formats::{EvaluationDocument, EvaluationRequest, EvaluationRequestSchema, Linked};
use crate::local;
use crate::solve::Cancel;
use crate::store::{NewInstance, NewResult};

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(evaluate_plan))
}

/// Stops the search for references when the caller hangs up.
struct CancelOnDrop(Cancel);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

/// Evaluate your own plan
///
/// The result is stored with a null `job_id`, so it takes part in rankings and can be a job's `start_from`.
/// The answer comes at once, unless the measure needs references: those are solved for first.
#[utoipa::path(post, path = "/v1/evaluations", tag = "results", request_body = EvaluationRequestSchema, responses(
    (
        status = 201,
        description = "The plan's result.",
        body = EvaluationDocument,
        headers(("Location" = String, description = "The result's path.")),
    ),
    (status = 422, description = "The request is invalid, or the plan deadlocks; `errors` lists every fault."),
))]
async fn evaluate_plan(State(app): State<App>, JsonBody(body): JsonBody) -> Result<impl IntoResponse> {
    let linked = Linked { limits: Some(app.limits.of_evaluations()), ..fetch_linked(&app.store, &body).await? };
    let request = blocking(move || EvaluationRequest::read(&body, &linked)).await?;
    let cancel = Cancel::default();
    let _guard = CancelOnDrop(cancel.clone());
    let (evaluation, instance, result) = blocking(move || evaluate(&request, &cancel)).await;
    app.store.add_evaluation(&instance, &result).await?;
    let location = format!("/v1/results/{}", evaluation.result.head.id);
    Ok((StatusCode::CREATED, [(header::LOCATION, location)], large_json(evaluation).await))
}

fn evaluate(request: &EvaluationRequest, cancel: &Cancel) -> (EvaluationDocument, NewInstance, NewResult) {
    let evaluation = local::evaluate(request, cancel);
    let encoded = NewResult::encode(&evaluation.result, &request.instance.instance);
    (evaluation, NewInstance::encode(&request.instance), encoded)
}
