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
use crate::formats::{JobStatus, Progress};
use crate::solve::Improvement;

/// The right to run a job, until a later attempt takes it over.
#[derive(Clone, Copy, Debug, FromRow)]
pub struct Claim {
    pub job_id: Uuid,
    pub attempt: i64,
}

/// A claim, and the state in which it found the job.
#[derive(Debug)]
pub struct Assignment {
    pub claim: Claim,
    pub cancel_requested: bool,
    /// How far earlier attempts got.
    pub progress: Option<Progress>,
}

/// What a heartbeat learns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Held,
    CancelRequested,
    /// The job is another attempt's by now. Nothing was written.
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
    progress: Json<Option<Progress>>,
}

macro_rules! claim_sql {
    ($locking:literal) => {
        concat!(
            "UPDATE jobs SET status = 'running', attempts = attempts + 1, lease_until = (SELECT now FROM clock) + $1,
                started_at = COALESCE(started_at, (SELECT now FROM clock))
            WHERE id = (SELECT id FROM jobs WHERE finished_at IS NULL AND lease_until <= (SELECT now FROM clock)
                ORDER BY id LIMIT 1 ",
            $locking,
            ") RETURNING id AS job_id, attempts AS attempt, cancel_requested, progress"
        )
    };
}

impl Store {
    /// Takes the oldest job that is queued, or whose lease has run out.
    pub async fn claim(&self, lease: Duration) -> Result<Option<Assignment>> {
        let sql = match self.writer {
            Pool::Postgres(_) => claim_sql!("FOR UPDATE SKIP LOCKED"),
            Pool::Sqlite(_) => claim_sql!(""),
        };
        // All rows, because SQLite commits only when the statement has run to its end.
        let mut rows: Vec<ClaimedRow> =
            on_pool!(self.writer, |db| sqlx::query_as(sql).bind(milliseconds(lease)).fetch_all(db).await)?;
        Ok(rows.pop().map(|row| Assignment {
            claim: row.claim,
            cancel_requested: row.cancel_requested,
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
        const SQL: &str = "UPDATE jobs SET lease_until = (SELECT now FROM clock) + $3, progress = $4
            WHERE id = $1 AND attempts = $2 AND finished_at IS NULL RETURNING cancel_requested";
        let mut transaction = self.begin().await?;
        let cancel_requested = in_transaction!(&mut transaction, |db| {
            let fenced = sqlx::query_scalar(SQL).bind(claim.job_id).bind(claim.attempt);
            fenced.bind(milliseconds(lease)).bind(to_json(&progress)).fetch_optional(db).await
        })?;
        let Some(cancel_requested) = cancel_requested else { return Ok(Standing::Lost) };
        history::append(&mut transaction, claim.job_id, claim.attempt, found).await?;
        transaction.commit().await?;
        Ok(if cancel_requested { Standing::CancelRequested } else { Standing::Held })
    }

    /// Ends the job and stores its results, all or nothing. Returns false, with nothing written, if the claim is lost.
    pub async fn finish(
        &self,
        claim: Claim,
        ending: &Ending,
        progress: Option<&Progress>,
        found: &[Improvement],
    ) -> Result<bool> {
        const SQL: &str = "UPDATE jobs
            SET status = $3, progress = $4, warnings = $5, error = $6, finished_at = (SELECT now FROM clock)
            WHERE id = $1 AND attempts = $2 AND finished_at IS NULL";
        let mut transaction = self.begin().await?;
        let updated = in_transaction!(&mut transaction, |db| {
            let fenced = sqlx::query(SQL).bind(claim.job_id).bind(claim.attempt);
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
        transaction.commit().await?;
        self.events.announce(Event::Ended(claim.job_id));
        Ok(true)
    }
}

fn milliseconds(lease: Duration) -> i64 {
    lease.as_millis() as i64
}
