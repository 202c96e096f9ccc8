//! All SQL. Each query is written once, and runs on PostgreSQL and on SQLite.

mod admission;
mod callbacks;
mod columns;
mod database;
mod error;
mod events;
mod history;
mod instances;
mod jobs;
mod keys;
mod postgres;
mod presence;
mod queue;
mod results;
mod retention;
mod session;
mod shops;
mod statistics;
#[cfg(test)]
pub mod tests;
mod watch;

pub use admission::Admission;
pub use callbacks::{Delivery, Receipt};
pub use database::Store;
pub use error::StoreError;
pub use events::{Event, Listener};
pub use history::HistoryEntry;
pub use instances::{InstanceEntry, NewInstance};
pub use jobs::{Idempotency, JobFilter, NewJob, StoredRequest};
pub use keys::{ApiKey, KEY_PREFIX, key_digest};
pub use presence::Presence;
pub use queue::{Assignment, Claim, Ending, MOST_ATTEMPTS, Reach, Standing};
pub use results::{NewResult, ResultFilter, sort_key};
pub use shops::{Appended, LoggedEvent, NewExport, Purpose, Release, Shop, ShopJob, Snapshot, Turn, TurnEnd};
