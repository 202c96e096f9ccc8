//! `/v1/instances`

use axum::Json;
use axum::extract::{Request, State};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;
use uuid::Uuid;

use super::page::{Page, Paging, Place};
use crate::app::{App, Stored};
use crate::formats::{ImportOptions, InstanceSchema, Learned, TableRead};
use crate::http::{Context, File, Path, Problem, Query, Result, deletion, large_json, read_uploads, receive_files};
use crate::store::InstanceEntry;

pub fn routes() -> OpenApiRouter<Context> {
    OpenApiRouter::new().routes(routes!(create_instance, list_instances)).routes(routes!(get_instance, delete_instance))
}

#[derive(Serialize, ToSchema)]
struct StoredInstance {
    #[serde(flatten)]
    entry: InstanceEntry,
    /// As it was first sent.
    #[schema(value_type = InstanceSchema)]
    instance: Value,
    /// What was left out or assumed when it was last read from files. Its results repeat them.
    warnings: Vec<String>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Actuals {
    /// A stored instance. The body is then a table of past durations, from which a copy of it gets its uncertainty.
    actuals_for: Option<Uuid>,
}

#[derive(Serialize, ToSchema)]
struct ReadInstance {
    #[serde(flatten)]
    entry: InstanceEntry,
    /// What was left out or assumed in reading the file.
    warnings: Vec<String>,
    /// What each sheet or file was taken for.
    tables: Vec<TableRead>,
    /// Null unless past bookings could be compared with planned times.
    learned: Option<Learned>,
}

/// Several files that together hold a plant.
#[derive(ToSchema)]
#[expect(dead_code, reason = "it only describes the form")]
pub struct PlantFiles {
    /// Tables, workbooks or a zip. The field may have any name.
    files: Vec<File>,
    /// A table of past bookings, from which the instance gets its uncertainty.
    actuals: Option<File>,
}

/// Store an instance
///
/// The body is JSON, a table, a workbook, a zip of tables, or benchmark text; it is recognised by its content. Several
/// tables may come as a multipart form. Jobs and evaluations can then name the instance by `instance_id`.
#[utoipa::path(post, path = "/v1/instances", tag = "instances", params(ImportOptions, Actuals),
    request_body(
        content((InstanceSchema = "application/json"), (String = "text/plain"), (File = "application/octet-stream"), (PlantFiles = "multipart/form-data")),
    ),
    responses(
        (
            status = 201,
            description = "Stored.",
            body = ReadInstance,
            headers(("Location" = String, description = "The instance's path.")),
        ),
        (status = 200, description = "The same content was stored before.", body = ReadInstance),
        (status = 422, description = "The instance is invalid; `errors` lists every fault."),
    ),
)]
async fn create_instance(
    State(Context { app, limits, .. }): State<Context>,
    Query(options): Query<ImportOptions>,
    Query(Actuals { actuals_for }): Query<Actuals>,
    request: Request,
) -> Result<impl IntoResponse> {
    let mut uploads = receive_files(request, &limits).await?;
    let mut base = None;
    if let Some(id) = actuals_for {
        base = Some(app.store.instance_with_warnings(id).await?.ok_or_else(|| Problem::no_such("instance", id))?);
        uploads.actuals.append(&mut uploads.files);
    }
    let mut imported = read_uploads(uploads, base, options, limits).await?;
    let (learned, draft) = (imported.learned.take(), imported.into_instance());
    let Stored { entry, is_new, warnings, tables, .. } = app.store_draft(draft).await?;
    let status = if is_new { StatusCode::CREATED } else { StatusCode::OK };
    let location = [(header::LOCATION, format!("/v1/instances/{}", entry.id))];
    Ok((status, location, Json(ReadInstance { entry, warnings, tables, learned })))
}

/// List instances
///
/// Newest first, with those that came inside a job or an evaluation.
#[utoipa::path(get, path = "/v1/instances", tag = "instances", params(Paging), responses(
    (status = 200, description = "A page of instances.", body = Page<InstanceEntry>),
))]
async fn list_instances(State(app): State<App>, Query(paging): Query<Paging>) -> Result<Json<Page<InstanceEntry>>> {
    let after = paging.after()?.map(|Place([millisecond], id)| (millisecond as i64, id));
    let entries = app.store.instances(after, paging.fetch_count()).await?;
    Ok(Json(paging.page(entries, |entry| Place([entry.created_at.as_millisecond() as f64], entry.id))))
}

/// Read an instance
#[utoipa::path(get, path = "/v1/instances/{id}", tag = "instances", params(("id" = Uuid, Path)), responses(
    (status = 200, description = "The instance with its content.", body = StoredInstance),
    (status = 404, description = "No such instance."),
))]
async fn get_instance(State(app): State<App>, Path(id): Path<Uuid>) -> Result<Response> {
    let found = app.store.instance(id).await?.zip(app.store.instance_with_warnings(id).await?);
    let (entry, (instance, warnings)) = found.ok_or_else(|| Problem::no_such("instance", id))?;
    Ok(large_json(StoredInstance { entry, instance, warnings }).await)
}

/// Delete an instance with its evaluations
#[utoipa::path(delete, path = "/v1/instances/{id}", tag = "instances", params(("id" = Uuid, Path)), responses(
    (status = 204, description = "Deleted."),
    (status = 404, description = "No such instance."),
    (status = 409, description = "The instance has jobs."),
))]
async fn delete_instance(State(app): State<App>, Path(id): Path<Uuid>) -> Result<StatusCode> {
    let remedy = format!(
        "The instance has jobs, or an evaluation that a shop has released. Delete the jobs first; /v1/jobs?instance_id={id} lists them."
    );
    deletion(app.store.delete_instance(id).await, "instance", id, &remedy)
}
