//! Every error as RFC 9457 problem details.

use axum::extract::Request;
use axum::http::{StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use axum::{Extension, Json};
use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::app::AppError;
use crate::formats::{Fault, Faults, Malformed};
use crate::store::StoreError;

pub const MEDIA_TYPE: &str = "application/problem+json";
const RETRY_AFTER_SECONDS: &str = "2";

pub type Result<T> = std::result::Result<T, Problem>;

/// An error, as RFC 9457 describes it.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Problem {
    /// Always `about:blank`: the status tells the kind.
    r#type: &'static str,
    title: &'static str,
    status: u16,
    /// What went wrong, and what to do about it.
    detail: String,
    /// With a 422: every fault in the body.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    errors: Vec<Fault>,
    /// With malformed JSON: where reading stopped, counted from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    column: Option<u32>,
}

impl Problem {
    pub fn new(status: StatusCode, detail: impl Into<String>) -> Self {
        Self {
            r#type: "about:blank",
            title: status.canonical_reason().unwrap_or_default(),
            status: status.as_u16(),
            detail: detail.into(),
            errors: Vec::new(),
            line: None,
            column: None,
        }
    }

    pub fn detail(&self) -> &str {
        &self.detail
    }

    pub fn has_fault(&self, code: &str) -> bool {
        self.errors.iter().any(|fault| fault.code == code)
    }

    pub fn queue_full(detail: impl Into<String>) -> Self {
        Self::new(StatusCode::TOO_MANY_REQUESTS, detail)
    }

    pub fn bad_request(detail: impl Into<String>) -> Self {
        Self::new(StatusCode::BAD_REQUEST, detail)
    }

    pub fn no_such(kind: &'static str, id: Uuid) -> Self {
        AppError::NoSuch(kind, id).into()
    }

    pub fn internal() -> Self {
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, "The server met an error of its own. Its log has the cause.")
    }
}

/// The answer to a DELETE. `remedy` says how to free a record that is in use.
pub fn deletion(
    outcome: std::result::Result<bool, StoreError>,
    kind: &'static str,
    id: Uuid,
    remedy: &str,
) -> Result<StatusCode> {
    match outcome {
        Ok(true) => Ok(StatusCode::NO_CONTENT),
        Ok(false) => Err(Problem::no_such(kind, id)),
        Err(error) if error.is_conflict() => Err(Problem::new(StatusCode::CONFLICT, remedy)),
        Err(error) => Err(error.into()),
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        let status = StatusCode::from_u16(self.status).expect("it came from a status code");
        let retry = (status == StatusCode::SERVICE_UNAVAILABLE).then_some([(header::RETRY_AFTER, RETRY_AFTER_SECONDS)]);
        // The pages show it as HTML, and find it among the extensions.
        (status, [(header::CONTENT_TYPE, MEDIA_TYPE)], retry, Extension(self.clone()), Json(self)).into_response()
    }
}

impl From<Malformed> for Problem {
    fn from(error: Malformed) -> Self {
        Self {
            line: Some(error.line as u32),
            column: Some(error.column as u32),
            ..Self::bad_request(error.to_string())
        }
    }
}

impl From<Faults> for Problem {
    fn from(Faults(errors): Faults) -> Self {
        let detail = match errors.as_slice() {
            [only] => only.detail.clone(),
            _ => format!("The request has {} faults; `errors` lists them.", errors.len()),
        };
        Self { errors, ..Self::new(StatusCode::UNPROCESSABLE_ENTITY, detail) }
    }
}

impl From<AppError> for Problem {
    fn from(error: AppError) -> Self {
        match error {
            AppError::NoSuch(..) | AppError::NoSuchMachine(_) => Self::new(StatusCode::NOT_FOUND, error.to_string()),
            AppError::Conflict(detail) => Self::new(StatusCode::CONFLICT, detail),
            AppError::Unfit(detail) => Self::bad_request(detail),
            AppError::Invalid(faults) => faults.into(),
            AppError::Store(error) => error.into(),
        }
    }
}

impl From<StoreError> for Problem {
    fn from(error: StoreError) -> Self {
        if error.is_conflict() {
            return Self::new(
                StatusCode::CONFLICT,
                "A record that the request names was deleted in the meantime. Send it again.",
            );
        }
        if error.is_outage() {
            error.log("answering 503");
            Self::new(StatusCode::SERVICE_UNAVAILABLE, "The database does not answer. Try again shortly.")
        } else {
            tracing::error!(%error, "the store failed");
            Self::internal()
        }
    }
}

/// Turns the errors that no handler of ours made, such as the router's, into problems too.
pub async fn explain_bare_errors(request: Request, next: Next) -> Response {
    let (method, uri) = (request.method().clone(), request.uri().clone());
    let response = next.run(request).await;
    let status = response.status();
    if status.as_u16() < 400 || response.extensions().get::<Problem>().is_some() {
        return response;
    }
    let detail = match status {
        StatusCode::NOT_FOUND => format!("There is nothing at {}. The routes are described at /docs.", uri.path()),
        StatusCode::METHOD_NOT_ALLOWED => format!("{} takes no {method}. See the Allow header.", uri.path()),
        _ => format!("{method} {} failed.", uri.path()),
    };
    Problem::new(status, detail).into_response()
}
