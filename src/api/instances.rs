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

use super::body::{File, large_json, parse};
use super::limits::RequestLimits;
use super::page::{Page, Paging, Place};
use super::parameters::{Path, Query};
use super::problem::{Problem, Result, deletion};
use super::state::App;
use super::upload::receive;
use crate::blocking::blocking;
use crate::formats::{Content, Draft, ImportOptions, InstanceFile, InstanceSchema, apply_actuals, read_content};
use crate::store::{InstanceEntry, NewInstance};

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(create_instance, list_instances)).routes(routes!(get_instance, delete_instance))
}

#[derive(Serialize, ToSchema)]
struct StoredInstance {
    #[serde(flatten)]
    entry: InstanceEntry,
    /// As it was first sent.
    #[schema(value_type = InstanceSchema)]
    instance: Value,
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
}

/// Store an instance
///
/// The body is JSON, a table as CSV or xlsx, or benchmark text; it is recognised by its content. Jobs and evaluations
/// can then name the instance by `instance_id`.
#[utoipa::path(post, path = "/v1/instances", tag = "instances", params(ImportOptions, Actuals),
    request_body(
        content((InstanceSchema = "application/json"), (String = "text/plain"), (File = "application/octet-stream")),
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
    State(app): State<App>,
    Query(options): Query<ImportOptions>,
    Query(Actuals { actuals_for }): Query<Actuals>,
    request: Request,
) -> Result<impl IntoResponse> {
    let (limits, mut base) = (app.limits, None);
    let bytes = receive(request, &limits).await?;
    if let Some(id) = actuals_for {
        base = Some(app.store.instance_document(id).await?.ok_or_else(|| Problem::no_such("instance", id))?);
    }
    let read = move |options: &ImportOptions| match base.map(Draft::of) {
        Some(mut draft) => Ok(apply_actuals(&mut draft, &bytes, options, &limits.content).map(|()| draft)?),
        None => read_draft(&bytes, options, &limits),
    };
    let (draft, options) = blocking(move || (read(&options), options)).await;
    let Stored { entry, is_new, warnings, .. } = store_draft(&app, draft?, options).await?;
    let status = if is_new { StatusCode::CREATED } else { StatusCode::OK };
    Ok((status, [(header::LOCATION, format!("/v1/instances/{}", entry.id))], Json(ReadInstance { entry, warnings })))
}

pub struct Stored {
    pub file: InstanceFile,
    pub entry: InstanceEntry,
    pub is_new: bool,
    pub warnings: Vec<String>,
}

pub fn read_draft(bytes: &[u8], options: &ImportOptions, limits: &RequestLimits) -> Result<Draft> {
    Ok(match read_content(bytes, options, &limits.content)? {
        Content::Json(json) => Draft::of(parse(json.as_bytes(), limits)?),
        Content::Instance(draft) => draft,
    })
}

pub async fn store_draft(app: &App, mut draft: Draft, options: ImportOptions) -> Result<Stored> {
    let limits = app.limits.content;
    let check = move || {
        draft.adjust(&options)?;
        let file = InstanceFile::read_within(&draft.document, &limits).map_err(|faults| draft.trace(faults))?;
        let warnings = [draft.warnings, file.instance.warnings.clone()].concat();
        Result::Ok((NewInstance::encode(&file), file, warnings))
    };
    let (encoded, file, warnings) = blocking(check).await?;
    let (entry, is_new) = app.store.add_instance(&encoded).await?;
    Ok(Stored { file, entry, is_new, warnings })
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
    let found = app.store.instance(id).await?.zip(app.store.instance_document(id).await?);
    let (entry, instance) = found.ok_or_else(|| Problem::no_such("instance", id))?;
    Ok(large_json(StoredInstance { entry, instance }).await)
}

/// Delete an instance with its evaluations
#[utoipa::path(delete, path = "/v1/instances/{id}", tag = "instances", params(("id" = Uuid, Path)), responses(
    (status = 204, description = "Deleted."),
    (status = 404, description = "No such instance."),
    (status = 409, description = "The instance has jobs."),
))]
async fn delete_instance(State(app): State<App>, Path(id): Path<Uuid>) -> Result<StatusCode> {
    let remedy = format!("The instance has jobs. Delete them first; /v1/jobs?instance_id={id} lists them.");
    deletion(app.store.delete_instance(id).await, "instance", id, &remedy)
}
