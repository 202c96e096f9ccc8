//! Lets a restarted server resume its jobs at once, without waiting for the leases of its former self.
//!
//! Each process with workers holds a shared lock that dies with it. One that can have the lock to itself is alone,
//! so every lease is stale. Were that ever wrong, the claims' fencing would still keep the results right.

use std::fs::File;

use sqlx::{PgPool, SqlitePool};
use tokio_util::task::AbortOnDropHandle;

use super::database::{Pool, Store};
use super::error::Result;
use super::session::Session;

/// The advisory lock's number: "steady" in ASCII.
macro_rules! lock {
    () => {
        "x'737465616479'::BIGINT"
    };
}

macro_rules! end_leases {
    () => {
        "UPDATE jobs SET lease_until = 0 WHERE status = 'running'"
    };
}

/// Keep it for as long as this process may hold a claim.
pub struct Presence {
    _session: Option<AbortOnDropHandle<()>>,
    _file: Option<File>,
}

impl Store {
    /// Announces that this process runs jobs. If no other does, unfinished jobs become free to claim.
    pub async fn join_workers(&self) -> Result<Presence> {
        match &self.writer {
            Pool::Postgres(pool) => Ok(Presence { _session: Some(join_by_lock(pool).await?), _file: None }),
            Pool::Sqlite(pool) => Ok(Presence { _session: None, _file: join_by_file(pool).await? }),
        }
    }
}

async fn join_by_lock(pool: &PgPool) -> Result<AbortOnDropHandle<()>> {
    // A restart of PostgreSQL drops all locks, so the worker of an older job may be alive and about to reconnect.
    const IF_ALONE: &str = concat!(
        end_leases!(),
        " AND started_at > EXTRACT(EPOCH FROM pg_postmaster_start_time()) * 1000",
        concat!(" AND (SELECT pg_try_advisory_xact_lock(", lock!(), "))")
    );
    let mut session = Session::open(pool, concat!("SELECT pg_advisory_lock_shared(", lock!(), ")")).await?;
    sqlx::query(IF_ALONE).execute(&mut session.connection).await?;
    Ok(AbortOnDropHandle::new(tokio::spawn(session.keep(|_| ()))))
}

async fn join_by_file(pool: &SqlitePool) -> Result<Option<File>> {
    let path: String =
        sqlx::query_scalar("SELECT file FROM pragma_database_list WHERE name = 'main'").fetch_one(pool).await?;
    if path.is_empty() {
        // In memory, where no other process can be.
        return Ok(None);
    }
    let file = File::create(path + "-workers")?;
    if file.try_lock().is_ok() {
        sqlx::query(end_leases!()).execute(pool).await?;
        file.unlock()?;
    }
    file.lock_shared()?;
    Ok(Some(file))
}
