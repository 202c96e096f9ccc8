//! What has happened in a shop: its events, its instance, and its record.

use axum::Json;
use axum::extract::{Request, State};
use axum::response::{IntoResponse, Response};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;
use uuid::Uuid;

use super::etag;
use crate::api::instances::PlantFiles;
use crate::api::page::{Page, Paging};
use crate::app::{App, EventsReceipt, ShopReceipt};
use crate::floor::Accuracy;
use crate::formats::{EventsSchema, ImportOptions, InstanceSchema};
use crate::http::{Context, File, JsonBody, Path, Query, Result, attachment, large_json, read_uploads, receive_files};
use crate::store::LoggedEvent;

pub fn routes() -> OpenApiRouter<Context> {
    OpenApiRouter::new()
        .routes(routes!(add_shop_events, list_shop_events))
        .routes(routes!(get_shop_instance, replace_shop_instance))
        .routes(routes!(get_shop_accuracy))
        .routes(routes!(get_shop_bookings))
}

/// Say what has happened
///
/// The events are stored before the answer, all or none. Sending them again is safe.
#[utoipa::path(post, path = "/v1/shops/{id}/events", tag = "shops", params(("id" = Uuid, Path)), request_body = EventsSchema, responses(
    (status = 200, description = "Stored.", body = EventsReceipt),
    (status = 404, description = "No such shop."),
    (status = 422, description = "An event is malformed, names an unknown machine, or has the id of another."),
))]
async fn add_shop_events(
    State(app): State<App>,
    Path(id): Path<Uuid>,
    JsonBody(body): JsonBody,
) -> Result<impl IntoResponse> {
    let receipt = app.add_events(id, body).await?;
    Ok((etag(receipt.version), Json(receipt)))
}

/// Read a shop's log
///
/// In the order of arrival. Each event has the fields that it was sent with.
#[utoipa::path(get, path = "/v1/shops/{id}/events", tag = "shops", params(("id" = Uuid, Path), Paging), responses(
    (status = 200, description = "A page of events.", body = Page<LoggedEvent>),
    (status = 404, description = "No such shop."),
))]
async fn list_shop_events(
    State(app): State<App>,
    Path(id): Path<Uuid>,
    Query(paging): Query<Paging>,
) -> Result<Response> {
    let events = app.shop_log(id, paging.after()?.unwrap_or(0), paging.fetch_count()).await?;
    Ok(large_json(paging.page(events, |event| event.seq)).await)
}

/// Read a shop as it stands
///
/// It is a plain instance with `state`, which has the open jobs and the complete ones that those wait for.
#[utoipa::path(get, path = "/v1/shops/{id}/instance", tag = "shops", params(("id" = Uuid, Path)), responses(
    (status = 200, description = "The instance. Its `jobs` are empty if all have been cancelled.", body = Object),
    (status = 404, description = "No such shop."),
))]
async fn get_shop_instance(State(app): State<App>, Path(id): Path<Uuid>) -> Result<Response> {
    Ok(large_json(app.shop_instance(id).await?).await)
}

/// Replace a shop's orders and master data
///
/// The body is a fresh export, in any form that `POST /v1/instances` takes. It supersedes the events so far about orders
/// and hours. Bookings carry over by id, unless it has a `state`.
#[utoipa::path(put, path = "/v1/shops/{id}/instance", tag = "shops", params(("id" = Uuid, Path), ImportOptions),
    request_body(
        content((InstanceSchema = "application/json"), (String = "text/plain"), (File = "application/octet-stream"), (PlantFiles = "multipart/form-data")),
    ),
    responses(
        (status = 200, description = "The shop.", body = ShopReceipt),
        (status = 404, description = "No such shop."),
        (status = 422, description = "The instance is invalid, or counts time in another way than the shop."),
    ),
)]
async fn replace_shop_instance(
    State(Context { app, limits, .. }): State<Context>,
    Path(id): Path<Uuid>,
    Query(options): Query<ImportOptions>,
    request: Request,
) -> Result<impl IntoResponse> {
    let uploads = receive_files(request, &limits).await?;
    app.shop(id).await?;
    let draft = read_uploads(uploads, None, options, limits).await?.into_instance();
    let receipt = app.replace_export(id, draft).await?;
    Ok((etag(receipt.shop.version), Json(receipt)))
}

/// See how promises have held
#[utoipa::path(get, path = "/v1/shops/{id}/accuracy", tag = "shops", params(("id" = Uuid, Path)), responses(
    (status = 200, description = "The record of the last 50,000 jobs.", body = Accuracy),
    (status = 404, description = "No such shop."),
))]
async fn get_shop_accuracy(State(app): State<App>, Path(id): Path<Uuid>) -> Result<Json<Accuracy>> {
    Ok(Json(app.accuracy(id).await?))
}

/// Download a shop's bookings as CSV
///
/// It is a table of past durations, as `actuals` takes it.
#[utoipa::path(get, path = "/v1/shops/{id}/bookings.csv", tag = "shops", params(("id" = Uuid, Path)), responses(
    (status = 200, description = "A row for each step with a start and an end.", body = String, content_type = "text/csv"),
    (status = 404, description = "No such shop."),
))]
async fn get_shop_bookings(State(app): State<App>, Path(id): Path<Uuid>) -> Result<Response> {
    Ok(attachment(File(app.bookings(id).await?), "text/csv; charset=utf-8", &format!("bookings-{id}.csv")))
}
