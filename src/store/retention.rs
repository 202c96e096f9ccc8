//! Deletes jobs that ended long ago.

use std::time::Duration;

use uuid::Uuid;

use super::database::{Store, on_pool};
use super::error::Result;

impl Store {
    /// Deletes some of the jobs that ended at least `age` ago, with their history and results, and says how many.
    /// It takes few at a time, so that other writers get their turn. A pending callback keeps its job, and so does a
    /// shop that has released its plan.
    pub async fn delete_old_jobs(&self, age: Duration) -> Result<u64> {
        const JOBS: &str = "DELETE FROM jobs WHERE id IN (SELECT id FROM jobs
            WHERE finished_at <= (SELECT now FROM clock) - $1 AND callback_status IS DISTINCT FROM 'pending'
                AND NOT EXISTS (SELECT 1 FROM results JOIN shops ON released_result_id = results.id WHERE job_id = jobs.id)
            ORDER BY finished_at LIMIT 20) RETURNING instance_id, shop_id IS NOT NULL";
        // Each plan of a shop has an instance of its own, which nobody else has asked to keep.
        const INSTANCE: &str =
            "DELETE FROM instances WHERE id = $1 AND NOT EXISTS (SELECT 1 FROM jobs WHERE instance_id = $1)
            AND NOT EXISTS (SELECT 1 FROM results WHERE instance_id = $1)";
        let age = age.as_millis() as i64;
        let deleted: Vec<(Uuid, bool)> =
            on_pool!(self.writer, |db| sqlx::query_as(JOBS).bind(age).fetch_all(db).await)?;
        for (instance_id, _) in deleted.iter().filter(|own| own.1) {
            on_pool!(self.writer, |db| _ = sqlx::query(INSTANCE).bind(instance_id).execute(db).await?);
        }
        Ok(deleted.len() as u64)
    }
}
