//! The improving solutions of a job.

use serde::Serialize;
use sqlx::{FromRow, QueryBuilder};
use utoipa::ToSchema;
use uuid::Uuid;

use super::columns::{plan_from_json, plan_to_json};
use super::database::{Store, Transaction, in_transaction, on_pool};
use super::error::Result;
use crate::model::Plan;
use crate::solve::Improvement;

/// Well within either database's limit on parameters.
const ROWS_PER_INSERT: usize = 200;

/// A solution that the search found on its way.
#[derive(Clone, Debug, PartialEq, FromRow, Serialize, ToSchema)]
pub struct HistoryEntry {
    /// Counts from 1.
    pub seq: i64,
    /// Which of the job's attempts found it.
    pub attempt: i64,
    pub elapsed_seconds: f64,
    /// `references`, `baseline` or `search`.
    pub stage: String,
    pub threshold: Option<f64>,
    /// The measure's value; in the stage `references`, the expected cost.
    pub value: f64,
}

#[derive(FromRow)]
struct RowWithPlan {
    #[sqlx(flatten)]
    entry: HistoryEntry,
    plan: String,
}

/// The transaction must hold the job's row, which keeps the numbering free of races.
pub async fn append(transaction: &mut Transaction, job_id: Uuid, attempt: i64, found: &[Improvement]) -> Result<()> {
    const LAST: &str = "SELECT seq, elapsed_seconds, value FROM history WHERE job_id = $1 ORDER BY seq DESC LIMIT 1";
    const INSERT: &str = "INSERT INTO history (job_id, seq, attempt, elapsed_seconds, stage, threshold, value, plan) ";
    if found.is_empty() {
        return Ok(());
    }
    let last: Option<(i64, f64, f64)> =
        in_transaction!(&mut *transaction, |db| sqlx::query_as(LAST).bind(job_id).fetch_optional(db).await)?;
    let (last, elapsed_seconds, value) = last.unwrap_or((0, f64::NAN, f64::NAN));
    // A worker sends solutions again if it never heard that their commit succeeded.
    let stored = found.iter().position(|found| (found.elapsed_seconds, found.value) == (elapsed_seconds, value));
    let batches = found[stored.map_or(0, |index| index + 1)..].chunks(ROWS_PER_INSERT);
    for (batch, first) in batches.zip((last + 1..).step_by(ROWS_PER_INSERT)) {
        in_transaction!(&mut *transaction, |db| {
            let mut sql = QueryBuilder::new(INSERT);
            sql.push_values(batch.iter().zip(first..), |mut row, (found, seq)| {
                row.push_bind(job_id).push_bind(seq).push_bind(attempt).push_bind(found.elapsed_seconds);
                row.push_bind(found.stage).push_bind(found.threshold).push_bind(found.value);
                row.push_bind(plan_to_json(&found.plan));
            });
            sql.build().execute(db).await?;
        });
    }
    Ok(())
}

impl Store {
    pub async fn history(&self, job_id: Uuid, after_seq: i64, limit: u32) -> Result<Vec<HistoryEntry>> {
        const SQL: &str = "SELECT seq, attempt, elapsed_seconds, stage, threshold, value FROM history
            WHERE job_id = $1 AND seq > $2 ORDER BY seq LIMIT $3";
        Ok(on_pool!(self.reader, |db| {
            sqlx::query_as(SQL).bind(job_id).bind(after_seq).bind(i64::from(limit)).fetch_all(db).await
        })?)
    }

    pub async fn history_entry(&self, job_id: Uuid, seq: i64) -> Result<Option<(HistoryEntry, Plan)>> {
        const SQL: &str = "SELECT * FROM history WHERE job_id = $1 AND seq = $2";
        let row: Option<RowWithPlan> =
            on_pool!(self.reader, |db| sqlx::query_as(SQL).bind(job_id).bind(seq).fetch_optional(db).await)?;
        row.map(|row| Ok((row.entry, plan_from_json(&row.plan)?))).transpose()
    }

    /// The best plan by the job's own measure, if it got that far. Of a frontier, that of the lowest threshold.
    pub async fn best_plan(&self, job_id: Uuid) -> Result<Option<Plan>> {
        const SQL: &str = "SELECT plan FROM history WHERE job_id = $1
            ORDER BY stage = 'references', threshold, value, seq DESC LIMIT 1";
        let text: Option<String> =
            on_pool!(self.reader, |db| sqlx::query_scalar(SQL).bind(job_id).fetch_optional(db).await)?;
        text.as_deref().map(plan_from_json).transpose()
    }
}
