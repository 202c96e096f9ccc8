//! What is to happen in a shop: its plans, the one that is released, and what follows from that.

use axum::Json;
use axum::extract::State;
use axum::http::{HeaderMap, header};
use axum::response::{IntoResponse, Response};
use serde_json::json;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;
use uuid::Uuid;

use super::etag;
use crate::api::submission::{IdempotencyKey, answer_admission};
use crate::app::{App, MachineQueue, ShopDocument, ShopForecast};
use crate::formats::{JobDocument, PlanRequestSchema, ReleaseSchema, fingerprint, read_release};
use crate::http::{Context, JsonBody, Path, Problem, Result, large_json};
use crate::store::Idempotency;

pub fn routes() -> OpenApiRouter<Context> {
    OpenApiRouter::new()
        .routes(routes!(plan_shop))
        .routes(routes!(release_plan))
        .routes(routes!(get_forecast))
        .routes(routes!(get_queue))
}

/// Plan for a shop
///
/// It starts a job from where the shop stands, and from its released plan. An empty body stands for `{}`.
#[utoipa::path(post, path = "/v1/shops/{id}/plans", tag = "shops", request_body = PlanRequestSchema,
    params(("id" = Uuid, Path), (
        "Idempotency-Key" = Option<String>, Header, nullable = false, min_length = 1, max_length = 255, pattern = "^[ -~]+$",
        description = "Makes a retry safe, as for any job.",
    )),
    responses(
        (status = 202, description = "The job.", body = JobDocument, headers(("Location" = String, description = "Its path."))),
        (status = 404, description = "No such shop."),
        (status = 409, description = "The shop has no job."),
        (status = 422, description = "The request is invalid; `errors` lists every fault."),
        (status = 429, description = "The queue is full, and nothing was stored."),
    ),
)]
async fn plan_shop(
    State(app): State<App>,
    Path(id): Path<Uuid>,
    IdempotencyKey(key): IdempotencyKey,
    body: Option<JsonBody>,
) -> Result<Response> {
    let body = body.map_or(json!({}), |body| body.0);
    let key = key.map(|key| Idempotency { key, fingerprint: fingerprint(&json!([id, body])) });
    answer_admission(&app, app.plan(id, body, key.as_ref()).await?).await
}

/// Release a plan
///
/// The floor then follows it. Events since its solve still apply.
#[utoipa::path(post, path = "/v1/shops/{id}/release", tag = "shops", request_body = ReleaseSchema,
    params(("id" = Uuid, Path), ("If-Match" = Option<String>, Header, nullable = false, description = "The shop's `version`, to release only if nothing has changed since.")),
    responses(
        (status = 200, description = "The shop.", body = ShopDocument),
        (status = 404, description = "No such shop."),
        (status = 409, description = "The shop has another version, or the result is a what-if."),
        (status = 422, description = "There is no such result, or it is one for another shop."),
    ),
)]
async fn release_plan(
    State(app): State<App>,
    Path(id): Path<Uuid>,
    headers: HeaderMap,
    JsonBody(body): JsonBody,
) -> Result<impl IntoResponse> {
    let shop = app.release(id, read_release(&body)?, versions_in(&headers)?.as_deref()).await?;
    Ok((etag(shop.version), Json(shop)))
}

/// `None` if any version will do. A version may be bare, or quoted as the ETag has it.
fn versions_in(headers: &HeaderMap) -> Result<Option<Vec<i64>>> {
    let lines: Vec<_> =
        headers.get_all(header::IF_MATCH).iter().map(|line| line.to_str().unwrap_or_default()).collect();
    if matches!(lines[..], [] | ["*"]) {
        return Ok(None);
    }
    let tags = lines.iter().flat_map(|line| line.split(','));
    let versions: Option<_> =
        tags.map(|tag| tag.trim().trim_start_matches("W/").trim_matches('"').parse().ok()).collect();
    versions.map(Some).ok_or_else(|| Problem::bad_request("If-Match must be the shop's `version`, such as \"7\"."))
}

/// Forecast the released plan
///
/// It is played from where the shop stands, with no search. New work is fitted in.
#[utoipa::path(get, path = "/v1/shops/{id}/forecast", tag = "shops", params(("id" = Uuid, Path)), responses(
    (status = 200, description = "A promise for each job.", body = ShopForecast),
    (status = 404, description = "No such shop."),
    (status = 409, description = "The shop has no released plan."),
))]
async fn get_forecast(State(app): State<App>, Path(id): Path<Uuid>) -> Result<Response> {
    Ok(large_json(app.forecast(id).await?).await)
}

/// Read a machine's queue
#[utoipa::path(get, path = "/v1/shops/{id}/machines/{machine}/queue", tag = "shops", params(("id" = Uuid, Path), ("machine" = String, Path)), responses(
    (status = 200, description = "What to do there, in order.", body = MachineQueue),
    (status = 404, description = "No such shop or machine."),
    (status = 409, description = "The shop has no released plan."),
))]
async fn get_queue(State(app): State<App>, Path((id, machine)): Path<(Uuid, String)>) -> Result<Response> {
    Ok(large_json(app.queue(id, &machine).await?).await)
}
