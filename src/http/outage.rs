//! Answers at once while the database is out, where a handler would wait for it.

use axum::extract::{Request, State};
use axum::middleware::Next;
use axum::response::Response;

use super::problem::Result;
use crate::app::App;

/// A route that needs no database has answered before any check can fail.
pub async fn give_up(State(app): State<App>, request: Request, next: Next) -> Result<Response> {
    Ok(app.store.unless_down(async { Ok(next.run(request).await) }).await?)
}
