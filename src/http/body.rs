//! JSON in and out, and files out. Bodies can be large, so parsing and writing happen off the async threads.

use axum::Json;
use axum::extract::{FromRequest, Request};
use axum::http::header;
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use serde_json::Value;
use utoipa::ToSchema;

use super::problem::{Problem, Result};
use super::state::Context;
use super::upload::{parse, receive};
use crate::blocking::blocking;
use crate::formats::json_as_utf8;

/// A JSON body, whatever its Content-Type says.
pub struct JsonBody(pub Value);

impl FromRequest<Context> for JsonBody {
    type Rejection = Problem;

    async fn from_request(request: Request, context: &Context) -> Result<Self> {
        let limits = context.limits;
        let bytes = receive(request, &limits).await?;
        blocking(move || parse(&json_as_utf8(&bytes), &limits)).await.map(Self)
    }
}

/// `None` for an empty body.
impl axum::extract::OptionalFromRequest<Context> for JsonBody {
    type Rejection = Problem;

    async fn from_request(request: Request, context: &Context) -> Result<Option<Self>> {
        let limits = context.limits;
        let bytes = receive(request, &limits).await?;
        blocking(move || (!bytes.is_empty()).then(|| parse(&json_as_utf8(&bytes), &limits).map(Self)).transpose()).await
    }
}

/// For answers that grow with the instance.
pub async fn large_json(document: impl Serialize + Send + 'static) -> Response {
    blocking(|| Json(document).into_response()).await
}

/// A file's bytes.
#[derive(ToSchema)]
#[schema(value_type = String, format = Binary)]
pub struct File(pub Vec<u8>);

pub const XLSX: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

pub fn attachment(File(bytes): File, media_type: &str, name: &str) -> Response {
    (
        [
            (header::CONTENT_TYPE, media_type),
            (header::CONTENT_DISPOSITION, &format!("attachment; filename=\"{name}\"")),
        ],
        bytes,
    )
        .into_response()
}
