//! What all handlers share.

use std::sync::Arc;

use tokio_util::sync::CancellationToken;

use super::limits::RequestLimits;
use super::metrics::Metrics;
use crate::formats::CallbackHosts;
use crate::shops::Shops;
use crate::store::Store;

#[derive(Clone)]
pub struct App {
    pub store: Store,
    pub shops: Shops,
    pub intake: Intake,
    pub limits: RequestLimits,
    pub metrics: Arc<Metrics>,
    /// Releases long polls when the server is told to stop.
    pub stopping: CancellationToken,
}

/// Which jobs the server takes.
#[derive(Clone)]
pub struct Intake {
    pub max_queued: u32,
    pub callback_hosts: CallbackHosts,
}
