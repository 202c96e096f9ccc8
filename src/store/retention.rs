//! Deletes jobs that ended long ago.

use std::time::Duration;

use super::database::{Store, on_pool};
use super::error::Result;

impl Store {
    /// Deletes some of the jobs that ended at least `age` ago, with their history and results, and says how many.
    /// It takes few at a time, so that other writers get their turn. A pending callback keeps its job.
    pub async fn delete_old_jobs(&self, age: Duration) -> Result<u64> {
        const SQL: &str = "DELETE FROM jobs WHERE id IN (SELECT id FROM jobs
            WHERE finished_at <= (SELECT now FROM clock) - $1 AND callback_status IS DISTINCT FROM 'pending'
            ORDER BY finished_at LIMIT 20)";
        let age = age.as_millis() as i64;
        Ok(on_pool!(self.writer, |db| sqlx::query(SQL).bind(age).execute(db).await?.rows_affected()))
    }
}
