//! `/v1/jobs/{id}/history`

use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use axum::response::Response;
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;
use uuid::Uuid;

use super::page::{Page, Paging};
use crate::app::App;
use crate::blocking::blocking;
use crate::http::{Context, Path, Problem, Query, Result, large_json};
use crate::solve::{self, ScheduleRow};
use crate::store::HistoryEntry;

pub fn routes() -> OpenApiRouter<Context> {
    OpenApiRouter::new().routes(routes!(list_history)).routes(routes!(get_history_entry))
}

#[derive(Serialize, ToSchema)]
struct HistorySchedule {
    #[serde(flatten)]
    entry: HistoryEntry,
    schedule: Vec<ScheduleRow>,
}

/// List a job's improving solutions
///
/// Oldest first, also while the job runs. It is thinned, but has the first solution and the last of each threshold.
#[utoipa::path(get, path = "/v1/jobs/{id}/history", tag = "jobs", params(("id" = Uuid, Path), Paging), responses(
    (status = 200, description = "A page of solutions.", body = Page<HistoryEntry>),
    (status = 404, description = "No such job."),
))]
async fn list_history(
    State(app): State<App>,
    Path(id): Path<Uuid>,
    Query(paging): Query<Paging>,
) -> Result<Json<Page<HistoryEntry>>> {
    let entries = app.store.history(id, paging.after()?.unwrap_or(0), paging.fetch_count()).await?;
    if entries.is_empty() && app.store.job(id).await?.is_none() {
        return Err(Problem::no_such("job", id));
    }
    Ok(Json(paging.page(entries, |entry| entry.seq)))
}

/// Read one of a job's solutions with its schedule
#[utoipa::path(get, path = "/v1/jobs/{id}/history/{seq}", tag = "jobs",
    params(("id" = Uuid, Path), ("seq" = i64, Path)),
    responses(
        (status = 200, description = "The solution.", body = HistorySchedule),
        (status = 404, description = "No such job or entry."),
    ),
)]
async fn get_history_entry(State(app): State<App>, Path((id, seq)): Path<(Uuid, i64)>) -> Result<Response> {
    let request = app.store.request(id).await?.ok_or_else(|| Problem::no_such("job", id))?;
    let Some((entry, plan)) = app.store.history_entry(id, seq).await? else {
        return Err(Problem::new(StatusCode::NOT_FOUND, format!("The history of job {id} has no entry {seq}.")));
    };
    let replay =
        move || request.read().map(|request| solve::schedule(&request.instance.instance, &request.model, &plan));
    Ok(large_json(HistorySchedule { entry, schedule: blocking(replay).await? }).await)
}
