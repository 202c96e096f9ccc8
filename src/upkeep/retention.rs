//! Keeps deleting the jobs that have outlived their retention.

use std::time::Duration;

use crate::store::{Store, StoreError};

/// Runs until it is dropped.
pub async fn delete_old_jobs(store: Store, retention: Duration) {
    let pause = retention.clamp(Duration::from_secs(1), Duration::from_secs(60));
    loop {
        match sweep(&store, retention).await {
            Ok(0) => {}
            Ok(jobs) => tracing::info!(jobs, "deleted after their retention"),
            Err(error) => tracing::warn!(%error, "cannot delete old jobs"),
        }
        tokio::time::sleep(pause).await;
    }
}

async fn sweep(store: &Store, retention: Duration) -> Result<u64, StoreError> {
    let mut total = 0;
    while let deleted @ 1.. = store.unless_down(store.delete_old_jobs(retention)).await? {
        total += deleted;
    }
    Ok(total)
}
