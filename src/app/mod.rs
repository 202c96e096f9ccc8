//! What the service can do, for the API and the pages alike. It knows no HTTP and no SQL.

mod error;
mod instances;
mod jobs;
mod ranking;
mod shops;

use std::sync::Arc;

use tokio_util::sync::CancellationToken;

pub use self::error::AppError;
pub use self::instances::Stored;
pub use self::ranking::RankedPlan;
pub use self::shops::{
    Depth, EventsReceipt, MachineQueue, QueueItem, ShopDocument, ShopForecast, ShopReceipt, ShopView,
};
use crate::formats::{CallbackHosts, Limits};
use crate::store::Store;

#[derive(Clone)]
pub struct App {
    pub store: Store,
    pub rules: Rules,
    /// Cancelled when the server is told to stop, which releases long polls.
    pub stopping: CancellationToken,
    shop_cache: Arc<shops::Cache<shops::Kept>>,
    queue_cache: Arc<shops::Cache<Option<Arc<shops::Queues>>>>,
}

/// What this server takes.
#[derive(Clone)]
pub struct Rules {
    pub limits: Limits,
    pub max_shops: u32,
    pub max_queued: u32,
    pub callback_hosts: CallbackHosts,
}

impl App {
    pub fn new(store: Store, rules: Rules, stopping: CancellationToken) -> Self {
        Self { store, rules, stopping, shop_cache: Arc::default(), queue_cache: Arc::default() }
    }
}
