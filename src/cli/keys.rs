//! `steadyshop keys`

use anyhow::{Context, Result, ensure};
use jiff::Timestamp;

use super::database::DatabaseFlags;
use super::output::{note, print};
use super::table::whole_table;
use crate::store::{ApiKey, KEY_PREFIX, Store};

const LONGEST_NAME: usize = 64;

#[derive(clap::Args)]
#[command(mut_arg("database_url", |url| url.global(true)))]
pub struct KeysArgs {
    #[command(subcommand)]
    action: Action,
    #[command(flatten)]
    database: DatabaseFlags,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Print a new key; from the first one on, the server needs a key
    Create {
        /// Who or what will use it
        name: String,
        /// It can read everything, and change nothing
        #[arg(long)]
        read_only: bool,
    },
    /// Show the keys' names and rights
    List,
    /// End a key for good
    Revoke {
        /// As `keys list` shows it
        name: String,
    },
}

pub fn run(args: KeysArgs) -> Result<()> {
    tokio::runtime::Runtime::new()?.block_on(async {
        let store = args.database.open().await?;
        if args.database.url().is_none() {
            note("Using the SQLite file in your data folder. If the server has another database, add --database-url.");
        }
        match args.action {
            Action::Create { name, read_only } => create(&store, &name, read_only).await,
            Action::List => list(&store.keys().await?),
            Action::Revoke { name } => revoke(&store, &name).await,
        }
    })
}

async fn create(store: &Store, name: &str, read_only: bool) -> Result<()> {
    ensure!(
        !name.trim().is_empty() && name.chars().count() <= LONGEST_NAME && !name.contains(char::is_control),
        "a key's name has 1 to {LONGEST_NAME} characters, none of them a control character"
    );
    ensure!(!name.starts_with(KEY_PREFIX), "that looks like a key, and names are logged; name who will use it");
    let key = store.create_key(name, read_only).await?;
    print(key.with_context(|| format!("a key named {name:?} exists; choose another name, or revoke that one first"))?)?;
    note("Keep this key now: it is not stored, and cannot be shown again.");
    Ok(())
}

fn list(keys: &[ApiKey]) -> Result<()> {
    if keys.is_empty() {
        note("There are no keys, so the server needs none. `steadyshop keys create NAME` makes one.");
        return Ok(());
    }
    let second = |moment: Timestamp| format!("{moment:.0}");
    let row = |key: &ApiKey| {
        let rights = if key.read_only { "read-only" } else { "full" };
        vec![key.name.clone(), rights.into(), second(key.created_at), key.revoked_at.map(second).unwrap_or_default()]
    };
    print(whole_table(&["Name", "Rights", "Created", "Revoked"], &[1, 2, 3], keys.iter().map(row)))
}

async fn revoke(store: &Store, name: &str) -> Result<()> {
    // The message leaves the name out, in case the key itself was given for it.
    ensure!(store.revoke_key(name).await?, "no key in force has that name; `steadyshop keys list` shows the names");
    if store.keys().await?.iter().all(|key| key.revoked_at.is_some()) {
        note("That was the last key. The server stays closed until you create another.");
    }
    Ok(())
}
