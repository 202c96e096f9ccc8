//! Connects to either database, and hides which it is.

use std::fs::File;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions};
use sqlx::{AssertSqlSafe, PgPool, SqlitePool};
use tokio::sync::Notify;

use super::error::{Result, StoreError};
use super::events::{Events, Listener};
use super::postgres;
use crate::blocking::blocking;

/// How long a process that freezes inside a transaction keeps its locks.
const LONGEST_SILENCE: Duration = Duration::from_secs(10);

/// The rows of one INSERT. With up to 16 values each, they stay below what either database can bind.
pub(super) const ROWS_AT_A_TIME: usize = 500;

#[derive(Clone)]
pub struct Store {
    pub(super) reader: Pool,
    /// On SQLite a single connection, so that writers queue here and not in its sleeping busy handler.
    pub(super) writer: Pool,
    pub(super) events: Events,
    /// Rung each time that the database fails a check.
    pub(super) alarm: Arc<Notify>,
}

#[derive(Clone)]
pub enum Pool {
    Postgres(PgPool),
    Sqlite(SqlitePool),
}

pub enum Transaction {
    Postgres(sqlx::PgTransaction<'static>),
    Sqlite(sqlx::SqliteTransaction<'static>),
}

/// Compiles `$query` for both databases, with `$db` as a pool.
macro_rules! on_pool {
    ($pool:expr, |$db:ident| $query:expr) => {
        match &$pool {
            $crate::store::database::Pool::Postgres($db) => $query,
            $crate::store::database::Pool::Sqlite($db) => $query,
        }
    };
}

/// Compiles `$query` for both databases, with `$db` as a transaction's connection.
macro_rules! in_transaction {
    ($transaction:expr, |$db:ident| $query:expr) => {
        match $transaction {
            $crate::store::database::Transaction::Postgres(transaction) => {
                let $db = &mut **transaction;
                $query
            }
            $crate::store::database::Transaction::Sqlite(transaction) => {
                let $db = &mut **transaction;
                $query
            }
        }
    };
}
pub(super) use {in_transaction, on_pool};

impl Store {
    /// Connects, and brings the schema up to date.
    pub async fn open(url: &str) -> Result<Self> {
        match url.split_once(':') {
            Some(("postgres" | "postgresql", _)) => {
                let [reader, writer] = postgres::open(url.parse()?).await?.map(Pool::Postgres);
                Ok(Self::new(reader, writer))
            }
            Some(("sqlite", place)) => {
                let in_memory = place.contains(":memory:") || place.contains("mode=memory");
                Self::open_sqlite(url.parse()?, in_memory).await
            }
            _ => Err(StoreError::UnknownScheme),
        }
    }

    /// Opens a SQLite file by a path, which need not be fit for a URL.
    pub async fn open_file(path: &Path) -> Result<Self> {
        Self::open_sqlite(SqliteConnectOptions::new().filename(path), false).await
    }

    async fn open_sqlite(options: SqliteConnectOptions, in_memory: bool) -> Result<Self> {
        if let Some(folder) = options.get_filename().parent() {
            std::fs::create_dir_all(folder)?;
        }
        // The migrator takes no lock on SQLite, so processes that start together would apply a migration twice.
        let _turn = if in_memory { None } else { Some(lock_schema(options.get_filename()).await?) };
        let options = options.create_if_missing(true).journal_mode(SqliteJournalMode::Wal);
        let pool = || SqlitePoolOptions::new().test_before_acquire(false).idle_timeout(None).max_lifetime(None);
        let writer = pool().max_connections(1).connect_with(options.clone()).await?;
        sqlx::migrate!("migrations/sqlite").run(&writer).await?;
        let reader = if in_memory { writer.clone() } else { pool().max_connections(4).connect_lazy_with(options) };
        Ok(Self::new(Pool::Sqlite(reader), Pool::Sqlite(writer)))
    }

    fn new(reader: Pool, writer: Pool) -> Self {
        Self { reader, writer, events: Events::new(), alarm: Arc::default() }
    }

    pub async fn ping(&self) -> Result<()> {
        Ok(on_pool!(self.reader, |db| sqlx::query("SELECT now FROM clock").execute(db).await.map(drop))?)
    }

    pub fn listen(&self) -> Listener {
        self.events.listen()
    }

    pub(super) async fn begin(&self) -> Result<Transaction> {
        self.begin_impatient(LONGEST_SILENCE).await
    }

    /// PostgreSQL rolls the transaction back if this process says nothing for `silence`.
    pub(super) async fn begin_impatient(&self, silence: Duration) -> Result<Transaction> {
        Ok(match &self.writer {
            Pool::Postgres(pool) => {
                let milliseconds = silence.min(LONGEST_SILENCE).as_millis();
                let sql = format!("BEGIN; SET LOCAL idle_in_transaction_session_timeout = {milliseconds}");
                Transaction::Postgres(pool.begin_with(AssertSqlSafe(sql)).await?)
            }
            Pool::Sqlite(pool) => Transaction::Sqlite(pool.begin_with("BEGIN IMMEDIATE").await?),
        })
    }
}

/// Waits for a lock that lasts until the returned file is dropped. It is on a file beside the database, since closing
/// the database's own file would drop SQLite's locks.
async fn lock_schema(database: &Path) -> Result<File> {
    let mut name = database.as_os_str().to_owned();
    name.push("-schema");
    Ok(blocking(move || File::create(name).and_then(|file| file.lock().map(|()| file))).await?)
}

/// Spells out `IN TEXTS` or `IN NUMBERS`, which stand for the JSON list that is bound as `$2`. Such a list may be of any
/// length, and its statement is prepared once.
fn with_list(sql: &'static str, is_postgres: bool) -> AssertSqlSafe<String> {
    let among = |kind| match is_postgres {
        true => format!("= ANY(ARRAY(SELECT CAST(value AS {kind}) FROM json_array_elements_text(CAST($2 AS JSON))))"),
        false => "IN (SELECT value FROM json_each($2))".into(),
    };
    AssertSqlSafe(sql.replace("IN TEXTS", &among("TEXT")).replace("IN NUMBERS", &among("BIGINT")))
}

impl Pool {
    pub(super) fn with_list(&self, sql: &'static str) -> AssertSqlSafe<String> {
        with_list(sql, matches!(self, Self::Postgres(_)))
    }
}

impl Transaction {
    pub(super) fn with_list(&self, sql: &'static str) -> AssertSqlSafe<String> {
        with_list(sql, matches!(self, Self::Postgres(_)))
    }

    /// No other transaction passes this `lock` until this one ends. SQLite has one writer at a time as it is.
    pub(super) async fn take_turn(&mut self, lock: i64) -> Result<()> {
        if let Self::Postgres(db) = self {
            sqlx::query("SELECT pg_advisory_xact_lock($1)").bind(lock).execute(&mut **db).await?;
        }
        Ok(())
    }

    pub async fn commit(self) -> Result<()> {
        Ok(match self {
            Self::Postgres(transaction) => transaction.commit().await,
            Self::Sqlite(transaction) => transaction.commit().await,
        }?)
    }
}
