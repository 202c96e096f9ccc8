//! What can be done with a stored shop.

mod cache;
mod changes;
mod forecast;
mod keeper;
mod plans;
mod queue;
mod records;
mod working_set;

use jiff::Timestamp;
use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

pub(super) use self::cache::Cache;
pub use self::changes::{EventsReceipt, ShopReceipt};
pub use self::forecast::{Depth, ShopForecast, ShopView};
pub(super) use self::queue::Queues;
pub use self::queue::{MachineQueue, QueueItem};
pub(super) use self::working_set::Kept;
use super::App;
use super::error::{AppError, Result};
use crate::formats::ShopSettings;
use crate::store::{LoggedEvent, Shop};

/// A stored plant that follows the floor.
#[derive(Debug, Serialize, ToSchema)]
#[schema(as = Shop)]
pub struct ShopDocument {
    pub id: Uuid,
    /// It rises with each change: events, an export, a release.
    pub version: i64,
    /// Its present time, in its own unit.
    pub now: f64,
    /// With the instance's `start`: the same as a timestamp.
    pub now_at: Option<String>,
    pub released_result_id: Option<Uuid>,
    /// The length of its log.
    pub event_count: i64,
    #[schema(value_type = String, format = DateTime)]
    pub created_at: Timestamp,
    #[serde(flatten)]
    pub settings: ShopSettings,
}

impl ShopDocument {
    pub fn name(&self) -> &str {
        self.settings.name.as_deref().filter(|name| !name.is_empty()).unwrap_or("Unnamed shop")
    }
}

impl From<&Shop> for ShopDocument {
    fn from(shop: &Shop) -> Self {
        let &Shop { id, version, released_result_id, event_count, .. } = shop;
        let (now, created_at, settings) = (shop.now(), shop.created_at(), shop.settings().clone());
        let now_at = shop.timescale().clock().and_then(|clock| clock.date_of(now));
        Self { id, version, now, now_at, released_result_id, event_count, created_at, settings }
    }
}

impl App {
    pub async fn shop(&self, id: Uuid) -> Result<ShopDocument> {
        Ok((&self.store.shop(id).await?.ok_or(AppError::NoSuch("shop", id))?).into())
    }

    /// Newest first.
    pub async fn shops(&self, after: Option<Uuid>, limit: u32) -> Result<Vec<ShopDocument>> {
        Ok(self.store.shops(after, limit).await?.iter().map(ShopDocument::from).collect())
    }

    /// In the order of arrival, after the event with the `seq` `after`.
    pub async fn shop_log(&self, id: Uuid, after: i64, limit: u32) -> Result<Vec<LoggedEvent>> {
        self.shop(id).await?;
        Ok(self.store.logged_events(id, after, limit).await?)
    }

    pub async fn delete_shop(&self, id: Uuid) -> Result<()> {
        self.shop_cache.forget(id);
        self.queue_cache.forget(id);
        self.store.delete_shop(id).await?.then_some(()).ok_or(AppError::NoSuch("shop", id))
    }
}
