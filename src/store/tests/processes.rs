//! What processes that share PostgreSQL learn of each other.

use std::time::Duration;

use serde_json::json;
use tokio::time::{sleep, timeout};

use super::fixtures::{LEASE, queue};
use crate::database::{Database, Postgres};
use crate::store::database::{in_transaction, on_pool};
use crate::store::{Ending, Event, Store};

const PATIENCE: Duration = Duration::from_secs(60);

/// Fails unless `store` hears of `event` from `cause`. Nothing polls here.
async fn hears<T>(store: &Store, event: Event, cause: impl Future<Output = T>) -> T {
    let mut events = store.listen();
    let outcome = cause.await;
    timeout(PATIENCE, events.wait_for(event, 2 * PATIENCE)).await.unwrap_or_else(|_| panic!("{event:?} was not heard"));
    outcome
}

async fn until(condition: impl AsyncFn() -> bool) {
    let met = async {
        while !condition().await {
            sleep(Duration::from_millis(20)).await;
        }
    };
    timeout(PATIENCE, met).await.unwrap();
}

async fn is_true(store: &Store, sql: &'static str) -> bool {
    on_pool!(store.reader, |db| sqlx::query_scalar(sql).fetch_one(db).await).unwrap()
}

#[tokio::test]
async fn each_change_of_a_job_is_heard_by_other_processes() {
    let database = Database::postgres();
    let (here, there) = (Store::open(&database.url).await.unwrap(), Store::open(&database.url).await.unwrap());
    here.watch().await.unwrap();

    let id = hears(&here, Event::Queued, queue(&there, json!({}))).await;
    let claim = there.claim(LEASE).await.unwrap().unwrap().claim;
    hears(&here, Event::Queued, there.hand_back(claim, None, &[])).await.unwrap();
    let claim = there.claim(LEASE).await.unwrap().unwrap().claim;
    hears(&here, Event::CancelRequested(id), there.cancel_job(id)).await.unwrap();
    hears(&here, Event::Ended(id), there.finish(claim, &Ending::failed("no".into()), None, &[])).await.unwrap();
}

#[tokio::test]
async fn a_process_listens_and_is_present_again_after_a_restart_of_the_database() {
    let mut postgres = Postgres::start();
    let database = postgres.database();
    let here = Store::open(&database.url).await.unwrap();
    here.watch().await.unwrap();
    let _presence = here.join_workers().await.unwrap();
    postgres.tell("stop");
    postgres.tell("start");

    // Only the two sessions make this check, and only when they are set up.
    const BOTH_BACK: &str = "SELECT COUNT(*) = 2 FROM pg_stat_activity WHERE query = 'SELECT 1'";
    let there = Store::open(&database.url).await.unwrap();
    until(async || is_true(&there, BOTH_BACK).await).await;
    hears(&here, Event::Queued, queue(&there, json!({}))).await;
    here.claim(LEASE).await.unwrap().unwrap();
    let _newcomer = there.join_workers().await.unwrap();
    assert!(there.claim(LEASE).await.unwrap().is_none());
}

#[tokio::test]
async fn a_worker_that_freezes_inside_a_transaction_does_not_keep_its_job() {
    let store = Store::open(&Database::postgres().url).await.unwrap();
    queue(&store, json!({})).await;
    store.claim(Duration::ZERO).await.unwrap().unwrap();
    let mut frozen = store.begin_impatient(Duration::from_secs(1)).await.unwrap();
    let renewal = "UPDATE jobs SET lease_until = lease_until + 600000";
    in_transaction!(&mut frozen, |db| sqlx::query(renewal).execute(db).await.map(drop)).unwrap();

    until(async || store.claim(LEASE).await.unwrap().is_some()).await;
    assert!(frozen.commit().await.unwrap_err().is_outage());
}
