//! Lets a restarted server resume its jobs at once, without waiting for the leases of its former self.
//!
//! Each process with workers holds a shared lock that dies with it. One that can have the lock to itself is alone,
//! so every lease is stale. Were that ever wrong, the claims' fencing would still keep the results right.

use std::fs::File;

use sqlx::{PgConnection, PgPool, SqlitePool};

use super::database::{Pool, Store, on_pool};
use super::error::Result;

/// The advisory lock's number: "steady" in ASCII.
const LOCK: i64 = 0x7374_6561_6479;

/// Keep it for as long as this process may hold a claim.
pub struct Presence {
    _connection: Option<PgConnection>,
    _file: Option<File>,
}

impl Store {
    /// Announces that this process runs jobs. If no other does, unfinished jobs become free to claim.
    pub async fn join_workers(&self) -> Result<Presence> {
        match &self.writer {
            Pool::Postgres(pool) => Ok(Presence { _connection: Some(self.join_by_lock(pool).await?), _file: None }),
            Pool::Sqlite(pool) => Ok(Presence { _connection: None, _file: self.join_by_file(pool).await? }),
        }
    }

    async fn join_by_lock(&self, pool: &PgPool) -> Result<PgConnection> {
        let mut db = pool.acquire().await?.detach();
        if sqlx::query_scalar("SELECT pg_try_advisory_lock($1)").bind(LOCK).fetch_one(&mut db).await? {
            self.end_all_leases().await?;
            sqlx::query("SELECT pg_advisory_unlock($1)").bind(LOCK).execute(&mut db).await?;
        }
        sqlx::query("SELECT pg_advisory_lock_shared($1)").bind(LOCK).execute(&mut db).await?;
        Ok(db)
    }

    async fn join_by_file(&self, pool: &SqlitePool) -> Result<Option<File>> {
        let path: String =
            sqlx::query_scalar("SELECT file FROM pragma_database_list WHERE name = 'main'").fetch_one(pool).await?;
        if path.is_empty() {
            // In memory, where no other process can be.
            return Ok(None);
        }
        let file = File::create(path + "-workers")?;
        if file.try_lock().is_ok() {
            self.end_all_leases().await?;
            file.unlock()?;
        }
        file.lock_shared()?;
        Ok(Some(file))
    }

    async fn end_all_leases(&self) -> Result<()> {
        const SQL: &str = "UPDATE jobs SET lease_until = 0 WHERE status = 'running'";
        Ok(on_pool!(self.writer, |db| sqlx::query(SQL).execute(db).await.map(drop))?)
    }
}
