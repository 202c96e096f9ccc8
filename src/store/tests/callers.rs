//! Admission, callbacks and retention.

use std::time::Duration;

use futures_util::future::join_all;
use serde_json::json;
use uuid::Uuid;

use super::fixtures::{LEASE, add, queue, request};
use crate::formats::{Callback, CallbackStatus};
use crate::store::{Admission, Ending, Idempotency, JobFilter, NewJob, Receipt, Store};

crate::database::on_both_databases!(crate::store::tests::fixtures::with_store:
    racing_jobs_never_overfill_the_queue,
    racing_twins_share_the_last_place,
    a_callback_is_due_once_its_job_has_ended_and_is_claimed_once,
    a_lapsed_delivery_can_write_nothing,
    retention_spares_what_is_young_unfinished_or_undelivered,
);

fn new_job(callback_url: Option<&str>) -> NewJob {
    let (document, mut asked) = request(json!({}));
    asked.callback_url = callback_url.map(|url| url.parse().unwrap());
    NewJob::encode(&document, &asked)
}

async fn cancelled_with_callback(store: &Store) -> Uuid {
    let id = add(store, &new_job(Some("https://mes.example/done"))).await;
    store.cancel_job(id).await.unwrap();
    id
}

async fn callback(store: &Store, id: Uuid) -> Callback {
    store.job(id).await.unwrap().unwrap().callback.unwrap()
}

async fn racing_jobs_never_overfill_the_queue(store: Store) {
    // With the instance stored, the racers do not wait for each other to insert it.
    queue(&store, json!({})).await;
    let job = new_job(None);
    for depth in 2..12 {
        let answers = join_all((0..10).map(|_| store.add_job(&job, None, depth))).await;
        assert_eq!(answers.iter().filter(|answer| matches!(answer, Ok(Admission::QueueFull))).count(), 9);
        assert_eq!(store.jobs(&JobFilter::default(), None, 100).await.unwrap().len(), depth as usize);
    }
}

async fn racing_twins_share_the_last_place(store: Store) {
    queue(&store, json!({})).await;
    let (job, key) = (new_job(None), Idempotency { key: "night".into(), fingerprint: Uuid::nil() });
    let answers = join_all((0..10).map(|_| store.add_job(&job, Some(&key), 2))).await;
    let jobs = store.jobs(&JobFilter::default(), None, 100).await.unwrap();
    let is_repeat = |answer: &&_| matches!(answer, Ok(Admission::Repeated(id)) if *id == jobs[0].id);
    assert_eq!((jobs.len(), answers.iter().filter(is_repeat).count()), (2, 9));

    let other = Idempotency { fingerprint: Uuid::max(), ..key };
    assert!(matches!(store.add_job(&job, Some(&other), 2).await, Ok(Admission::KeyTaken(id)) if id == jobs[0].id));
}

async fn a_callback_is_due_once_its_job_has_ended_and_is_claimed_once(store: Store) {
    let failed = add(&store, &new_job(Some("https://mes.example/done"))).await;
    let claim = store.claim(LEASE).await.unwrap().unwrap().claim;
    store.cancel_job(queue(&store, json!({})).await).await.unwrap();
    assert!(store.claim_callback(LEASE).await.unwrap().is_none());

    store.finish(claim, &Ending::failed("a bug".into()), None, &[]).await.unwrap();
    let cancelled = cancelled_with_callback(&store).await;
    let claims = join_all((0..10).map(|_| store.claim_callback(LEASE))).await;
    let mut claimed: Vec<Uuid> = claims.into_iter().filter_map(Result::unwrap).map(|won| won.id).collect();
    claimed.sort();
    assert_eq!(claimed, [failed, cancelled]);
}

async fn a_lapsed_delivery_can_write_nothing(store: Store) {
    let id = cancelled_with_callback(&store).await;
    let lapsed = store.claim_callback(Duration::ZERO).await.unwrap().unwrap();
    let current = store.claim_callback(Duration::ZERO).await.unwrap().unwrap();
    store.record_delivery(&current, &Receipt::Retry { error: "down\0".into(), pause: LEASE }).await.unwrap();
    store.record_delivery(&lapsed, &Receipt::GivenUp { error: "late".into() }).await.unwrap();

    let callback = callback(&store, id).await;
    assert_eq!((callback.status, callback.attempts), (CallbackStatus::Pending, 2));
    assert_eq!(callback.error.unwrap(), "down\0");
    assert!(callback.next_attempt_at.unwrap() > jiff::Timestamp::now());
    assert!(store.claim_callback(LEASE).await.unwrap().is_none());
}

async fn retention_spares_what_is_young_unfinished_or_undelivered(store: Store) {
    let (queued, ended) = (queue(&store, json!({})).await, queue(&store, json!({})).await);
    store.cancel_job(ended).await.unwrap();
    let undelivered = cancelled_with_callback(&store).await;
    assert_eq!(store.delete_old_jobs(LEASE).await.unwrap(), 0);
    assert_eq!(store.delete_old_jobs(Duration::ZERO).await.unwrap(), 1);
    assert!(store.job(ended).await.unwrap().is_none());

    let delivery = store.claim_callback(LEASE).await.unwrap().unwrap();
    store.record_delivery(&delivery, &Receipt::Delivered).await.unwrap();
    assert_eq!(store.delete_old_jobs(Duration::ZERO).await.unwrap(), 1);
    assert!(store.job(undelivered).await.unwrap().is_none() && store.job(queued).await.unwrap().is_some());
}
