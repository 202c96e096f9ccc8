//! A PostgreSQL session of its own, for what a pooled connection would forget: a `LISTEN` or a lock.

use std::time::Duration;

use sqlx::postgres::{PgConnectOptions, PgListener, PgPoolOptions};
use sqlx::{ConnectOptions, Connection, PgPool};
use tokio::time::{sleep, timeout};

use super::error::{Result, StoreError};

/// After this long without a message, the session asks whether the server is still there.
const CHECK_AFTER: Duration = Duration::from_secs(1);
const PATIENCE: Duration = Duration::from_secs(2);
const RETRY: Duration = Duration::from_millis(250);
const TOO_MANY_CONNECTIONS: &str = "53300";

pub struct Session {
    options: PgConnectOptions,
    /// Runs on each new connection.
    setup: &'static str,
    pub connection: PgListener,
}

pub enum News<'a> {
    Message(&'a str),
    /// The server has failed a check. This repeats for as long as it does.
    Down(StoreError),
    Reconnected,
}

impl Session {
    /// Connects to where `pool` does.
    pub async fn open(pool: &PgPool, setup: &'static str) -> Result<Self> {
        let options = PgConnectOptions::clone(&pool.connect_options());
        Ok(Self { connection: connect(&options, setup).await?, options, setup })
    }

    /// Passes on what happens, and connects again whenever it has to. Never returns.
    pub async fn keep(mut self, mut tell: impl FnMut(News)) {
        loop {
            if let Err(silence @ StoreError::Unreachable) = self.listen(&mut tell).await {
                tell(News::Down(silence));
            }
            self.connection = loop {
                match self.reconnect().await {
                    Ok(connection) => break connection,
                    // The server is well, and the pools' connections still work.
                    Err(error) if is_crowded(&error) => {}
                    Err(error) => tell(News::Down(error)),
                }
                sleep(RETRY).await;
            };
            tell(News::Reconnected);
        }
    }

    /// Returns when the connection is lost.
    async fn listen(&mut self, tell: &mut impl FnMut(News)) -> Result<()> {
        loop {
            match timeout(CHECK_AFTER, self.connection.try_recv()).await {
                Ok(received) => {
                    let Some(notification) = received? else { return Ok(()) };
                    tell(News::Message(notification.payload()));
                }
                Err(_) => promptly(sqlx::raw_sql("SELECT 1").execute(&mut self.connection)).await.map(drop)?,
            }
        }
    }

    async fn reconnect(&self) -> Result<PgListener> {
        // A pool would hide a refusal until its time is up.
        promptly(async { self.options.connect().await?.close().await }).await?;
        promptly(connect(&self.options, self.setup)).await
    }
}

async fn connect(options: &PgConnectOptions, setup: &'static str) -> sqlx::Result<PgListener> {
    let pool = PgPoolOptions::new().max_connections(1).idle_timeout(None).max_lifetime(None);
    let mut connection = PgListener::connect_with(&pool.connect_lazy_with(options.clone())).await?;
    connection.eager_reconnect(false);
    sqlx::raw_sql(setup).execute(&mut connection).await?;
    Ok(connection)
}

async fn promptly<T>(call: impl Future<Output = sqlx::Result<T>>) -> Result<T> {
    Ok(timeout(PATIENCE, call).await.map_err(|_| StoreError::Unreachable)??)
}

fn is_crowded(error: &StoreError) -> bool {
    let StoreError::Database(sqlx::Error::Database(error)) = error else { return false };
    error.code().is_some_and(|code| code == TOO_MANY_CONNECTIONS)
}
