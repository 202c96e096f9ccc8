//! Who may do what. One layer around all routes decides it, so that a new route is guarded without a line of its own.

mod credentials;
mod keyring;
mod sites;

use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::{HeaderMap, HeaderValue, Method, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Redirect, Response};

use self::credentials::Credentials;
pub use self::credentials::{key_cookie, key_in_cookie};
use self::keyring::Keyring;
pub use self::sites::{Audience, Sites};
use super::problem::{Problem, Result};
use crate::store::Store;

/// They need no key, and liveness no database.
pub const PROBES: [&str; 2] = ["/healthz", "/readyz"];

/// Pages that one must reach without a key, to give one.
pub const SIGN_IN: &str = "/sign-in";
pub const SIGN_OUT: &str = "/sign-out";
pub const ASSETS: &str = "/assets/";

/// The second makes a browser ask for the key.
const CHALLENGES: [&str; 2] = ["Bearer realm=\"Steadyshop\"", "Basic realm=\"Steadyshop\""];

pub struct Gate {
    keyring: Keyring,
    sites: Sites,
}

impl Gate {
    pub fn new(store: Store, sites: Sites) -> Self {
        Self { keyring: Keyring::new(store), sites }
    }

    async fn admit(&self, method: &Method, headers: &HeaderMap) -> Result<()> {
        let credentials = Credentials::of(headers);
        let keys = self.keyring.keys(credentials.as_ref().map(|given| given.digest.as_slice())).await?;
        if keys.is_empty() && self.sites.audience != Audience::KeyHolders {
            return self.sites.check_host(headers).and_then(|()| self.sites.check_origin(headers));
        }
        let unauthorized = |detail| Problem::new(StatusCode::UNAUTHORIZED, detail);
        let credentials = credentials.ok_or_else(|| {
            unauthorized("This server needs an API key. Send it in the header `Authorization: Bearer KEY`.")
        })?;
        let key = keys.get(&credentials.digest).filter(|key| key.revoked_at.is_none()).ok_or_else(|| {
            unauthorized(
                "The API key is unknown or revoked. The operator makes a new one with `steadyshop keys create`.",
            )
        })?;
        tracing::Span::current().record("key", key.name.as_str());
        if credentials.is_remembered {
            self.sites.check_origin(headers)?;
        }
        if key.read_only && !method.is_safe() {
            let detail = format!("The API key is read-only, and {method} needs a full one.");
            return Err(Problem::new(StatusCode::FORBIDDEN, detail));
        }
        Ok(())
    }
}

pub async fn guard(State(gate): State<Arc<Gate>>, request: Request, next: Next) -> Response {
    let verdict = match request.uri().path() {
        path if PROBES.contains(&path) || path.starts_with(ASSETS) => Ok(()),
        SIGN_IN | SIGN_OUT => gate.sites.check_origin(request.headers()),
        _ => gate.admit(request.method(), request.headers()).await,
    };
    match verdict.map_err(IntoResponse::into_response) {
        Ok(()) => next.run(request).await,
        Err(refusal) if refusal.status() == StatusCode::UNAUTHORIZED => ask_for_key(&request, refusal),
        Err(refusal) => refusal,
    }
}

/// Whether a browser is about to show the answer.
pub fn wants_page(headers: &HeaderMap) -> bool {
    headers.get(header::ACCEPT).is_some_and(|types| types.as_bytes().starts_with(b"text/html"))
}

fn ask_for_key(request: &Request, mut refusal: Response) -> Response {
    let (uri, headers) = (request.uri(), request.headers());
    let is_of_api = ["/v1/", "/docs", "/metrics", "/openapi"].iter().any(|start| uri.path().starts_with(start));
    if wants_page(headers) && request.method() == Method::GET && !is_of_api {
        let target = uri.path_and_query().map_or("/", |target| target.as_str());
        let query = url::form_urlencoded::Serializer::new(String::new()).append_pair("next", target).finish();
        return Redirect::to(&format!("{SIGN_IN}?{query}")).into_response();
    }
    // Someone who has signed in on the pages should not meet the browser's own dialog too.
    let offered = if key_in_cookie(headers).is_some() { 1 } else { CHALLENGES.len() };
    for challenge in &CHALLENGES[..offered] {
        refusal.headers_mut().append(header::WWW_AUTHENTICATE, HeaderValue::from_static(challenge));
    }
    refusal
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_server_that_needed_keys_to_start_stays_closed_in_a_database_without_any() {
        let store = Store::open("sqlite::memory:").await.unwrap();
        for (audience, status) in [(Audience::KeyHolders, Some(StatusCode::UNAUTHORIZED)), (Audience::Anyone, None)] {
            let gate = Gate::new(store.clone(), Sites { audience, names: Vec::new() });
            let refusal = gate.admit(&Method::GET, &HeaderMap::new()).await.err();
            assert_eq!(refusal.map(|problem| problem.into_response().status()), status);
        }
    }
}
