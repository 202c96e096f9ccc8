//! The flags that say whom a server without API keys answers.

use anyhow::{Context, Result, ensure};
use axum::http::uri::Authority;
use clap::builder::BoolishValueParser;

use crate::http::{Audience, Gate, Sites};
use crate::store::Store;

#[derive(clap::Args)]
#[command(next_help_heading = "Access")]
pub struct AccessFlags {
    /// Listen beyond loopback although no API key exists; whoever reaches the port then has full rights
    #[arg(long, env = "STEADYSHOP_ALLOW_NO_KEYS", value_parser = BoolishValueParser::new())]
    allow_no_keys: bool,
    /// This server's own names besides localhost, for the checks of Host and Origin
    #[arg(
        long, env = "STEADYSHOP_ALLOWED_HOSTS", value_name = "NAME,..", value_delimiter = ',', value_parser = host_name,
    )]
    allowed_hosts: Vec<String>,
}

fn host_name(text: &str) -> Result<String, &'static str> {
    let name = text.trim();
    let is_bare =
        name.is_empty() || name.parse::<Authority>().is_ok_and(|site| site.host() == name && !name.contains('*'));
    if is_bare {
        Ok(name.into())
    } else {
        Err("give a name such as plan.example.com, with no scheme, port or wildcard")
    }
}

impl AccessFlags {
    /// Fails if listening on `listen` would open the server to a network by accident.
    pub async fn gate(&self, store: &Store, listen: &str) -> Result<Gate> {
        let mut addresses = tokio::net::lookup_host(listen)
            .await
            .with_context(|| format!("cannot listen on {listen}; choose another HOST:PORT with --listen"))?;
        let audience = match addresses.all(|address| address.ip().is_loopback()) {
            true => Audience::ThisMachine,
            false if self.allow_no_keys => Audience::Anyone,
            false => Audience::KeyHolders,
        };
        if audience != Audience::ThisMachine && store.keys().await?.is_empty() {
            ensure!(
                self.allow_no_keys,
                "{listen} can be reached from other machines, and no API key exists; make one with \
                 `steadyshop keys create NAME`, listen on 127.0.0.1, or pass --allow-no-keys"
            );
            tracing::warn!("no API key exists, so whoever reaches {listen} has full rights");
        }
        Ok(Gate::new(store.clone(), Sites { audience, names: self.allowed_hosts.clone() }))
    }
}
