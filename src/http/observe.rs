//! Gives each request an id, a line in the log and a place in the metrics.

use std::time::Instant;

use axum::extract::{MatchedPath, Request};
use axum::http::{HeaderName, HeaderValue, Method, header};
use axum::middleware::Next;
use axum::response::Response;
use tracing::{Instrument, field};
use uuid::Uuid;

use super::metrics;

const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");
const LONGEST_ID: usize = 128;

pub async fn observe(request: Request, next: Next) -> Response {
    let (started, method, id) = (Instant::now(), request.method().clone(), request_id(&request));
    let route = request.extensions().get::<MatchedPath>().cloned();
    // At the highest level, so that every line has it. The query and the headers may hold secrets, and stay out.
    let span =
        tracing::error_span!("request", request_id = id, %method, path = request.uri().path(), key = field::Empty);
    let mut response = next.run(request).instrument(span.clone()).await;
    let seconds = started.elapsed().as_secs_f64();
    metrics::count_request(&method, route.as_ref().map(MatchedPath::as_str), response.status(), seconds);
    span.in_scope(|| log(&method, &response, seconds));
    response.headers_mut().insert(REQUEST_ID, HeaderValue::try_from(id).expect("an id is visible ASCII"));
    response
}

/// The caller's own, if it is fit for a log.
fn request_id(request: &Request) -> String {
    let given = request.headers().get(REQUEST_ID).and_then(|id| id.to_str().ok());
    let is_fit = |id: &&str| (1..=LONGEST_ID).contains(&id.len()) && id.bytes().all(|byte| byte.is_ascii_graphic());
    given.filter(is_fit).map_or_else(|| Uuid::now_v7().to_string(), str::to_owned)
}

fn log(method: &Method, response: &Response, seconds: f64) {
    let (status, milliseconds) = (response.status().as_u16(), (seconds * 1e4).round() / 10.0);
    if method.is_safe() && status < 400 {
        tracing::debug!(status, milliseconds, "answered");
    } else {
        let location = response.headers().get(header::LOCATION).and_then(|path| path.to_str().ok());
        tracing::info!(status, milliseconds, location, "answered");
    }
}
