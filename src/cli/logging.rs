//! The log, on standard error.

use std::io::{IsTerminal, stderr};

use anyhow::{Context, Result};
use tracing_subscriber::filter::filter_fn;
use tracing_subscriber::prelude::*;
use tracing_subscriber::{EnvFilter, fmt};

/// It quotes the parts of a database URL and of a password file that it cannot use.
const QUOTES_SECRETS: &str = "sqlx_postgres::options";

#[derive(clap::Args)]
#[command(next_help_heading = "Log")]
pub struct LogFlags {
    /// What to log; steadyshop=debug adds every request that only reads
    #[arg(long, env = "STEADYSHOP_LOG", default_value = "warn,sqlx=error,steadyshop=info", value_name = "FILTER")]
    log: String,
    /// Lines for people, or one JSON object a line
    #[arg(long, env = "STEADYSHOP_LOG_FORMAT", default_value = "text", value_name = "FORMAT")]
    log_format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

/// Starts the log of a command that has no flags for it, so that a bug which the solver recovers from is still seen.
pub fn errors_only() -> Result<()> {
    LogFlags { log: "error".into(), log_format: Format::Text }.start()
}

impl LogFlags {
    pub fn start(&self) -> Result<()> {
        let filter = EnvFilter::try_new(&self.log).context("cannot read --log; give a filter such as `info`")?;
        let lines = fmt::layer().with_target(false).with_writer(stderr);
        let lines = match self.log_format {
            Format::Text => lines.with_ansi(stderr().is_terminal()).boxed(),
            Format::Json => lines.json().flatten_event(true).with_span_list(false).boxed(),
        };
        let discreet = filter_fn(|line| !line.target().starts_with(QUOTES_SECRETS));
        Ok(tracing_subscriber::registry().with(lines).with(filter).with(discreet).try_init()?)
    }
}
