//! The settings for callbacks and retention, which every process with a database takes.

use std::time::Duration;

use anyhow::{Context, Result};
use clap::value_parser;

use crate::formats::CallbackHosts;
use crate::store::Store;
use crate::upkeep::{Courier, Secret, Sender, delete_old_jobs};

/// Not a flag, because other users of the machine can read a command line.
const SECRET: &str = "STEADYSHOP_WEBHOOK_SECRET";
const SECONDS_A_DAY: f64 = 86_400.0;
const LONGEST_RETENTION_DAYS: f64 = 36_500.0;

#[derive(clap::Args)]
pub struct UpkeepFlags {
    /// Where a callback_url may point: HOST or HOST:PORT, with commas between. Needs STEADYSHOP_WEBHOOK_SECRET
    /// [default: nowhere]
    #[arg(long, env = "STEADYSHOP_WEBHOOK_HOSTS", default_value = "", hide_default_value = true, value_name = "HOSTS")]
    pub webhook_hosts: CallbackHosts,
    /// How long a callback's receiver may take to answer
    #[arg(long, env = "STEADYSHOP_WEBHOOK_TIMEOUT_SECONDS", default_value_t = 15, value_name = "S")]
    #[arg(value_parser = value_parser!(u16).range(1..=300))]
    webhook_timeout_seconds: u16,
    /// How often to try a callback; the default spans a day
    #[arg(long, env = "STEADYSHOP_WEBHOOK_ATTEMPTS", default_value_t = 36, value_name = "N")]
    #[arg(value_parser = value_parser!(u16).range(1..))]
    webhook_attempts: u16,
    /// Delete jobs, with their results, this many days after their end [default: never]
    #[arg(long = "retention-days", env = "STEADYSHOP_RETENTION_DAYS", value_parser = days, value_name = "DAYS")]
    retention: Option<Duration>,
}

impl UpkeepFlags {
    /// Starts the tasks that the settings ask for. They end with the runtime.
    pub fn start(&self, store: &Store) -> Result<()> {
        if !self.webhook_hosts.is_empty() {
            let timeout = Duration::from_secs(self.webhook_timeout_seconds.into());
            let sender = Sender::new(secret()?, self.webhook_hosts.clone(), timeout)
                .context("cannot set up TLS for callbacks; install the system's CA certificates")?;
            tokio::spawn(Courier { store: store.clone(), sender, max_attempts: self.webhook_attempts }.run());
        }
        if let Some(retention) = self.retention {
            tokio::spawn(delete_old_jobs(store.clone(), retention));
        }
        Ok(())
    }
}

fn secret() -> Result<Secret> {
    std::env::var(SECRET).ok().as_deref().and_then(Secret::read).with_context(|| {
        format!(
            "--webhook-hosts needs a key to sign with: set {SECRET} to at least 24 random bytes in base64, \
             such as whsec_$(openssl rand -base64 32)"
        )
    })
}

fn days(text: &str) -> Result<Duration, String> {
    let days = text.parse().ok().filter(|&days: &f64| days > 0.0 && days <= LONGEST_RETENTION_DAYS);
    days.map(|days| Duration::from_secs_f64(days * SECONDS_A_DAY)).ok_or_else(|| {
        format!("give a number above 0 and at most {LONGEST_RETENTION_DAYS}, or leave it out to keep all jobs")
    })
}
