//! Which database a command uses.

use anyhow::{Context, Result};

use crate::store::Store;

#[derive(clap::Args)]
pub struct DatabaseFlags {
    /// postgres://.. or sqlite://PATH; DATABASE_URL is read too [default: a SQLite file in your data folder]
    #[arg(long, env = "STEADYSHOP_DATABASE_URL", hide_env_values = true, value_name = "URL")]
    database_url: Option<String>,
}

impl DatabaseFlags {
    pub fn url(&self) -> Option<String> {
        self.database_url.clone().into_iter().chain(std::env::var("DATABASE_URL")).find(|url| !url.is_empty())
    }

    pub async fn open(&self) -> Result<Store> {
        if let Some(url) = self.url() {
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
}
