//! Lets a job into the queue: once for each idempotency key, and only while there is room.

use uuid::Uuid;

use super::database::{Store, Transaction, in_transaction, on_pool};
use super::error::Result;
use super::events::Event;
use super::jobs::{Idempotency, NewJob};
use crate::formats::JobDocument;

const QUEUED: &str = "SELECT COUNT(*) FROM jobs WHERE status = 'queued'";
const HOLDER: &str = "SELECT id, fingerprint FROM jobs WHERE idempotency_key = $1";
/// The advisory lock's number: "admit" in ASCII.
const LOCK: i64 = 0x61_646d_6974;

#[derive(Debug)]
pub enum Admission {
    Queued(Box<JobDocument>),
    /// This job has the same key and body. Nothing was stored, here and below.
    Repeated(Uuid),
    /// This job has the same key and another body.
    KeyTaken(Uuid),
    QueueFull,
}

impl Store {
    /// What [`Self::add_job`] would answer instead of queueing, where that can be told before the request is read.
    pub async fn foresee_admission(&self, key: Option<&Idempotency>, max_queued: u32) -> Result<Option<Admission>> {
        // Counted first: if a twin of this request has just filled the queue, its key is then sure to be seen.
        let queued: i64 = on_pool!(self.reader, |db| sqlx::query_scalar(QUEUED).fetch_one(db).await)?;
        if let Some(key) = key
            && let Some(holder) =
                on_pool!(self.reader, |db| sqlx::query_as(HOLDER).bind(&key.key).fetch_optional(db).await)?
        {
            return Ok(Some(compare(key, holder)));
        }
        Ok((queued >= max_queued.into()).then_some(Admission::QueueFull))
    }

    /// Queues the job, and stores its instance if that is new.
    pub async fn add_job(&self, job: &NewJob, key: Option<&Idempotency>, max_queued: u32) -> Result<Admission> {
        let mut transaction = self.begin().await?;
        // Goes round again only if the key's holder is deleted between the two statements.
        let queued = loop {
            if let Some(queued) = job.insert(&mut transaction, key).await? {
                break queued;
            }
            let key = key.expect("only a key can clash");
            let holder = in_transaction!(&mut transaction, |db| {
                sqlx::query_as(HOLDER).bind(&key.key).fetch_optional(db).await
            })?;
            if let Some(holder) = holder {
                return Ok(compare(key, holder));
            }
        };
        if !has_room(&mut transaction, max_queued).await? {
            return Ok(Admission::QueueFull);
        }
        transaction.commit().await?;
        self.events.announce(Event::Queued);
        Ok(Admission::Queued(Box::new(queued)))
    }
}

fn compare(key: &Idempotency, (job_id, fingerprint): (Uuid, Uuid)) -> Admission {
    if fingerprint == key.fingerprint { Admission::Repeated(job_id) } else { Admission::KeyTaken(job_id) }
}

/// Whether the queue, with this transaction's job, is within its limit. No other transaction counts until this one
/// ends, so two cannot take the last place.
pub(super) async fn has_room(transaction: &mut Transaction, max_queued: u32) -> Result<bool> {
    transaction.take_turn(LOCK).await?;
    let queued: i64 = in_transaction!(transaction, |db| sqlx::query_scalar(QUEUED).fetch_one(db).await)?;
    Ok(queued <= max_queued.into())
}
