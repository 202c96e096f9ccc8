//! `/v1/jobs`

use std::time::Duration;

use axum::extract::State;
use axum::http::StatusCode;
use axum::response::Response;
use serde::Deserialize;
use tokio::time::Instant;
use utoipa::IntoParams;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;
use uuid::Uuid;

use super::page::{Page, Paging};
use crate::app::App;
use crate::formats::{JobDocument, JobStatus};
use crate::http::{Amount, Context, Path, Problem, Query, Result, deletion, large_json};
use crate::store::{Event, JobFilter};

const LONGEST_WAIT_SECONDS: f64 = 3600.0;
const CANCEL_WAIT: Duration = Duration::from_secs(2);

pub fn routes() -> OpenApiRouter<Context> {
    OpenApiRouter::new().routes(routes!(list_jobs)).routes(routes!(get_job, delete_job)).routes(routes!(cancel_job))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Waiting {
    /// Holds the answer until the job ends, for at most this many seconds.
    #[param(value_type = Option<f64>, minimum = 0, maximum = 3600)]
    wait: Option<Amount>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Filter {
    status: Option<JobStatus>,
    instance_id: Option<Uuid>,
    shop_id: Option<Uuid>,
    /// The whole label, exactly.
    label: Option<String>,
}

/// List jobs
///
/// Newest first. In a list, a job has its summaries in `results`, and `result` is null.
#[utoipa::path(get, path = "/v1/jobs", tag = "jobs", params(Filter, Paging), responses(
    (status = 200, description = "A page of jobs.", body = Page<JobDocument>),
))]
async fn list_jobs(
    State(app): State<App>,
    Query(Filter { status, instance_id, shop_id, label }): Query<Filter>,
    Query(paging): Query<Paging>,
) -> Result<Response> {
    let jobs = app
        .store
        .jobs(&JobFilter { status, instance_id, shop_id, label }, paging.after()?, paging.fetch_count())
        .await?;
    Ok(large_json(paging.page(jobs, |job| job.id)).await)
}

/// Read a job, or wait for its end
#[utoipa::path(get, path = "/v1/jobs/{id}", tag = "jobs", params(("id" = Uuid, Path), Waiting), responses(
    (status = 200, description = "The job, ended or not.", body = JobDocument),
    (status = 404, description = "No such job."),
))]
async fn get_job(State(app): State<App>, Path(id): Path<Uuid>, Query(waiting): Query<Waiting>) -> Result<Response> {
    let seconds = waiting.wait.map_or(0.0, |wait| wait.0);
    if seconds > LONGEST_WAIT_SECONDS {
        return Err(Problem::bad_request(format!("`wait` is at most {LONGEST_WAIT_SECONDS} seconds.")));
    }
    answer_when_ended(&app, id, Duration::from_secs_f64(seconds)).await
}

/// Cancel a job
///
/// A running job stops and keeps its best plan so far as its result; one that never started ends without.
/// The answer waits up to 2 seconds for that. A job that has ended stays as it is.
#[utoipa::path(post, path = "/v1/jobs/{id}/cancel", tag = "jobs", params(("id" = Uuid, Path)), responses(
    (status = 200, description = "The job.", body = JobDocument),
    (status = 404, description = "No such job."),
))]
async fn cancel_job(State(app): State<App>, Path(id): Path<Uuid>) -> Result<Response> {
    app.store.cancel_job(id).await?;
    answer_when_ended(&app, id, CANCEL_WAIT).await
}

/// Delete a job with its history and results
#[utoipa::path(delete, path = "/v1/jobs/{id}", tag = "jobs", params(("id" = Uuid, Path)), responses(
    (status = 204, description = "Deleted."),
    (status = 404, description = "No such job."),
    (status = 409, description = "The job has not ended, or a shop has released its plan."),
))]
async fn delete_job(State(app): State<App>, Path(id): Path<Uuid>) -> Result<StatusCode> {
    deletion(
        app.store.delete_job(id).await,
        "job",
        id,
        "The job has not ended, or a shop has released its plan. Cancel it first, or release another plan.",
    )
}

/// Answers with the job when it has ended or `patience` has run out.
pub async fn answer_when_ended(app: &App, id: Uuid, patience: Duration) -> Result<Response> {
    let deadline = Instant::now() + patience;
    let mut events = app.store.listen();
    let mut job = loop {
        let job = app.store.job(id).await?.ok_or_else(|| Problem::no_such("job", id))?;
        let time_left = deadline.saturating_duration_since(Instant::now());
        if job.finished_at.is_some() || time_left.is_zero() || app.stopping.is_cancelled() {
            break job;
        }
        let change = events.wait_for(Event::Ended(id), time_left.min(app.store.poll_interval()));
        app.stopping.run_until_cancelled(change).await;
    };
    if let Some(first) = job.results.first() {
        job.result = app.store.result(first.id).await?;
    }
    Ok(large_json(job).await)
}
