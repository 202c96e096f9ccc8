//! What all handlers share. Each takes the part that it needs as its `State`.

use std::sync::Arc;

use axum::extract::FromRef;

use super::limits::RequestLimits;
use super::metrics::Metrics;
use crate::app::App;

#[derive(Clone)]
pub struct Context {
    pub app: App,
    pub limits: RequestLimits,
    pub metrics: Arc<Metrics>,
}

impl FromRef<Context> for App {
    fn from_ref(context: &Context) -> Self {
        context.app.clone()
    }
}
