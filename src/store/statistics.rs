//! Figures about the jobs of all processes, for monitoring.

use sqlx::FromRow;
use uuid::Uuid;

use super::database::{Store, on_pool};
use super::error::Result;

/// A job that a worker took up and that has ended.
#[derive(FromRow)]
pub struct EndedJob {
    pub id: Uuid,
    pub status: String,
    /// In milliseconds, as all moments here.
    pub created_at: i64,
    pub started_at: i64,
    pub finished_at: i64,
}

impl Store {
    /// Each status that a job has, and how many have it.
    pub async fn job_counts(&self) -> Result<Vec<(String, i64)>> {
        const SQL: &str = "SELECT status, COUNT(*) FROM jobs GROUP BY status";
        Ok(on_pool!(self.reader, |db| sqlx::query_as(SQL).fetch_all(db).await)?)
    }

    pub async fn jobs_ended_since(&self, millisecond: i64) -> Result<Vec<EndedJob>> {
        const SQL: &str = "SELECT id, status, created_at, started_at, finished_at FROM jobs
            WHERE finished_at >= $1 AND started_at IS NOT NULL";
        Ok(on_pool!(self.reader, |db| sqlx::query_as(SQL).bind(millisecond).fetch_all(db).await)?)
    }
}
