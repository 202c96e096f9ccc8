//! `steadyshop worker`

use std::io::Write;

use anyhow::{Result, ensure};

use super::service::{self, Service, ServiceFlags};

#[derive(clap::Args)]
#[command(mut_arg("database_url", |url| url.help("The database that `serve` uses; DATABASE_URL is read too")))]
pub struct WorkerArgs {
    #[command(flatten)]
    service: ServiceFlags,
}

pub fn run(args: &WorkerArgs) -> Result<()> {
    let flags = &args.service;
    // On a database of its own, a worker would look well and never get a job.
    ensure!(flags.database.url().is_some(), "name the database that `serve` uses, with --database-url or DATABASE_URL");
    ensure!(flags.workers > 0, "a worker with --workers 0 would run no job; give 1 or more");
    flags.log.start()?;
    service::run(async {
        let service = Service::start(flags.database.open().await?, flags).await?;
        writeln!(std::io::stdout(), "Waiting for jobs, to run {} at a time", flags.workers)?;
        service.run_until_stopped().await;
        Ok(())
    })
}
