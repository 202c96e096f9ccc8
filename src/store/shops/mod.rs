//! Stored shops. Every change locks the shop's row first, so changes of one shop take turns.

mod exports;
mod log;
mod messages;
mod releases;
mod upkeep;
mod working_set;

use jiff::Timestamp;
use sqlx::FromRow;
use uuid::Uuid;

pub use self::exports::NewExport;
pub use self::log::{Appended, LoggedEvent};
pub(super) use self::releases::release_if_asked;
pub use self::releases::{Purpose, Release, ShopJob};
pub use self::upkeep::{Turn, TurnEnd};
pub use self::working_set::Snapshot;
use super::columns::{Json, moment, to_json};
use super::database::{Store, Transaction, in_transaction, on_pool};
use super::error::Result;
use crate::floor::Timescale;
use crate::formats::ShopSettings;

/// The advisory lock's number: "shops" in ASCII.
const LOCK: i64 = 0x73_686f_7073;

macro_rules! shop_columns {
    () => {
        "id, created_at, version, settings, epoch, timescale, event_count, orders_after, bookings_after, latest,
        released_result_id, released_origin, released_pins"
    };
}
use shop_columns;

/// A shop's row. `migrations/postgres` explains the fields.
#[derive(FromRow)]
pub struct Shop {
    pub id: Uuid,
    created_at: i64,
    pub version: i64,
    settings: Json<ShopSettings>,
    pub epoch: i64,
    timescale: Json<Timescale>,
    pub event_count: i64,
    orders_after: i64,
    bookings_after: i64,
    pub latest: f64,
    pub released_result_id: Option<Uuid>,
    pub released_origin: f64,
    released_pins: Json<Vec<(String, String, f64)>>,
}

/// For monitoring, over all shops.
#[derive(FromRow)]
pub struct ShopCounts {
    pub shops: i64,
    pub events: i64,
    pub open_events: i64,
    pub messages: i64,
}

impl Shop {
    pub fn settings(&self) -> &ShopSettings {
        &self.settings.0
    }

    pub fn timescale(&self) -> Timescale {
        self.timescale.0
    }

    /// The time that an operation was pinned to when the released plan was made, in that plan's time.
    pub fn released_pin(&self, job: &str, operation: &str) -> Option<f64> {
        self.released_pins.0.iter().find(|pin| pin.0 == job && pin.1 == operation).map(|pin| pin.2)
    }

    pub fn created_at(&self) -> Timestamp {
        moment(self.created_at)
    }

    /// Its present time, in its own unit.
    pub fn now(&self) -> f64 {
        self.now_after(self.latest)
    }

    /// The same if its latest event were at this time.
    pub fn now_after(&self, latest: f64) -> f64 {
        self.timescale().now(self.settings().clock, latest, Timestamp::now())
    }

    /// No other transaction changes the shop until this one ends.
    async fn lock(transaction: &mut Transaction, id: Uuid) -> Result<Option<Self>> {
        const SQL: &str = concat!("UPDATE shops SET version = version WHERE id = $1 RETURNING ", shop_columns!());
        Ok(in_transaction!(transaction, |db| sqlx::query_as(SQL).bind(id).fetch_optional(db).await)?)
    }
}

/// The milliseconds between two replans on a timer.
fn timer(settings: &ShopSettings) -> Option<i64> {
    settings.automatic().every_minutes.map(|minutes| (minutes * 60_000.0) as i64)
}

impl Store {
    /// `None`, with nothing stored, if there are `most` shops already.
    pub async fn add_shop(&self, settings: &ShopSettings, export: &NewExport, most: u32) -> Result<Option<Shop>> {
        const SQL: &str = concat!(
            "INSERT INTO shops (id, created_at, settings, timescale, timer_at)
            SELECT $1, now, $2, $3, now + $4 FROM clock WHERE (SELECT COUNT(*) FROM shops) < $5 RETURNING ",
            shop_columns!()
        );
        let (timer, mut transaction) = (timer(settings), self.begin().await?);
        transaction.take_turn(LOCK).await?;
        let shop: Option<Shop> = in_transaction!(&mut transaction, |db| {
            let query =
                sqlx::query_as(SQL).bind(Uuid::now_v7()).bind(to_json(settings)).bind(to_json(&export.timescale));
            query.bind(timer).bind(i64::from(most)).fetch_optional(db).await
        })?;
        if let Some(shop) = &shop {
            export.write(&mut transaction, shop).await?;
            transaction.commit().await?;
        }
        Ok(shop)
    }

    pub async fn shop(&self, id: Uuid) -> Result<Option<Shop>> {
        const SQL: &str = concat!("SELECT ", shop_columns!(), " FROM shops WHERE id = $1");
        Ok(on_pool!(self.reader, |db| sqlx::query_as(SQL).bind(id).fetch_optional(db).await)?)
    }

    /// Newest first.
    pub async fn shops(&self, after: Option<Uuid>, limit: u32) -> Result<Vec<Shop>> {
        const SQL: &str = concat!("SELECT ", shop_columns!(), " FROM shops WHERE id < $1 ORDER BY id DESC LIMIT $2");
        let after = after.unwrap_or(Uuid::max());
        Ok(on_pool!(self.reader, |db| sqlx::query_as(SQL).bind(after).bind(i64::from(limit)).fetch_all(db).await)?)
    }

    /// Deletes it with its events, and returns whether it existed. Its jobs and results stay.
    pub async fn delete_shop(&self, id: Uuid) -> Result<bool> {
        const SQL: &str = "DELETE FROM shops WHERE id = $1";
        Ok(on_pool!(self.writer, |db| sqlx::query(SQL).bind(id).execute(db).await?.rows_affected()) > 0)
    }

    pub async fn shop_counts(&self) -> Result<ShopCounts> {
        const SQL: &str = "SELECT COUNT(*) AS shops, CAST(COALESCE(SUM(event_count), 0) AS BIGINT) AS events,
            (SELECT COUNT(*) FROM shop_events WHERE is_open) AS open_events,
            (SELECT COUNT(*) FROM shop_messages) AS messages FROM shops";
        Ok(on_pool!(self.reader, |db| sqlx::query_as(SQL).fetch_one(db).await)?)
    }
}
