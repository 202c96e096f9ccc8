//! The callbacks of ended jobs and of shops, claimed under a lease like the jobs themselves.
//!
//! A job's callback is part of its row, and is due once that has a `finished_at`. So the statement that ends a job
//! also queues its callback, and no way of ending can leave it out.

use std::time::Duration;

use sqlx::FromRow;
use uuid::Uuid;

use super::columns::{Json, moment, to_json};
use super::database::{Pool, Store, on_pool};
use super::error::Result;
use crate::formats::{Callback, CallbackStatus};

/// The right to send a callback, until a later attempt takes it over.
#[derive(Clone, Debug, FromRow)]
pub struct Delivery {
    /// That of the job, or of the shop's message.
    pub id: Uuid,
    pub attempt: i64,
    pub url: String,
    /// A shop's message. A job's is made from the job.
    #[sqlx(default)]
    pub body: Option<String>,
}

/// How an attempt went.
#[derive(Debug)]
pub enum Receipt {
    Delivered,
    Retry { error: String, pause: Duration },
    GivenUp { error: String },
}

#[derive(FromRow)]
pub(super) struct CallbackColumns {
    callback_url: Option<String>,
    callback_status: Option<String>,
    callback_attempts: i64,
    callback_due_at: i64,
    callback_delivered_at: Option<i64>,
    callback_error: Json<Option<String>>,
}

impl CallbackColumns {
    pub(super) fn into_document(self) -> Result<Option<Callback>> {
        let Some((url, status)) = self.callback_url.zip(self.callback_status) else { return Ok(None) };
        let status = serde_json::from_value(status.into())?;
        let is_retried = status == CallbackStatus::Pending && self.callback_attempts > 0;
        Ok(Some(Callback {
            url,
            status,
            attempts: self.callback_attempts as u32,
            next_attempt_at: is_retried.then(|| moment(self.callback_due_at)),
            delivered_at: self.callback_delivered_at.map(moment),
            error: self.callback_error.0,
        }))
    }
}

macro_rules! claim_sql {
    ($locking:literal) => {
        concat!(
            "UPDATE jobs SET callback_attempts = callback_attempts + 1, callback_due_at = (SELECT now FROM clock) + $1
            WHERE id = (SELECT id FROM jobs WHERE callback_status = 'pending' AND finished_at IS NOT NULL
                AND callback_due_at <= (SELECT now FROM clock) ORDER BY callback_due_at, id LIMIT 1 ",
            $locking,
            ") RETURNING id, callback_attempts AS attempt, callback_url AS url"
        )
    };
}

impl Store {
    /// Takes a callback that is due. First attempts go before repeated ones.
    pub async fn claim_callback(&self, lease: Duration) -> Result<Option<Delivery>> {
        let sql = match self.writer {
            Pool::Postgres(_) => claim_sql!("FOR UPDATE SKIP LOCKED"),
            Pool::Sqlite(_) => claim_sql!(""),
        };
        let lease = lease.as_millis() as i64;
        // Of two processes that find the same message, the second sees that it is no longer due.
        const MESSAGE: &str = "UPDATE shop_messages SET attempts = attempts + 1, due_at = (SELECT now FROM clock) + $1
            WHERE id = (SELECT id FROM shop_messages ORDER BY due_at, id LIMIT 1) AND due_at <= (SELECT now FROM clock)
            RETURNING id, attempts AS attempt, url, body";
        for sql in [sql, MESSAGE] {
            if let Some(delivery) =
                on_pool!(self.writer, |db| sqlx::query_as(sql).bind(lease).fetch_all(db).await)?.pop()
            {
                return Ok(Some(delivery));
            }
        }
        Ok(None)
    }

    /// Writes nothing if a later attempt has taken the callback over.
    pub async fn record_delivery(&self, delivery: &Delivery, receipt: &Receipt) -> Result<()> {
        const SQL: &str = "UPDATE jobs
            SET callback_status = $3, callback_error = $4, callback_due_at = (SELECT now FROM clock) + $5,
                callback_delivered_at = CASE WHEN $3 = 'delivered' THEN (SELECT now FROM clock) END
            WHERE id = $1 AND callback_attempts = $2";
        const DELAY_MESSAGE: &str =
            "UPDATE shop_messages SET due_at = (SELECT now FROM clock) + $3 WHERE id = $1 AND attempts = $2";
        const DROP_MESSAGE: &str = "DELETE FROM shop_messages WHERE id = $1 AND attempts = $2";
        let (status, error, pause) = match receipt {
            Receipt::Delivered => ("delivered", None, 0),
            Receipt::Retry { error, pause } => ("pending", Some(error), pause.as_millis() as i64),
            Receipt::GivenUp { error } => ("failed", Some(error), 0),
        };
        Ok(on_pool!(self.writer, |db| {
            let fenced = |sql: &'static str| sqlx::query(sql).bind(delivery.id).bind(delivery.attempt);
            let query = match (&delivery.body, receipt) {
                (None, _) => fenced(SQL).bind(status).bind(to_json(&error)).bind(pause),
                (Some(_), Receipt::Retry { .. }) => fenced(DELAY_MESSAGE).bind(pause),
                (Some(_), _) => fenced(DROP_MESSAGE),
            };
            query.execute(db).await.map(drop)
        })?)
    }
}
