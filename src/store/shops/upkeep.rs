//! Which shop needs looking after, and when it replans by itself. One process at a time has a shop's turn.

use std::time::Duration;

use sqlx::FromRow;
use uuid::Uuid;

use super::{Shop, timer};
use crate::formats::SentEvent;
use crate::store::admission::has_room;
use crate::store::database::{Store, Transaction, in_transaction, on_pool};
use crate::store::error::Result;
use crate::store::events::Event;
use crate::store::jobs::NewJob;

/// A burst of events ends after 2 quiet seconds, or 30 seconds after its first. A shop has one automatic job at a time.
macro_rules! wants_replan {
    () => {
        "COALESCE((timer_at <= (SELECT now FROM clock) OR awaited_at <= (SELECT now FROM clock)
            OR wanted_at + 2000 <= (SELECT now FROM clock) OR wanted_since + 30000 <= (SELECT now FROM clock))
        AND NOT EXISTS (SELECT 1 FROM jobs WHERE jobs.id = automatic_job_id AND finished_at IS NULL), FALSE)"
    };
}

macro_rules! needs_turn {
    () => {
        concat!(
            "lease_until <= (SELECT now FROM clock) AND (kept_version < version OR look_at <= (SELECT now FROM clock) OR ",
            wants_replan!(),
            ")"
        )
    };
}

/// The right to look after a shop, until its lease ends.
#[derive(FromRow)]
pub struct Turn {
    pub shop_id: Uuid,
    /// No two turns of a shop have the same, so it fences this one's writes.
    lease_until: i64,
    pub wants_replan: bool,
}

/// When a shop needs its next turn.
pub struct TurnEnd {
    /// The one that this turn has seen.
    pub version: i64,
    /// It gets none sooner, whatever happens.
    pub pause: Duration,
    /// It gets one after this time, even if nothing happens.
    pub look_in: Option<Duration>,
    /// An event from the future asks for a replan after this time.
    pub replan_in: Option<Duration>,
}

fn milliseconds(time: Duration) -> i64 {
    time.as_millis() as i64
}

/// The shop's version must be the one after these events.
pub(super) async fn note_events(transaction: &mut Transaction, shop: &Shop, events: &[&SentEvent]) -> Result<()> {
    const SQL: &str = "UPDATE shops SET wanted_since = COALESCE(wanted_since, (SELECT now FROM clock)),
        wanted_at = (SELECT now FROM clock), wanted_version = version WHERE id = $1";
    let triggers = shop.settings().automatic().on_events;
    if events.iter().any(|sent| triggers.contains(&sent.event.kind)) {
        in_transaction!(transaction, |db| _ = sqlx::query(SQL).bind(shop.id).execute(db).await?);
    }
    Ok(())
}

impl Store {
    /// Takes the shop that has waited longest. It reads first, so that a quiet server writes nothing.
    pub async fn claim_turn(&self, lease: Duration) -> Result<Option<Turn>> {
        const FIND: &str = concat!("SELECT id FROM shops WHERE ", needs_turn!(), " ORDER BY lease_until LIMIT 1");
        const CLAIM: &str = concat!(
            "UPDATE shops SET lease_until = (SELECT now FROM clock) + $2 WHERE id = $1 AND ",
            needs_turn!(),
            " RETURNING id AS shop_id, lease_until, ",
            wants_replan!(),
            " AS wants_replan"
        );
        let id: Option<Uuid> = on_pool!(self.reader, |db| sqlx::query_scalar(FIND).fetch_optional(db).await)?;
        let Some(id) = id else { return Ok(None) };
        Ok(on_pool!(self.writer, |db| sqlx::query_as(CLAIM).bind(id).bind(milliseconds(lease)).fetch_all(db).await)?
            .pop())
    }

    /// Queues `job`, if there is one, as the answer to all that has asked for a replan up to the version of `seen`.
    /// Nothing changes if the turn is lost, or the queue is full.
    pub async fn start_automatic_job(
        &self,
        turn: &Turn,
        seen: &Shop,
        job: Option<&NewJob>,
        max_queued: u32,
    ) -> Result<()> {
        const ANSWER: &str = "UPDATE shops SET timer_at = (SELECT now FROM clock) + $3, awaited_at = NULL,
                wanted_since = CASE WHEN wanted_version > $4 THEN wanted_at END,
                wanted_at = CASE WHEN wanted_version > $4 THEN wanted_at END
            WHERE id = $1 AND lease_until = $2";
        const NOTE: &str = "UPDATE shops SET automatic_job_id = $2 WHERE id = $1";
        let mut transaction = self.begin().await?;
        let is_held = in_transaction!(&mut transaction, |db| {
            let fenced = sqlx::query(ANSWER).bind(turn.shop_id).bind(turn.lease_until);
            fenced.bind(timer(seen.settings())).bind(seen.version).execute(db).await?.rows_affected() > 0
        });
        if let Some(job) = job.filter(|_| is_held) {
            let id = job.insert(&mut transaction, None).await?.map(|job| job.id);
            in_transaction!(&mut transaction, |db| _ =
                sqlx::query(NOTE).bind(turn.shop_id).bind(id).execute(db).await?);
            if !has_room(&mut transaction, max_queued).await? {
                return Ok(());
            }
        }
        transaction.commit().await?;
        self.events.announce(Event::Queued);
        Ok(())
    }

    pub async fn end_turn(&self, turn: &Turn, end: &TurnEnd) -> Result<()> {
        // A replan that an event from the future has asked for stays wanted until it starts.
        const SQL: &str = "UPDATE shops SET kept_version = $3, lease_until = (SELECT now FROM clock) + $4,
                look_at = (SELECT now FROM clock) + $5,
                awaited_at = CASE WHEN awaited_at <= (SELECT now FROM clock) THEN awaited_at
                    ELSE (SELECT now FROM clock) + $6 END
            WHERE id = $1 AND lease_until = $2";
        Ok(on_pool!(self.writer, |db| {
            let fenced = sqlx::query(SQL).bind(turn.shop_id).bind(turn.lease_until).bind(end.version);
            let query = fenced.bind(milliseconds(end.pause)).bind(end.look_in.map(milliseconds));
            query.bind(end.replan_in.map(milliseconds)).execute(db).await.map(drop)
        })?)
    }
}
