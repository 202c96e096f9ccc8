//! JSON in and out. Bodies can be large, so both happen off the async threads.

use axum::Json;
use axum::body::Bytes;
use axum::extract::{FromRequest, Request};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use serde_json::Value;

use super::problem::{Problem, Result};
use super::state::App;
use crate::blocking::blocking;
use crate::formats::{Linked, Links, parse_json};
use crate::store::Store;

/// A JSON body, whatever its Content-Type says.
pub struct JsonBody(pub Value);

impl FromRequest<App> for JsonBody {
    type Rejection = Problem;

    async fn from_request(request: Request, app: &App) -> Result<Self> {
        let bytes = Bytes::from_request(request, app).await.map_err(|rejection| match rejection.status() {
            status @ StatusCode::PAYLOAD_TOO_LARGE => {
                Problem::new(status, format!("The body exceeds {} MiB, the server's --max-body-mib.", app.max_body_mib))
            }
            status => Problem::new(status, rejection.body_text()),
        })?;
        Ok(Self(blocking(move || parse_json(&bytes)).await?))
    }
}

/// Fetches the stored records that a request names.
pub async fn fetch_linked(store: &Store, request: &Value) -> Result<Linked> {
    let links = Links::of(request);
    let mut linked = Linked::default();
    if let Some(id) = links.instance_id {
        linked.instance = store.instance_document(id).await?;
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
