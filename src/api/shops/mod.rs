//! `/v1/shops`

mod floor;
mod plans;

use axum::Json;
use axum::extract::State;
use axum::http::{HeaderName, StatusCode, header};
use axum::response::IntoResponse;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;
use uuid::Uuid;

use super::page::{Page, Paging};
use crate::app::{App, ShopDocument, ShopReceipt};
use crate::formats::ShopRequestSchema;
use crate::http::{Context, JsonBody, Path, Query, Result};

pub fn routes() -> OpenApiRouter<Context> {
    let own = OpenApiRouter::new().routes(routes!(create_shop, list_shops)).routes(routes!(get_shop, delete_shop));
    own.merge(floor::routes()).merge(plans::routes())
}

/// A shop's version, as `If-Match` takes it.
fn etag(version: i64) -> [(HeaderName, String); 1] {
    [(header::ETAG, format!("\"{version}\""))]
}

/// Create a shop
///
/// For a plant in a workbook, store that with `POST /v1/instances` first, and name it by `instance_id`.
#[utoipa::path(post, path = "/v1/shops", tag = "shops", request_body = ShopRequestSchema, responses(
    (status = 201, description = "The shop.", body = ShopReceipt, headers(("Location" = String, description = "Its path."))),
    (status = 409, description = "The server has as many shops as it allows."),
    (status = 422, description = "The request is invalid; `errors` lists every fault."),
))]
async fn create_shop(State(app): State<App>, JsonBody(body): JsonBody) -> Result<impl IntoResponse> {
    let receipt = app.create_shop(body).await?;
    let location = [(header::LOCATION, format!("/v1/shops/{}", receipt.shop.id))];
    Ok((StatusCode::CREATED, location, etag(receipt.shop.version), Json(receipt)))
}

/// List shops
///
/// Newest first.
#[utoipa::path(get, path = "/v1/shops", tag = "shops", params(Paging), responses(
    (status = 200, description = "A page of shops.", body = Page<ShopDocument>),
))]
async fn list_shops(State(app): State<App>, Query(paging): Query<Paging>) -> Result<Json<Page<ShopDocument>>> {
    Ok(Json(paging.page(app.shops(paging.after()?, paging.fetch_count()).await?, |shop| shop.id)))
}

/// Read a shop
#[utoipa::path(get, path = "/v1/shops/{id}", tag = "shops", params(("id" = Uuid, Path)), responses(
    (status = 200, description = "The shop.", body = ShopDocument, headers(("ETag" = String, description = "Its version."))),
    (status = 404, description = "No such shop."),
))]
async fn get_shop(State(app): State<App>, Path(id): Path<Uuid>) -> Result<impl IntoResponse> {
    let shop = app.shop(id).await?;
    Ok((etag(shop.version), Json(shop)))
}

/// Delete a shop with its events
///
/// Its jobs and results stay.
#[utoipa::path(delete, path = "/v1/shops/{id}", tag = "shops", params(("id" = Uuid, Path)), responses(
    (status = 204, description = "Deleted."),
    (status = 404, description = "No such shop."),
))]
async fn delete_shop(State(app): State<App>, Path(id): Path<Uuid>) -> Result<StatusCode> {
    app.delete_shop(id).await?;
    Ok(StatusCode::NO_CONTENT)
}
