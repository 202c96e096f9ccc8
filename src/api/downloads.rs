//! A result's schedule, as files for spreadsheets.

use axum::extract::State;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;
use uuid::Uuid;

use super::body::File;
use super::parameters::Path;
use super::problem::{Problem, Result};
use super::state::App;
use crate::blocking::blocking;
use crate::formats::{schedule_csv, schedule_xlsx};

const XLSX: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(get_schedule_csv)).routes(routes!(get_schedule_xlsx))
}

/// Download a result's schedule as CSV
#[utoipa::path(get, path = "/v1/results/{id}/schedule.csv", tag = "results", params(("id" = Uuid, Path)), responses(
    (status = 200, description = "A row for each operation.", body = String, content_type = "text/csv"),
    (status = 404, description = "No such result."),
))]
async fn get_schedule_csv(State(app): State<App>, Path(id): Path<Uuid>) -> Result<Response> {
    let result = app.store.result(id).await?.ok_or_else(|| Problem::no_such("result", id))?;
    let file = blocking(move || File(schedule_csv(&result.details.schedule))).await;
    Ok(attachment(file, "text/csv; charset=utf-8", &format!("schedule-{id}.csv")))
}

/// Download a result as a workbook
#[utoipa::path(get, path = "/v1/results/{id}/schedule.xlsx", tag = "results", params(("id" = Uuid, Path)), responses(
    (status = 200, description = "The risk, the promises, and a dispatch list for each machine.", body = File, content_type = XLSX),
    (status = 404, description = "No such result."),
))]
async fn get_schedule_xlsx(State(app): State<App>, Path(id): Path<Uuid>) -> Result<Response> {
    let result = app.store.result(id).await?.ok_or_else(|| Problem::no_such("result", id))?;
    let unfit = |error| {
        Problem::new(StatusCode::CONFLICT, format!("A workbook cannot hold this result: {error}. Use schedule.csv."))
    };
    let file = blocking(move || schedule_xlsx(&result).map(File).map_err(unfit)).await?;
    Ok(attachment(file, XLSX, &format!("schedule-{id}.xlsx")))
}

fn attachment(File(bytes): File, media_type: &str, name: &str) -> Response {
    (
        [
            (header::CONTENT_TYPE, media_type),
            (header::CONTENT_DISPOSITION, &format!("attachment; filename=\"{name}\"")),
        ],
        bytes,
    )
        .into_response()
}
