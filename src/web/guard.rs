//! What holds for every page: a strict policy, and errors that a person can read.

use axum::extract::Request;
use axum::http::{HeaderName, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use maud::html;

use super::page::Visitor;
use crate::http::{Problem, wants_page};

const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
                      form-action 'self'; base-uri 'none'; frame-ancestors 'none'";
const HEADERS: [(HeaderName, &str); 4] = [
    (header::CONTENT_SECURITY_POLICY, POLICY),
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    (header::REFERRER_POLICY, "same-origin"),
    (header::CACHE_CONTROL, "no-store"),
];

pub async fn finish(request: Request, next: Next) -> Response {
    let (visitor, wants_page) = (Visitor::of(request.headers()), wants_page(request.headers()));
    let mut response = next.run(request).await;
    if let Some(problem) = response.extensions().get::<Problem>().filter(|_| wants_page) {
        let title = response.status().canonical_reason().unwrap_or_default();
        let body = html! { h1 { (title) } p { (problem.detail()) } p { a href="/" { "Back to the start" } } };
        *response.body_mut() = visitor.page(title, body).0.into();
        response = ([(header::CONTENT_TYPE, "text/html; charset=utf-8")], response).into_response();
    }
    (HEADERS, response).into_response()
}
