//! A shop's log of events. An event is never changed or removed, and its id is taken once.

use std::collections::HashMap;

use jiff::Timestamp;
use serde::Serialize;
use serde_json::Value;
use sqlx::QueryBuilder;
use utoipa::ToSchema;
use uuid::Uuid;

use super::working_set::{Snapshot, counts, reopen_for};
use super::{Shop, upkeep};
use crate::formats::{EventType, SentEvent};
use crate::store::columns::{Json, moment, to_json};
use crate::store::database::{ROWS_AT_A_TIME, Store, Transaction, in_transaction, on_pool};
use crate::store::error::Result;

pub enum Appended {
    /// The shop with these events, of which `new` were not in its log before.
    Stored { snapshot: Box<Snapshot>, new: usize },
    /// The events at these places have the id of one with other content. Nothing was stored, here and below.
    IdsTaken(Vec<usize>),
    /// The shop is gone, or no longer has the export that the events were checked against.
    Outdated,
}

/// An event as it was sent, and what the log adds.
#[derive(Debug, Serialize, ToSchema)]
pub struct LoggedEvent {
    /// Its place in the order of arrival, from 1.
    pub seq: i64,
    #[schema(value_type = String, format = DateTime)]
    pub received_at: Timestamp,
    pub retracted: bool,
    /// Whether a fresh export has taken its place.
    pub superseded: bool,
    #[serde(flatten)]
    #[schema(value_type = HashMap<String, Value>)]
    pub sent: Value,
}

impl Store {
    /// Stores all of them or none. They were checked against the export of `seen`.
    pub async fn append_events(&self, seen: &Shop, events: &[SentEvent]) -> Result<Appended> {
        const KNOWN: &str = "SELECT id, fingerprint FROM shop_events WHERE shop_id = $1 AND id IN TEXTS";
        const COUNT: &str = "UPDATE shops SET version = version + 1, event_count = event_count + $2 WHERE id = $1";
        let mut transaction = self.begin().await?;
        let Some(shop) = Shop::lock(&mut transaction, seen.id).await?.filter(|shop| shop.epoch == seen.epoch) else {
            return Ok(Appended::Outdated);
        };
        let (sql, ids) =
            (transaction.with_list(KNOWN), to_json(&Vec::from_iter(events.iter().map(|sent| &sent.event.id))));
        let known: Vec<(String, Uuid)> =
            in_transaction!(&mut transaction, |db| sqlx::query_as(sql).bind(shop.id).bind(ids).fetch_all(db).await)?;
        let mut known: HashMap<_, _> = known.iter().map(|(id, fingerprint)| (id, *fingerprint)).collect();
        let (mut new, mut taken) = (Vec::new(), Vec::new());
        for (place, sent) in events.iter().enumerate() {
            match known.get(&sent.event.id) {
                Some(&fingerprint) => taken.extend((fingerprint != sent.fingerprint).then_some(place)),
                None => {
                    known.insert(&sent.event.id, sent.fingerprint);
                    new.push(sent);
                }
            }
        }
        if !taken.is_empty() {
            return Ok(Appended::IdsTaken(taken));
        }
        if !new.is_empty() {
            insert(&mut transaction, &shop, &new).await?;
            retract(&mut transaction, &shop, &new).await?;
            reopen_for(&mut transaction, &shop, new.iter().map(|sent| &sent.event).collect()).await?;
            in_transaction!(&mut transaction, |db| _ =
                sqlx::query(COUNT).bind(shop.id).bind(new.len() as i64).execute(db).await?);
            note_latest(&mut transaction, &shop).await?;
            upkeep::note_events(&mut transaction, &shop, &new).await?;
        }
        let snapshot = Box::new(Snapshot::within(&mut transaction, shop.id).await?);
        transaction.commit().await?;
        Ok(Appended::Stored { snapshot, new: new.len() })
    }

    /// In the order of arrival.
    pub async fn logged_events(&self, shop_id: Uuid, after: i64, limit: u32) -> Result<Vec<LoggedEvent>> {
        const SQL: &str = concat!(
            "SELECT seq, received_at, is_retracted, NOT is_retracted AND NOT (",
            counts!("orders_after", "bookings_after"),
            "), sent FROM shop_events JOIN shops ON shops.id = shop_id WHERE shop_id = $1 AND seq > $2 ORDER BY seq LIMIT $3"
        );
        let rows: Vec<(i64, i64, bool, bool, Json<Value>)> = on_pool!(self.reader, |db| {
            sqlx::query_as(SQL).bind(shop_id).bind(after).bind(i64::from(limit)).fetch_all(db).await
        })?;
        let event = |(seq, received_at, retracted, superseded, Json(sent))| LoggedEvent {
            seq,
            received_at: moment(received_at),
            retracted,
            superseded,
            sent,
        };
        Ok(rows.into_iter().map(event).collect())
    }
}

async fn insert(transaction: &mut Transaction, shop: &Shop, events: &[&SentEvent]) -> Result<()> {
    const SQL: &str = "INSERT INTO shop_events
        (shop_id, seq, id, fingerprint, received_at, kind, job, machine, target, origin, at, moment, is_open, parsed, sent) ";
    let (origin, numbered): (_, Vec<_>) = (shop.timescale().origin(), (shop.event_count + 1..).zip(events).collect());
    for rows in numbered.chunks(ROWS_AT_A_TIME) {
        in_transaction!(&mut *transaction, |db| {
            let mut sql = QueryBuilder::new(SQL);
            sql.push_values(rows, |mut row, (seq, SentEvent { event, sent, fingerprint })| {
                row.push_bind(shop.id)
                    .push_bind(seq)
                    .push_bind(&event.id)
                    .push_bind(fingerprint)
                    .push("(SELECT now FROM clock)");
                row.push_bind(event.kind.name())
                    .push_bind(&event.job)
                    .push_bind(&event.machine)
                    .push_bind(event.target());
                row.push_bind(origin).push_bind(event.at).push_bind(origin + event.at);
                // These two do all that they do as they are stored.
                row.push_bind(![EventType::Tick, EventType::Retracted].contains(&event.kind));
                row.push_bind(to_json(event)).push_bind(to_json(sent));
            });
            sql.build().execute(db).await?;
        });
    }
    Ok(())
}

/// A retraction may come before its event, or after it.
async fn retract(transaction: &mut Transaction, shop: &Shop, new: &[&SentEvent]) -> Result<()> {
    const FIND: &str = "SELECT target FROM shop_events WHERE shop_id = $1 AND target IN TEXTS";
    const MARK: &str = "UPDATE shop_events SET is_retracted = TRUE, is_open = FALSE
        WHERE shop_id = $1 AND id IN TEXTS AND kind <> 'retracted'";
    let (find, mark) = (transaction.with_list(FIND), transaction.with_list(MARK));
    let ids: Vec<_> = new.iter().flat_map(|sent| [Some(&*sent.event.id), sent.event.target()]).flatten().collect();
    in_transaction!(transaction, |db| {
        let targets: Vec<String> =
            sqlx::query_scalar(find).bind(shop.id).bind(to_json(&ids)).fetch_all(&mut *db).await?;
        if !targets.is_empty() {
            sqlx::query(mark).bind(shop.id).bind(to_json(&targets)).execute(db).await?;
        }
    });
    Ok(())
}

/// Moments have lost some digits, so the time is taken from `at`.
pub(super) async fn note_latest(transaction: &mut Transaction, shop: &Shop) -> Result<()> {
    const SQL: &str = "UPDATE shops SET latest = COALESCE((SELECT MAX(at + (origin - $2)) FROM shop_events
        WHERE shop_id = $1 AND NOT is_retracted
            AND moment = (SELECT MAX(moment) FROM shop_events WHERE shop_id = $1 AND NOT is_retracted)), 0)
        WHERE id = $1";
    in_transaction!(transaction, |db| _ =
        sqlx::query(SQL).bind(shop.id).bind(shop.timescale().origin()).execute(db).await?);
    Ok(())
}
