//! Takes an API key, and has the browser send it from then on.

use axum::Form;
use axum::extract::{FromRequest, Request, State};
use axum::http::{HeaderMap, header};
use axum::response::{IntoResponse, Redirect, Response};
use maud::html;
use serde::Deserialize;

use super::page::{Page, Visitor};
use crate::http::{Context, Query, Result, SIGN_IN, in_time, key_cookie};
use crate::store::key_digest;

#[derive(Deserialize)]
pub struct Attempt {
    #[serde(default)]
    key: String,
    /// The page that was asked for.
    #[serde(default)]
    next: String,
}

pub async fn page(visitor: Visitor, Query(attempt): Query<Attempt>) -> Page {
    form(visitor, &attempt.next, false)
}

pub async fn sign_in(
    State(Context { app, limits, .. }): State<Context>,
    headers: HeaderMap,
    request: Request,
) -> Result<Response> {
    let attempt = match in_time(Form::<Attempt>::from_request(request, &()), &limits).await? {
        Ok(Form(attempt)) => attempt,
        Err(refusal) => return Ok(refusal.into_response()),
    };
    let (key, keys) = (attempt.key.trim(), app.store.keys().await?);
    let digest = key_digest(key);
    if !keys.iter().any(|stored| stored.digest == digest && stored.revoked_at.is_none()) {
        return Ok(form(Visitor::of(&headers), &attempt.next, true).into_response());
    }
    Ok(([(header::SET_COOKIE, key_cookie(Some(key), &headers))], Redirect::to(own_path(&attempt.next))).into_response())
}

pub async fn sign_out(headers: HeaderMap) -> impl IntoResponse {
    ([(header::SET_COOKIE, key_cookie(None, &headers))], Redirect::to("/"))
}

/// A link must not be able to send someone on to another site.
fn own_path(next: &str) -> &str {
    let is_plain = next.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'\\');
    if is_plain && next.starts_with('/') && !next.starts_with("//") { next } else { "/" }
}

fn form(visitor: Visitor, next: &str, is_refused: bool) -> Page {
    let content = html! {
        form.card.narrow method="post" action=(SIGN_IN) {
            h1 { "Sign in" }
            p.faint {
                "This server needs an API key. Its operator makes one with " code { "steadyshop keys create" } "."
            }
            @if is_refused { p.problem role="alert" { "That key is unknown or revoked." } }
            input type="hidden" name="next" value=(next);
            label.field {
                "API key" input type="password" name="key" required autofocus autocomplete="current-password";
            }
            p { button.primary { "Sign in" } }
        }
    };
    visitor.page("Sign in", content)
}

#[cfg(test)]
mod tests {
    use super::own_path;

    #[test]
    fn only_a_path_of_this_server_is_gone_on_to() {
        assert_eq!(own_path("/jobs?before=1"), "/jobs?before=1");
        for next in ["", "https://other.example", "//other.example", "/\\other.example", "/\t/other.example", "/ä"] {
            assert_eq!(own_path(next), "/", "{next}");
        }
    }
}
