//! The workers with a real store, and solvers that misbehave or tell what they were given.

use std::time::Duration;

use serde_json::json;
use tokio_util::sync::CancellationToken;
use uuid::Uuid;

use super::Workers;
use super::task::Solver;
use crate::formats::{JobDocument, JobStatus, Progress};
use crate::solve::{Outcome, solve};
use crate::store::tests::fixtures::{LEASE, improvement, queue, with_store};
use crate::store::{Event, Store};

crate::database::on_both_databases!(super::with_store:
    a_panic_fails_its_job_and_nothing_else,
    a_resumed_job_starts_from_its_best_plan_with_the_time_that_is_left,
);

fn start(store: &Store, solver: Solver) {
    let mut workers = Workers::new(store.clone(), 1, Duration::from_secs(1));
    workers.solver = solver;
    tokio::spawn(workers.run(CancellationToken::new()));
}

async fn ended(store: &Store, id: Uuid) -> JobDocument {
    let mut events = store.listen();
    if store.job(id).await.unwrap().unwrap().finished_at.is_none() {
        events.wait_for(Event::Ended(id), Duration::from_secs(60)).await;
    }
    store.job(id).await.unwrap().unwrap()
}

async fn a_panic_fails_its_job_and_nothing_else(store: Store) {
    let unlucky = queue(&store, json!({"solver": {"seed": 13}})).await;
    let next = queue(&store, json!({})).await;
    start(&store, |instance, model, settings, cancel, on_improvement| {
        solve(instance, model, settings, cancel, &|found| {
            assert!(settings.seed != 13, "unlucky seed");
            on_improvement(found);
        })
    });

    let failed = ended(&store, unlucky).await;
    assert_eq!((failed.status, failed.attempts, failed.results.len()), (JobStatus::Failed, 1, 0));
    assert!(failed.error.unwrap().contains("unlucky seed"));
    assert_eq!(ended(&store, next).await.status, JobStatus::Succeeded);
}

async fn a_resumed_job_starts_from_its_best_plan_with_the_time_that_is_left(store: Store) {
    let id = queue(&store, json!({"solver": {"time_limit_seconds": 10}})).await;
    let claim = store.claim(LEASE).await.unwrap().unwrap().claim;
    let progress = Progress { stage: "search".into(), elapsed_seconds: 4.0, best_value: Some(7.0) };
    let found = [improvement("search", 9.0, 0), improvement("search", 7.0, 1)];
    store.heartbeat(claim, Duration::ZERO, Some(&progress), &found).await.unwrap();
    start(&store, |instance, model, settings, cancel, on_improvement| {
        let warnings = vec![format!("{:?}", (settings.time_limit, &settings.start_from))];
        Outcome { warnings, ..solve(instance, model, settings, cancel, on_improvement) }
    });

    let job = ended(&store, id).await;
    assert_eq!((job.status, job.attempts), (JobStatus::Succeeded, 2));
    assert_eq!(job.warnings, [format!("{:?}", (Some(Duration::from_secs(6)), Some(&found[1].plan)))]);
    let last = store.history(id, 2, 100).await.unwrap().pop().unwrap();
    assert!(last.attempt == 2 && last.elapsed_seconds >= 4.0, "{last:?}");
}
