//! One suite for both databases.

mod callers;
pub mod fixtures;
mod processes;

use std::time::Duration;

use futures_util::future::join_all;
use serde_json::json;
use uuid::Uuid;

use self::fixtures::{LEASE, improvement, queue, request, with_store};
use super::*;
use crate::formats::{JobStatus, ResultDocument, ResultSummary};
use crate::solve::{Cancel, evaluate};

crate::database::on_both_databases!(super::with_store:
    racing_claims_take_each_job_once,
    the_oldest_job_is_claimed_first,
    a_lapsed_claim_can_write_nothing,
    a_heartbeat_renews_the_lease_and_tells_of_a_cancel,
    only_a_lone_worker_ends_the_leases_that_it_finds,
    a_claim_that_was_handed_back_can_write_nothing,
    solutions_that_are_sent_again_are_stored_once,
    the_best_plan_is_judged_by_the_measure_and_not_by_the_references,
    a_long_history_is_numbered_without_gaps,
    results_come_by_rising_threshold_across_pages,
    nul_and_quotes_survive_in_every_text,
    records_in_use_are_not_deleted,
);

/// A successful ending with one result for each threshold.
fn ending(job_id: Uuid, thresholds: &[Option<f64>]) -> Ending {
    let results = thresholds.iter().map(|threshold| {
        let measure = if threshold.is_some() { "threshold_penalty" } else { "expected" };
        let (_, asked) = request(json!({"model": {"risk": {"measure": measure, "threshold": threshold}}}));
        let (instance, plan) = (&asked.instance.instance, improvement("search", 0.0, 2).plan);
        let solution = evaluate(instance, &asked.model, &plan, &asked.settings, &Cancel::default()).solutions.remove(0);
        let head = ResultSummary::new(
            Some(job_id),
            asked.instance.id(),
            &asked.model,
            "auto",
            jiff::Timestamp::now(),
            solution.summary,
        );
        let result = ResultDocument::new(head, solution.details, &[]);
        NewResult::encode(&result, instance)
    });
    Ending { status: JobStatus::Succeeded, results: results.collect(), warnings: Vec::new(), error: None }
}

async fn queue_and_claim(store: &Store, lease: Duration) -> Claim {
    queue(store, json!({})).await;
    store.claim(lease).await.unwrap().unwrap().claim
}

async fn racing_claims_take_each_job_once(store: Store) {
    let mut queued = join_all((0..20).map(|_| queue(&store, json!({})))).await;
    let claims = join_all((0..40).map(|_| store.claim(LEASE))).await;
    let mut claimed: Vec<Uuid> = claims.into_iter().filter_map(Result::unwrap).map(|won| won.claim.job_id).collect();
    queued.sort();
    claimed.sort();
    assert_eq!(claimed, queued);
}

async fn the_oldest_job_is_claimed_first(store: Store) {
    let [cancelled, older, newer] = [(); 3].map(|()| queue(&store, json!({})));
    let [cancelled, older, newer] = [cancelled.await, older.await, newer.await];
    store.cancel_job(cancelled).await.unwrap();
    for expected in [Some(older), Some(newer), None] {
        assert_eq!(store.claim(LEASE).await.unwrap().map(|won| won.claim.job_id), expected);
    }
}

async fn a_lapsed_claim_can_write_nothing(store: Store) {
    let lapsed = queue_and_claim(&store, Duration::ZERO).await;
    let current = store.claim(LEASE).await.unwrap().unwrap().claim;
    let (id, found) = (current.job_id, [improvement("search", 1.0, 0)]);
    assert_eq!((lapsed.job_id, lapsed.attempt, current.attempt), (id, 1, 2));

    assert_eq!(store.heartbeat(lapsed, LEASE, None, &found).await.unwrap(), Standing::Lost);
    assert!(!store.finish(lapsed, &ending(id, &[None]), None, &found).await.unwrap());
    assert_eq!(store.job(id).await.unwrap().unwrap().status, JobStatus::Running);

    assert!(store.finish(current, &ending(id, &[None]), None, &[]).await.unwrap());
    assert!(!store.finish(current, &ending(id, &[None]), None, &found).await.unwrap());
    assert_eq!(store.job(id).await.unwrap().unwrap().results.len(), 1);
    assert_eq!(store.history(id, 0, 10).await.unwrap(), []);
}

async fn a_heartbeat_renews_the_lease_and_tells_of_a_cancel(store: Store) {
    let claim = queue_and_claim(&store, Duration::ZERO).await;
    assert_eq!(store.heartbeat(claim, LEASE, None, &[]).await.unwrap(), Standing::Held);
    assert!(store.claim(LEASE).await.unwrap().is_none());
    store.cancel_job(claim.job_id).await.unwrap();
    assert_eq!(store.heartbeat(claim, Duration::ZERO, None, &[]).await.unwrap(), Standing::CancelRequested);
    assert!(store.claim(LEASE).await.unwrap().unwrap().cancel_requested);
}

async fn a_claim_that_was_handed_back_can_write_nothing(store: Store) {
    let former = queue_and_claim(&store, LEASE).await;
    let (id, found, late) = (former.job_id, [improvement("search", 2.0, 0)], [improvement("search", 1.0, 1)]);
    assert!(store.hand_back(former, None, &found).await.unwrap());
    let assert_fenced = async || {
        assert_eq!(store.heartbeat(former, LEASE, None, &late).await.unwrap(), Standing::Lost);
        assert!(!store.hand_back(former, None, &late).await.unwrap());
        assert!(!store.finish(former, &ending(id, &[None]), None, &late).await.unwrap());
    };
    assert_fenced().await;
    assert_eq!(store.claim(LEASE).await.unwrap().unwrap().claim.attempt, former.attempt);
    assert_fenced().await;
    assert_eq!(store.best_plan(id).await.unwrap().unwrap(), found[0].plan);
}

async fn solutions_that_are_sent_again_are_stored_once(store: Store) {
    let claim = queue_and_claim(&store, LEASE).await;
    let found = [9.0, 8.0, 7.0].map(|value| improvement("search", value, 0));
    for sent in [2, 2, 3] {
        store.heartbeat(claim, LEASE, None, &found[..sent]).await.unwrap();
    }
    let history = store.history(claim.job_id, 0, 10).await.unwrap();
    assert_eq!(
        history.iter().map(|entry| (entry.seq, entry.value)).collect::<Vec<_>>(),
        [(1, 9.0), (2, 8.0), (3, 7.0)]
    );
}

async fn only_a_lone_worker_ends_the_leases_that_it_finds(store: Store) {
    queue_and_claim(&store, LEASE).await;
    let _first = store.join_workers().await.unwrap();
    assert_eq!(store.claim(LEASE).await.unwrap().unwrap().claim.attempt, 2);
    let _second = store.join_workers().await.unwrap();
    assert!(store.claim(LEASE).await.unwrap().is_none());
}

async fn the_best_plan_is_judged_by_the_measure_and_not_by_the_references(store: Store) {
    let claim = queue_and_claim(&store, LEASE).await;
    let found = [improvement("references", 1.0, 0), improvement("search", 8.0, 1), improvement("baseline", 9.0, 2)];
    store.heartbeat(claim, LEASE, None, &found).await.unwrap();
    assert_eq!(store.best_plan(claim.job_id).await.unwrap().unwrap(), found[1].plan);
}

async fn a_long_history_is_numbered_without_gaps(store: Store) {
    let claim = queue_and_claim(&store, LEASE).await;
    let found: Vec<_> = (1..=500).map(|seq| improvement("search", f64::from(seq), 0)).collect();
    store.heartbeat(claim, LEASE, None, &found[..450]).await.unwrap();
    store.finish(claim, &ending(claim.job_id, &[None]), None, &found[450..]).await.unwrap();
    let history = store.history(claim.job_id, 100, 1000).await.unwrap();
    assert_eq!(history.len(), 400);
    assert!(history.iter().all(|entry| entry.seq as f64 == entry.value));
}

async fn results_come_by_rising_threshold_across_pages(store: Store) {
    let claim = queue_and_claim(&store, LEASE).await;
    let thresholds = [None, Some(7.5), Some(5.0), None, Some(5.0), Some(6.0)];
    store.finish(claim, &ending(claim.job_id, &thresholds), None, &[]).await.unwrap();
    let list = async |filter: ResultFilter| {
        let (mut listed, mut after) = (Vec::new(), None);
        while let Some(summary) = store.results(&filter, after, 1).await.unwrap().pop() {
            after = Some((sort_key(&summary), summary.id));
            listed.push(summary.solution.threshold);
        }
        listed
    };
    assert_eq!(list(ResultFilter::default()).await, [Some(5.0), Some(5.0), Some(6.0), Some(7.5), None, None]);
    let from_six = ResultFilter { thresholds: Some(6.0..=f64::MAX), ..ResultFilter::default() };
    assert_eq!(list(from_six).await, [Some(6.0), Some(7.5)]);
    let (job_id, measure) = (Some(claim.job_id), Some("expected".into()));
    assert_eq!(list(ResultFilter { job_id, measure, ..ResultFilter::default() }).await, [None, None]);
    assert_eq!(list(ResultFilter { instance_id: Some(Uuid::nil()), ..ResultFilter::default() }).await, []);
}

async fn nul_and_quotes_survive_in_every_text(store: Store) {
    let text = "a\0'\"; -- 车间";
    let (document, mut asked) = request(json!({"meta": {text: text}}));
    asked.label = Some(text.into());
    fixtures::add(&store, &NewJob::encode(&document, &asked)).await;
    let claim = store.claim(LEASE).await.unwrap().unwrap().claim;
    store.finish(claim, &Ending::failed(text.into()), None, &[]).await.unwrap();
    queue(&store, json!({"label": "a"})).await;

    let jobs = store.jobs(&JobFilter { label: Some(text.into()), ..JobFilter::default() }, None, 10).await.unwrap();
    let [job] = jobs.as_slice() else { panic!("{jobs:?}") };
    assert_eq!((job.label.as_deref(), job.error.as_deref()), (Some(text), Some(text)));
    assert_eq!(job.meta, Some(json!({text: text})));
}

async fn records_in_use_are_not_deleted(store: Store) {
    let claim = queue_and_claim(&store, LEASE).await;
    let id = claim.job_id;
    assert!(store.delete_job(id).await.unwrap_err().is_conflict());
    store.finish(claim, &ending(id, &[None]), None, &[improvement("search", 1.0, 0)]).await.unwrap();
    let result = store.job(id).await.unwrap().unwrap().results.remove(0);
    assert!(store.delete_instance(result.instance_id).await.unwrap_err().is_conflict());

    assert!(store.delete_job(id).await.unwrap());
    assert_eq!(store.result(result.id).await.unwrap(), None);
    assert_eq!(store.history(id, 0, 10).await.unwrap(), []);
    assert!(store.delete_instance(result.instance_id).await.unwrap());
    assert!(!store.delete_job(id).await.unwrap());
}
