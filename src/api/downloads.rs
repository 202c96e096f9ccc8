//! Files to download: a result's schedule for spreadsheets and as a picture, and the template for a plant.

use axum::extract::State;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;
use uuid::Uuid;

use crate::app::App;
use crate::blocking::blocking;
use crate::charts::{COLOURS, Gantt};
use crate::formats::{schedule_csv, schedule_xlsx, template};
use crate::http::{Context, File, Path, Problem, Query, Result, Scenario, XLSX, attachment};
use crate::report::hash_source;

pub fn routes() -> OpenApiRouter<Context> {
    OpenApiRouter::new()
        .routes(routes!(get_schedule_csv))
        .routes(routes!(get_schedule_xlsx))
        .routes(routes!(get_gantt))
        .routes(routes!(get_template))
}

/// Download a result's schedule as CSV
#[utoipa::path(get, path = "/v1/results/{id}/schedule.csv", tag = "results", params(("id" = Uuid, Path)), responses(
    (status = 200, description = "A row for each operation.", body = String, content_type = "text/csv"),
    (status = 404, description = "No such result."),
))]
async fn get_schedule_csv(State(app): State<App>, Path(id): Path<Uuid>) -> Result<Response> {
    let result = app.result(id).await?;
    let file = blocking(move || File(schedule_csv(&result.details))).await;
    Ok(attachment(file, "text/csv; charset=utf-8", &format!("schedule-{id}.csv")))
}

/// Download a result as a workbook
#[utoipa::path(get, path = "/v1/results/{id}/schedule.xlsx", tag = "results", params(("id" = Uuid, Path)), responses(
    (
        status = 200,
        description = "The risk, the promises, and a dispatch list for each machine.",
        body = File,
        content_type = XLSX,
    ),
    (status = 404, description = "No such result."),
))]
async fn get_schedule_xlsx(State(app): State<App>, Path(id): Path<Uuid>) -> Result<Response> {
    let (result, file) = app.result_with_instance(id).await?;
    let unfit = |error| {
        Problem::new(StatusCode::CONFLICT, format!("A workbook cannot hold this result: {error}. Use schedule.csv."))
    };
    let file = blocking(move || schedule_xlsx(&result, &file.instance).map(File).map_err(unfit)).await?;
    Ok(attachment(file, XLSX, &format!("schedule-{id}.xlsx")))
}

/// Draw a result as a Gantt chart
#[utoipa::path(get, path = "/v1/results/{id}/gantt.svg", tag = "results",
    params(("id" = Uuid, Path), Scenario),
    responses(
        (
            status = 200,
            description = "The chart, with a lane for each machine.",
            body = String,
            content_type = "image/svg+xml",
        ),
        (status = 404, description = "No such result."),
    ),
)]
async fn get_gantt(State(app): State<App>, Path(id): Path<Uuid>, Query(scenario): Query<Scenario>) -> Result<Response> {
    let (result, file) = app.result_with_instance(id).await?;
    let (outlook, instance) = (scenario.outlook(&file.instance)?, file.instance);
    let picture =
        blocking(move || Gantt::new(&instance, &result.solved(&instance).schedule(outlook), &[]).as_file()).await;
    let policy = format!("default-src 'none'; style-src {}", hash_source(COLOURS));
    Ok(([(header::CONTENT_TYPE, "image/svg+xml"), (header::CONTENT_SECURITY_POLICY, &policy)], picture).into_response())
}

/// Download the template for a plant
///
/// A workbook with an example on every kind of sheet, which `POST /v1/instances` reads.
#[utoipa::path(get, path = "/v1/template.xlsx", tag = "instances", responses(
    (status = 200, description = "The workbook.", body = File, content_type = XLSX),
))]
async fn get_template() -> Response {
    attachment(File(blocking(template).await), XLSX, "plant-template.xlsx")
}
