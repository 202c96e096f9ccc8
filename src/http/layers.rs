//! What every request passes on its way to a route or a page.

use std::sync::Arc;

use axum::Router;
use axum::middleware::{from_fn, from_fn_with_state};
use axum::response::IntoResponse;
use tower_http::catch_panic::CatchPanicLayer;

use super::access::{Gate, guard};
use super::observe::observe;
use super::outage;
use super::problem::{Problem, explain_bare_errors};
use super::state::Context;

pub fn behind_gate(routes: Router<Context>, context: Context, gate: Gate) -> Router {
    routes
        .layer(from_fn_with_state(Arc::new(gate), guard))
        .layer(from_fn_with_state(context.clone(), outage::give_up))
        .layer(from_fn(explain_bare_errors))
        .layer(CatchPanicLayer::custom(|_| Problem::internal().into_response()))
        .layer(from_fn(observe))
        .with_state(context)
}
