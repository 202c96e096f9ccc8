//! The jobs as workers see them: claimed under a lease, and written only by the holder of the newest claim.

use std::time::Duration;

use sqlx::FromRow;
use uuid::Uuid;

use super::columns::{Json, status_name, to_json};
use super::database::{Pool, Store, in_transaction, on_pool};
use super::error::Result;
use super::events::Event;
use super::history;
use super::results::NewResult;
use super::shops::release_if_asked;
use crate::formats::{JobStatus, Progress};
use crate::solve::Improvement;

pub const MOST_ATTEMPTS: i64 = 3;

/// The right to run a job, until it is handed back or taken over.
#[derive(Clone, Copy, Debug, FromRow)]
pub struct Claim {
    pub job_id: Uuid,
    /// Counts the job's claims from 1, and fences this one's writes. Unlike `attempt`, it never repeats.
    pub number: i64,
    pub attempt: i64,
}

/// Which jobs a worker would take.
#[derive(Clone, Copy, Debug)]
pub struct Reach {
    /// Also those whose lease has run out.
    pub lapsed: bool,
    /// Only those that wait to be ended after a cancel.
    pub only_cancelled: bool,
}

/// A claim, and the state in which it found the job.
#[derive(Debug)]
pub struct Assignment {
    pub claim: Claim,
    pub cancel_requested: bool,
    /// Its last attempt has lapsed too, so this claim is only to fail it.
    pub is_exhausted: bool,
    /// How far earlier claims got.
    pub progress: Option<Progress>,
}

/// What a heartbeat learns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Held,
    CancelRequested,
    /// The job is another claim's by now. Nothing was written.
    Lost,
}

pub struct Ending {
    pub status: JobStatus,
    pub results: Vec<NewResult>,
    pub warnings: Vec<String>,
    pub error: Option<String>,
}

impl Ending {
    pub fn failed(error: String) -> Self {
        Self { status: JobStatus::Failed, results: Vec::new(), warnings: Vec::new(), error: Some(error) }
    }
}

#[derive(FromRow)]
struct ClaimedRow {
    #[sqlx(flatten)]
    claim: Claim,
    cancel_requested: bool,
    takeovers: i64,
    progress: Json<Option<Progress>>,
}

macro_rules! claim_sql {
    ($locking:literal) => {
        concat!(
            "UPDATE jobs SET status = 'running', claims = claims + 1, lease_until = (SELECT now FROM clock) + $1,
                attempts = CASE WHEN attempts < $2 THEN attempts + 1 ELSE attempts END,
                takeovers = CASE status WHEN 'running' THEN takeovers + 1 ELSE takeovers END,
                started_at = COALESCE(started_at, (SELECT now FROM clock))
            WHERE id = (SELECT id FROM jobs WHERE finished_at IS NULL AND cancel_requested >= $3 AND lease_until <= $4
                ORDER BY cancel_requested DESC, priority DESC, id LIMIT 1 ",
            $locking,
            ") RETURNING id AS job_id, claims AS number, attempts AS attempt, cancel_requested, takeovers, progress"
        )
    };
}

/// Ends every write of a claim's holder, with the job's id as `$1` and the claim's number as `$2`.
macro_rules! fence {
    () => {
        " WHERE id = $1 AND claims = $2 AND status = 'running'"
    };
}

impl Store {
    /// Takes the job whose turn it is: a cancelled one, which ends at once, or else the oldest of the highest priority.
    pub async fn claim_within(&self, reach: Reach, lease: Duration) -> Result<Option<Assignment>> {
        let sql = match self.writer {
            Pool::Postgres(_) => claim_sql!("FOR UPDATE SKIP LOCKED"),
            Pool::Sqlite(_) => claim_sql!(""),
        };
        let mut rows: Vec<ClaimedRow> = on_pool!(self.writer, |pool| {
            let db = &mut *pool.acquire().await?;
            // Read beforehand: a claim that an outage holds up must not count the outage against the leases.
            let clock = sqlx::query_scalar("SELECT now FROM clock");
            let lapsed_by: i64 = if reach.lapsed { clock.fetch_one(&mut *db).await? } else { 0 };
            // All rows, because SQLite commits only when the statement has run to its end.
            let query = sqlx::query_as(sql).bind(milliseconds(lease)).bind(MOST_ATTEMPTS);
            query.bind(reach.only_cancelled).bind(lapsed_by).fetch_all(db).await
        })?;
        Ok(rows.pop().map(|row| Assignment {
            claim: row.claim,
            cancel_requested: row.cancel_requested,
            is_exhausted: row.takeovers >= MOST_ATTEMPTS,
            progress: row.progress.0,
        }))
    }

    /// Renews the lease, and records the progress and the solutions found since the last heartbeat.
    pub async fn heartbeat(
        &self,
        claim: Claim,
        lease: Duration,
        progress: Option<&Progress>,
        found: &[Improvement],
    ) -> Result<Standing> {
        const SQL: &str = concat!(
            "UPDATE jobs SET lease_until = (SELECT now FROM clock) + $3, progress = $4",
            fence!(),
            " RETURNING cancel_requested"
        );
        // The transaction locks the job's row, which must not outlast the lease if this process freezes.
        let mut transaction = self.begin_impatient(lease).await?;
        let cancel_requested = in_transaction!(&mut transaction, |db| {
            let fenced = sqlx::query_scalar(SQL).bind(claim.job_id).bind(claim.number);
            fenced.bind(milliseconds(lease)).bind(to_json(&progress)).fetch_optional(db).await
        })?;
        let Some(cancel_requested) = cancel_requested else { return Ok(Standing::Lost) };
        history::append(&mut transaction, claim.job_id, claim.attempt, found).await?;
        transaction.commit().await?;
        Ok(if cancel_requested { Standing::CancelRequested } else { Standing::Held })
    }

    /// Queues the job again with what was found, and gives it its attempt back. Returns false if the claim is lost.
    pub async fn hand_back(&self, claim: Claim, progress: Option<&Progress>, found: &[Improvement]) -> Result<bool> {
        const SQL: &str = concat!(
            "UPDATE jobs SET status = 'queued', attempts = attempts - 1, lease_until = 0, progress = $3",
            fence!()
        );
        let mut transaction = self.begin().await?;
        let updated = in_transaction!(&mut transaction, |db| {
            let fenced = sqlx::query(SQL).bind(claim.job_id).bind(claim.number);
            fenced.bind(to_json(&progress)).execute(db).await?.rows_affected()
        });
        if updated > 0 {
            history::append(&mut transaction, claim.job_id, claim.attempt, found).await?;
            transaction.commit().await?;
        }
        Ok(updated > 0)
    }

    /// Ends the job and stores its results, all or nothing. Returns false, with nothing written, if the claim is lost.
    pub async fn finish(
        &self,
        claim: Claim,
        ending: &Ending,
        progress: Option<&Progress>,
        found: &[Improvement],
    ) -> Result<bool> {
        const SQL: &str = concat!(
            "UPDATE jobs SET status = $3, progress = $4, warnings = $5, error = $6, \
             finished_at = (SELECT now FROM clock)",
            fence!()
        );
        let mut transaction = self.begin().await?;
        let updated = in_transaction!(&mut transaction, |db| {
            let fenced = sqlx::query(SQL).bind(claim.job_id).bind(claim.number);
            let query = fenced.bind(status_name(ending.status)).bind(to_json(&progress));
            query.bind(to_json(&ending.warnings)).bind(to_json(&ending.error)).execute(db).await?.rows_affected()
        });
        if updated == 0 {
            return Ok(false);
        }
        history::append(&mut transaction, claim.job_id, claim.attempt, found).await?;
        for result in &ending.results {
            result.insert(&mut transaction).await?;
        }
        if let Some(first) = ending.results.first().filter(|_| ending.status == JobStatus::Succeeded) {
            release_if_asked(&mut transaction, claim.job_id, &first.release).await?;
        }
        transaction.commit().await?;
        self.events.announce(Event::Ended(claim.job_id));
        Ok(true)
    }
}

fn milliseconds(lease: Duration) -> i64 {
    lease.as_millis() as i64
}
