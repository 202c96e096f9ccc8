//! Opens PostgreSQL so that neither a server's defaults nor a pooler in between can break what the store relies on.

use std::time::Duration;

use sqlx::migrate::Migrator;
use sqlx::postgres::{PgConnectOptions, PgPoolOptions};
use sqlx::{ConnectOptions, Connection, PgConnection, PgPool};

use super::error::{Result, StoreError};

static MIGRATIONS: Migrator = sqlx::migrate!("migrations/postgres");
/// A call waits this long for a connection, and then counts as an outage.
const PATIENCE: Duration = Duration::from_secs(5);
const CONNECTIONS_PER_POOL: u32 = 5;
/// These hold any text. `SQL_ASCII` stores bytes as they come.
const ENCODINGS: [&str; 2] = ["UTF8", "SQL_ASCII"];

/// Brings the schema up to date. There are two pools, so that a flood of reads cannot keep a worker from renewing its
/// lease.
pub async fn open(options: PgConnectOptions) -> Result<[PgPool; 2]> {
    // PgBouncer refuses this parameter, and floats travel in binary anyway.
    let options = options.extra_float_digits(None);
    // A pool would report a time-out where a single connection reports the cause.
    let mut connection = options.connect().await?;
    let encoding: String = sqlx::query_scalar("SHOW server_encoding").fetch_one(&mut connection).await?;
    if !ENCODINGS.contains(&&*encoding) {
        return Err(StoreError::Encoding(encoding));
    }
    // The migrator asks for the right to create tables even where it has nothing to do.
    if !is_current(&mut connection).await {
        MIGRATIONS.run(&mut connection).await?;
    }
    connection.close().await?;
    Ok([pool(options.clone()), pool(options)])
}

async fn is_current(connection: &mut PgConnection) -> bool {
    const SQL: &str = "SELECT version, checksum, success FROM _sqlx_migrations ORDER BY version";
    let applied: sqlx::Result<Vec<(i64, Vec<u8>, bool)>> = sqlx::query_as(SQL).fetch_all(connection).await;
    let wanted = MIGRATIONS.iter().map(|migration| (migration.version, migration.checksum.to_vec(), true));
    applied.is_ok_and(|applied| wanted.eq(applied))
}

fn pool(options: PgConnectOptions) -> PgPool {
    // The store takes locks and then reads what others have committed, which a stricter level would refuse or hide.
    const ISOLATION: &str = "SET default_transaction_isolation = 'read committed'";
    // A session that began while the server was read-only stays so. This check replaces the driver's ping.
    const MAY_WRITE: &str = "SELECT current_setting('transaction_read_only') = 'off'";
    PgPoolOptions::new()
        .max_connections(CONNECTIONS_PER_POOL)
        .acquire_timeout(PATIENCE)
        .after_connect(|db, _| Box::pin(async { sqlx::query(ISOLATION).persistent(false).execute(db).await.map(drop) }))
        .test_before_acquire(false)
        .before_acquire(|db, _| {
            Box::pin(async { Ok(sqlx::query_scalar(MAY_WRITE).fetch_one(db).await.unwrap_or(false)) })
        })
        .connect_lazy_with(options)
}
