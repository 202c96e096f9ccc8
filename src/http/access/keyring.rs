//! A recent copy of the stored keys, so that most requests cost no query.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::sync::Mutex;

use crate::http::problem::{Problem, Result};
use crate::store::{ApiKey, Store};

/// The longest that a revoked key still works, and that a server stays open after its first key.
const FRESH_FOR: Duration = Duration::from_millis(500);

/// By digest, with the revoked ones.
type Keys = Arc<HashMap<Vec<u8>, ApiKey>>;

pub struct Keyring {
    store: Store,
    /// Held during a query, so that any number of requests cause one at a time.
    latest: Mutex<Option<Reading>>,
}

struct Reading {
    began: Instant,
    ended: Instant,
    keys: Result<Keys>,
}

impl Keyring {
    pub fn new(store: Store) -> Self {
        Self { store, latest: Mutex::new(None) }
    }

    /// Looks again before it answers without `wanted`, so that a new key works at once.
    pub async fn keys(&self, wanted: Option<&[u8]>) -> Result<Keys> {
        let asked = Instant::now();
        let serves = |reading: &&Reading| match &reading.keys {
            Ok(keys) if wanted.is_some_and(|digest| !keys.contains_key(digest)) => reading.began >= asked,
            Ok(_) => reading.began + FRESH_FOR >= asked,
            // Those who waited for a query that failed do not each wait for another.
            Err(_) => reading.ended >= asked,
        };
        let mut latest = self.latest.lock().await;
        if let Some(reading) = latest.as_ref().filter(serves) {
            return reading.keys.clone();
        }
        let began = Instant::now();
        let stored = self.store.keys().await.map_err(Problem::from);
        let keys = stored.map(|keys| Arc::new(keys.into_iter().map(|key| (key.digest.clone(), key)).collect()));
        latest.insert(Reading { began, ended: Instant::now(), keys }).keys.clone()
    }
}
