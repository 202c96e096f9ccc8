//! Watches PostgreSQL for what other processes do, and for outages.

use std::sync::Arc;
use std::time::Duration;

use super::database::{Pool, Store};
use super::error::{Result, StoreError};
use super::events::Event;
use super::session::{News, Session};

impl Store {
    /// From now until the runtime ends, listeners hear other processes too, and [`Self::unless_down`] gives up.
    pub async fn watch(&self) -> Result<()> {
        let Pool::Postgres(pool) = &self.reader else { return Ok(()) };
        let session = Session::open(pool, "LISTEN steadyshop").await?;
        let (events, alarm, mut is_down) = (self.events.clone(), Arc::clone(&self.alarm), false);
        tokio::spawn(session.keep(move |news| match news {
            News::Message(message) => Event::from_notification(message).into_iter().for_each(|it| events.announce(it)),
            News::Down(error) => {
                if !std::mem::replace(&mut is_down, true) {
                    tracing::error!(%error, "lost the database; running jobs carry on");
                }
                alarm.notify_waiters();
            }
            News::Reconnected => {
                if std::mem::take(&mut is_down) {
                    tracing::info!("the database is back");
                }
            }
        }));
        Ok(())
    }

    /// Drops `call` as soon as the database fails a check. A write that was under way may have happened all the same.
    ///
    /// Left to itself, the driver retries a refused connection for seconds and waits on a silent one without end.
    pub async fn unless_down<T>(&self, call: impl Future<Output = Result<T>>) -> Result<T> {
        tokio::select! {
            biased;
            outcome = call => outcome,
            () = self.alarm.notified() => Err(StoreError::Unreachable),
        }
    }

    /// How often to look for what another process has done. On PostgreSQL that only makes up for a lost event.
    pub fn poll_interval(&self) -> Duration {
        match self.reader {
            Pool::Postgres(_) => Duration::from_secs(1),
            Pool::Sqlite(_) => Duration::from_millis(250),
        }
    }
}
