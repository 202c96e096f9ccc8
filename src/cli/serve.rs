//! `steadyshop serve`

use std::io::Write;
use std::time::Duration;

use anyhow::{Context, Result};
use clap::value_parser;
use tokio::net::TcpListener;

use super::access::AccessFlags;
use super::limits::LimitFlags;
use super::service::{self, Service, ServiceFlags};
use crate::app::{App, Rules};
use crate::http::{self, Metrics};
use crate::{api, web};

/// How long requests under way may take to finish when the server is told to stop.
const GRACE: Duration = Duration::from_secs(3);

#[derive(clap::Args)]
pub struct ServeArgs {
    /// The address and port to listen on; port 0 takes any free one
    #[arg(long, env = "STEADYSHOP_LISTEN", default_value = "127.0.0.1:8080", value_name = "ADDRESS")]
    listen: String,
    #[command(flatten)]
    service: ServiceFlags,
    #[command(flatten)]
    access: AccessFlags,
    #[command(flatten)]
    limits: LimitFlags,
    /// How many jobs may wait for a worker; further ones are refused with 429
    #[arg(long, env = "STEADYSHOP_MAX_QUEUED", default_value_t = 10_000, value_name = "N")]
    #[arg(value_parser = value_parser!(u32).range(1..))]
    max_queued: u32,
    /// How many shops may be stored
    #[arg(long, env = "STEADYSHOP_MAX_SHOPS", default_value_t = 1000, value_name = "N")]
    max_shops: u32,
}

pub fn run(args: ServeArgs) -> Result<()> {
    args.service.log.start()?;
    service::run(serve(args))
}

async fn serve(args: ServeArgs) -> Result<()> {
    let store = args.service.database.open().await?;
    let gate = args.access.gate(&store, &args.listen).await?;
    let listener = TcpListener::bind(&args.listen)
        .await
        .with_context(|| format!("cannot listen on {}; choose another HOST:PORT with --listen", args.listen))?;
    let (limits, metrics) = (args.limits.limits(), Metrics::start()?);
    let service = Service::start(store, &args.service).await?;

    let (store, stopping) = (service.store.clone(), service.stopping.clone());
    let ServeArgs { max_shops, max_queued, .. } = args;
    let app = App::new(
        store,
        Rules { limits: limits.content, max_shops, max_queued, callback_hosts: args.service.upkeep.webhook_hosts },
        stopping.clone(),
    );
    tokio::spawn(stopping.clone().run_until_cancelled_owned(app.clone().keep_shops()));
    let context = http::Context { app, limits, metrics };
    let router = http::behind_gate(api::routes().merge(web::pages()), context, gate);
    writeln!(std::io::stdout(), "Listening on http://{}", listener.local_addr()?)?;
    let server = tokio::spawn(http::serve(listener, router, limits.header_timeout, stopping.clone()));
    service.tasks.spawn(async move {
        stopping.cancelled().await;
        tokio::time::timeout(GRACE, server).await.ok();
    });

    service.run_until_stopped().await;
    Ok(())
}
