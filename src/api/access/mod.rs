//! Who may do what. One layer around all routes decides it, so that a new route is guarded without a line of its own.

mod credentials;
mod keyring;
mod sites;

use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::{HeaderMap, HeaderValue, Method, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

use self::credentials::Credentials;
use self::keyring::Keyring;
pub use self::sites::{Audience, Sites};
use super::problem::{Problem, Result};
use crate::store::Store;

/// They need no key, and liveness no database.
pub const PROBES: [&str; 2] = ["/healthz", "/readyz"];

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
    if !PROBES.contains(&request.uri().path())
        && let Err(problem) = gate.admit(request.method(), request.headers()).await
    {
        let mut response = problem.into_response();
        if response.status() == StatusCode::UNAUTHORIZED {
            for challenge in CHALLENGES {
                response.headers_mut().append(header::WWW_AUTHENTICATE, HeaderValue::from_static(challenge));
            }
        }
        return response;
    }
    next.run(request).await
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
