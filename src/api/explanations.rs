//! Why a job takes as long as it does, and how two results differ.

use axum::extract::State;
use axum::http::StatusCode;
use axum::response::Response;
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;
use uuid::Uuid;

use crate::app::App;
use crate::blocking::blocking;
use crate::formats::{Comparison, quoted};
use crate::http::{Context, Path, Problem, Query, Result, large_json};
use crate::solve::Delay;

pub fn routes() -> OpenApiRouter<Context> {
    OpenApiRouter::new().routes(routes!(get_delay)).routes(routes!(get_comparison))
}

/// Explain a job's delay
///
/// It says where the job's expected time goes, along its critical path.
#[utoipa::path(get, path = "/v1/results/{id}/jobs/{job}/delay", tag = "results", params(("id" = Uuid, Path), ("job" = String, Path)), responses(
    (status = 200, description = "The parts of its time, and the queues that it waits in.", body = Delay),
    (status = 404, description = "No such result, or no such job in it."),
))]
async fn get_delay(State(app): State<App>, Path((id, job)): Path<(Uuid, String)>) -> Result<Response> {
    let (result, file) = app.result_with_instance(id).await?;
    let explain = move || {
        let (model, plan) = (&result.head.model, result.details.plan(&file.instance));
        let unknown = || Problem::new(StatusCode::NOT_FOUND, format!("The result has no job {}.", quoted(&job)));
        Delay::of(&file.instance, model.objective(), model.sampling, &plan, &job).ok_or_else(unknown)
    };
    Ok(large_json(blocking(explain).await?).await)
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Pair {
    /// The result to compare with, such as the released plan.
    a: Uuid,
    /// The other, such as a what-if.
    b: Uuid,
}

/// Compare two results, order by order
///
/// They need not be of one instance.
#[utoipa::path(get, path = "/v1/comparisons", tag = "results", params(Pair), responses(
    (status = 200, description = "The promises of both, their costs, and what has moved.", body = Comparison),
    (status = 404, description = "No such result."),
))]
async fn get_comparison(State(app): State<App>, Query(Pair { a, b }): Query<Pair>) -> Result<Response> {
    let find = async |id| app.store.result(id).await?.ok_or_else(|| Problem::no_such("result", id));
    let (a, b) = (find(a).await?, find(b).await?);
    Ok(large_json(blocking(move || Comparison::of(&a.details, &b.details)).await).await)
}
