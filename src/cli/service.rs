//! What `serve` and `worker` share: the log, the database, the workers, and an orderly stop.

use std::time::Duration;

use anyhow::{Context, Result};
use clap::value_parser;
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;

use super::database::DatabaseFlags;
use super::interrupt::StopSignals;
use super::logging::LogFlags;
use super::upkeep::UpkeepFlags;
use crate::store::{Presence, Store};
use crate::worker::Workers;

/// How long a stop may take. Docker kills a container after 10 seconds.
const GRACE: Duration = Duration::from_secs(8);

#[derive(clap::Args)]
pub struct ServiceFlags {
    #[command(flatten)]
    pub database: DatabaseFlags,
    /// How many jobs run at a time, sharing the cores; with 0, `serve` is the API only
    #[arg(long, env = "STEADYSHOP_WORKERS", default_value_t = 4, value_name = "N")]
    pub workers: u16,
    /// How long this process keeps its jobs when it falls silent, before another may take them over
    #[arg(long, env = "STEADYSHOP_LEASE_SECONDS", default_value_t = 15, value_name = "S")]
    #[arg(value_parser = value_parser!(u16).range(1..))]
    lease_seconds: u16,
    #[command(flatten)]
    pub upkeep: UpkeepFlags,
    #[command(flatten)]
    pub log: LogFlags,
}

/// A process that is connected to its database and runs jobs.
pub struct Service {
    pub store: Store,
    /// Cancelled when the process is told to stop.
    pub stopping: CancellationToken,
    /// What a stop waits for.
    pub tasks: TaskTracker,
    signals: StopSignals,
    _presence: Option<Presence>,
}

/// Runs `main` with an async runtime.
pub fn run(main: impl Future<Output = Result<()>>) -> Result<()> {
    let runtime = tokio::runtime::Runtime::new()?;
    let outcome = runtime.block_on(main);
    runtime.shutdown_timeout(Duration::from_millis(100));
    outcome
}

impl Service {
    /// Starts to claim jobs, so whatever may refuse to start comes first.
    pub async fn start(store: Store, flags: &ServiceFlags) -> Result<Self> {
        flags.upkeep.start(&store)?;
        store.watch().await?;
        let presence = if flags.workers > 0 { Some(store.join_workers().await?) } else { None };
        let signals = StopSignals::listen().context("cannot listen for signals")?;
        let (stopping, tasks) = (CancellationToken::new(), TaskTracker::new());
        if flags.workers > 0 {
            let lease = Duration::from_secs(flags.lease_seconds.into());
            tasks.spawn(Workers::new(store.clone(), flags.workers.into(), lease).run(stopping.clone()));
        }
        Ok(Self { store, stopping, tasks, signals, _presence: presence })
    }

    /// Returns after SIGTERM or Ctrl-C, when the running jobs are handed back. A second signal cuts that short.
    pub async fn run_until_stopped(mut self) {
        self.signals.next().await;
        tracing::info!("stopping; running jobs go back to the queue");
        self.stopping.cancel();
        self.tasks.close();
        tokio::select! {
            () = self.tasks.wait() => return,
            () = tokio::time::sleep(GRACE) => {}
            () = self.signals.next() => {}
        }
        tracing::warn!("stopped early; a job that was not handed back starts again when its lease ends");
    }
}
