//! JSON in and out. Bodies can be large, so both happen off the async threads.

use axum::Json;
use axum::extract::{FromRequest, Request};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use serde_json::Value;
use utoipa::ToSchema;

use super::limits::RequestLimits;
use super::problem::{Problem, Result};
use super::state::App;
use super::upload::receive;
use crate::blocking::blocking;
use crate::formats::{Linked, Links, count_values, json_as_utf8, parse_json_within};
use crate::store::Store;

/// A JSON body, whatever its Content-Type says.
pub struct JsonBody(pub Value);

impl FromRequest<App> for JsonBody {
    type Rejection = Problem;

    async fn from_request(request: Request, app: &App) -> Result<Self> {
        let limits = app.limits;
        let bytes = receive(request, &limits).await?;
        blocking(move || parse(&json_as_utf8(&bytes), &limits)).await.map(Self)
    }
}

/// `None` for an empty body.
impl axum::extract::OptionalFromRequest<App> for JsonBody {
    type Rejection = Problem;

    async fn from_request(request: Request, app: &App) -> Result<Option<Self>> {
        let limits = app.limits;
        let bytes = receive(request, &limits).await?;
        blocking(move || (!bytes.is_empty()).then(|| parse(&json_as_utf8(&bytes), &limits).map(Self)).transpose()).await
    }
}

pub fn parse(bytes: &[u8], limits: &RequestLimits) -> Result<Value> {
    let (count, most) = (count_values(bytes), limits.json_values);
    if count > most {
        let detail = format!("The body has {count} values, more than {most}, the server's --max-json-values.");
        return Err(Problem::new(StatusCode::PAYLOAD_TOO_LARGE, detail));
    }
    Ok(parse_json_within(bytes, limits.content.nesting)?)
}

/// Fetches the stored records that a request names.
pub async fn fetch_linked(store: &Store, request: &Value) -> Result<Linked> {
    let links = Links::of(request);
    let mut linked = Linked::default();
    if let Some(id) = links.instance_id {
        let (instance, warnings) = store.instance_with_warnings(id).await?.unzip();
        (linked.instance, linked.warnings) = (instance, warnings.unwrap_or_default());
    }
    if let Some(id) = links.start_from {
        linked.start_from = store.result(id).await?.map(|result| result.details.schedule);
    }
    Ok(linked)
}

/// For answers that grow with the instance.
pub async fn large_json(document: impl Serialize + Send + 'static) -> Response {
    blocking(|| Json(document).into_response()).await
}

/// A file's bytes.
#[derive(ToSchema)]
#[schema(value_type = String, format = Binary)]
pub struct File(pub Vec<u8>);
