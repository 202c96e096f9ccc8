//! `/healthz`, `/readyz` and `/metrics`

use axum::Json;
use axum::extract::State;
use axum::http::header;
use axum::response::IntoResponse;
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use crate::app::App;
use crate::http::{Context, Result};

const WELL: Health = Health { status: "ok", version: env!("CARGO_PKG_VERSION") };

pub fn routes() -> OpenApiRouter<Context> {
    OpenApiRouter::new().routes(routes!(check_liveness)).routes(routes!(check_readiness)).routes(routes!(read_metrics))
}

#[derive(Serialize, ToSchema)]
struct Health {
    /// Always `ok`.
    status: &'static str,
    version: &'static str,
}

/// Check that the process answers
#[utoipa::path(
    get, path = "/healthz", tag = "service", responses((status = 200, description = "It does.", body = Health)),
)]
async fn check_liveness() -> Json<Health> {
    Json(WELL)
}

/// Check that the database answers
#[utoipa::path(get, path = "/readyz", tag = "service", responses(
    (status = 200, description = "It does.", body = Health),
    (status = 503, description = "It does not."),
))]
async fn check_readiness(State(app): State<App>) -> Result<Json<Health>> {
    app.store.ping().await?;
    Ok(Json(WELL))
}

/// Read the metrics
#[utoipa::path(get, path = "/metrics", tag = "service", responses(
    (status = 200, description = "In Prometheus' text format.", body = String, content_type = "text/plain"),
))]
async fn read_metrics(State(Context { app, metrics, .. }): State<Context>) -> Result<impl IntoResponse> {
    Ok(([(header::CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")], metrics.render(&app.store).await?))
}
