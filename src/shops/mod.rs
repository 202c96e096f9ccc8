//! What can be done with a stored shop, for the routes and the pages alike. It knows no HTTP and no SQL.

mod changes;
mod error;
mod forecast;
mod keeper;
mod plans;
mod queue;
mod records;
mod working_set;

use std::sync::Arc;

use jiff::Timestamp;
use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

pub use self::changes::{EventsReceipt, ShopReceipt};
use self::error::Result;
pub use self::error::ShopError;
pub use self::forecast::ShopForecast;
pub use self::queue::MachineQueue;
use self::working_set::Cache;
use crate::formats::{CallbackHosts, Limits, Linked, ShopSettings};
use crate::store::{LoggedEvent, Shop, Store};

#[derive(Clone)]
pub struct Shops {
    store: Store,
    rules: ShopRules,
    cache: Arc<Cache>,
}

/// What this server lets shops do.
#[derive(Clone)]
pub struct ShopRules {
    pub limits: Limits,
    pub max_shops: u32,
    pub max_queued: u32,
    pub callback_hosts: CallbackHosts,
}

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

impl From<&Shop> for ShopDocument {
    fn from(shop: &Shop) -> Self {
        let &Shop { id, version, released_result_id, event_count, .. } = shop;
        let (now, created_at, settings) = (shop.now(), shop.created_at(), shop.settings().clone());
        let now_at = shop.timescale().clock().and_then(|clock| clock.date_of(now));
        Self { id, version, now, now_at, released_result_id, event_count, created_at, settings }
    }
}

impl Shops {
    pub fn new(store: Store, rules: ShopRules) -> Self {
        Self { store, rules, cache: Arc::default() }
    }

    pub async fn shop(&self, id: Uuid) -> Result<ShopDocument> {
        Ok((&self.store.shop(id).await?.ok_or(ShopError::NoSuchShop(id))?).into())
    }

    /// Newest first.
    pub async fn list(&self, after: Option<Uuid>, limit: u32) -> Result<Vec<ShopDocument>> {
        Ok(self.store.shops(after, limit).await?.iter().map(ShopDocument::from).collect())
    }

    /// In the order of arrival, after the event with the `seq` `after`.
    pub async fn log(&self, id: Uuid, after: i64, limit: u32) -> Result<Vec<LoggedEvent>> {
        self.shop(id).await?;
        Ok(self.store.logged_events(id, after, limit).await?)
    }

    pub async fn delete(&self, id: Uuid) -> Result<()> {
        self.cache.forget(id);
        self.store.delete_shop(id).await?.then_some(()).ok_or(ShopError::NoSuchShop(id))
    }

    /// What a new request is read with, apart from the records that it names.
    fn linked(&self) -> Linked {
        Linked {
            callback_hosts: Some(self.rules.callback_hosts.clone()),
            limits: Some(self.rules.limits),
            ..Linked::default()
        }
    }
}
