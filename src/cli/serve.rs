//! `steadyshop serve`

use std::io::{IsTerminal, Write};
use std::time::Duration;

use anyhow::{Context, Result};
use axum::serve::ListenerExt;
use clap::value_parser;
use tokio::net::TcpListener;
use tokio_util::sync::CancellationToken;
use tracing_subscriber::EnvFilter;

use crate::api::{self, App};
use crate::store::{Presence, Store};
use crate::worker::Workers;

/// How long requests under way may take to finish when the server is told to stop.
const GRACE: Duration = Duration::from_secs(3);

#[derive(clap::Args)]
pub struct ServeArgs {
    /// The address and port to listen on; port 0 takes any free one
    #[arg(long, env = "STEADYSHOP_LISTEN", default_value = "127.0.0.1:8080", value_name = "ADDRESS")]
    listen: String,
    /// postgres://.. or sqlite://PATH; DATABASE_URL is read too [default: a SQLite file in your data folder]
    #[arg(long, env = "STEADYSHOP_DATABASE_URL", hide_env_values = true, value_name = "URL")]
    database_url: Option<String>,
    /// How many jobs run at a time, sharing the cores; 0 serves the API only
    #[arg(long, env = "STEADYSHOP_WORKERS", default_value_t = 4, value_name = "N")]
    workers: u16,
    /// How long a silent server keeps its jobs before another may take them over
    #[arg(long, env = "STEADYSHOP_LEASE_SECONDS", default_value_t = 15, value_name = "S")]
    #[arg(value_parser = value_parser!(u16).range(1..))]
    lease_seconds: u16,
    /// The largest request body, in MiB
    #[arg(long, env = "STEADYSHOP_MAX_BODY_MIB", default_value_t = 256, value_name = "MIB")]
    #[arg(value_parser = value_parser!(u16).range(1..=900))]
    max_body_mib: u16,
}

pub fn run(args: ServeArgs) -> Result<()> {
    let filter =
        EnvFilter::try_from_env("STEADYSHOP_LOG").unwrap_or_else(|_| EnvFilter::new("warn,sqlx=error,steadyshop=info"));
    let log = tracing_subscriber::fmt().with_env_filter(filter).with_target(false);
    log.with_writer(std::io::stderr).with_ansi(std::io::stderr().is_terminal()).init();

    let runtime = tokio::runtime::Runtime::new()?;
    let outcome = runtime.block_on(serve(args));
    runtime.shutdown_timeout(Duration::from_millis(100));
    outcome
}

async fn serve(args: ServeArgs) -> Result<()> {
    let listener = TcpListener::bind(&args.listen)
        .await
        .with_context(|| format!("cannot listen on {}; choose another HOST:PORT with --listen", args.listen))?;
    let store = open_store(args.database_url).await?;
    let _presence = start_workers(&store, args.workers, args.lease_seconds).await?;

    let stopping = CancellationToken::new();
    let router = api::router(App { store, max_body_mib: args.max_body_mib.into(), stopping: stopping.clone() });
    writeln!(std::io::stdout(), "Listening on http://{}", listener.local_addr()?)?;
    let listener = listener.tap_io(|connection| drop(connection.set_nodelay(true)));
    let server = axum::serve(listener, router).with_graceful_shutdown(stopping.clone().cancelled_owned());
    let server = tokio::spawn(server.into_future());

    stop_signal().await?;
    tracing::info!("stopping; unfinished jobs resume at the next start");
    stopping.cancel();
    tokio::time::timeout(GRACE, server).await.ok();
    Ok(())
}

async fn open_store(url: Option<String>) -> Result<Store> {
    if let Some(url) = url.into_iter().chain(std::env::var("DATABASE_URL")).find(|url| !url.is_empty()) {
        // The URL may hold a password, so the message leaves it out.
        return Store::open(&url).await.context("cannot open the database of --database-url or DATABASE_URL");
    }
    let folder = dirs::data_dir().context("you have no data folder; choose a database with --database-url")?;
    let path = folder.join("steadyshop").join("steadyshop.db");
    tracing::info!("data is kept in {}", path.display());
    Store::open_file(&path)
        .await
        .with_context(|| format!("cannot open {}; choose another with --database-url", path.display()))
}

async fn start_workers(store: &Store, count: u16, lease_seconds: u16) -> Result<Option<Presence>> {
    if count == 0 {
        return Ok(None);
    }
    let presence = store.join_workers().await?;
    tokio::spawn(Workers::new(store.clone(), count.into(), Duration::from_secs(lease_seconds.into())).run());
    Ok(Some(presence))
}

#[cfg(unix)]
async fn stop_signal() -> std::io::Result<()> {
    let mut terminate = tokio::signal::unix::signal(tokio::signal::unix::SignalKind::terminate())?;
    tokio::select! {
        interrupted = tokio::signal::ctrl_c() => interrupted,
        _ = terminate.recv() => Ok(()),
    }
}

#[cfg(not(unix))]
async fn stop_signal() -> std::io::Result<()> {
    tokio::signal::ctrl_c().await
}
