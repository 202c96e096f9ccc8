//! A database that crashes or falls silent in mid-solve. Each test has a PostgreSQL server of its own.

use std::thread::sleep;
use std::time::Duration;

use serde_json::json;

use super::events::follow;
use super::processes::*;
use super::samples::{endless, number, tiny, with};
use super::server::Server;
use crate::database::Postgres;

/// Longer than the lease, and than the short job's time limit.
const OUTAGE: Duration = Duration::from_secs(4);

#[test]
fn jobs_outlast_a_crash_of_the_database() {
    jobs_outlast("stop", "start");
}

#[test]
fn jobs_outlast_a_database_that_falls_silent() {
    jobs_outlast("freeze", "thaw");
}

fn jobs_outlast(fault: &str, repair: &str) {
    let mut postgres = Postgres::start();
    let database = postgres.database();
    let (api, _worker) = (api_only(&database), Worker::start(&database, &SHORT_LEASE));
    let long = api.submit(&endless());
    searching(&api, &long, 1);
    let short = api.submit(&with(endless(), json!({"solver": {"time_limit_seconds": 3, "threads": 1}})));
    searching(&api, &short, 1);
    // It would take both jobs if it went by their leases alone.
    let _rival = Worker::start(&database, &SHORT_LEASE);
    let events = follow(&api, &short);

    postgres.tell(fault);
    sleep(OUTAGE);
    assert_unavailable(&api, &long);
    postgres.tell(repair);

    let (name, last) = events.last().unwrap();
    assert_eq!((name.as_str(), &last["status"]), ("end", &json!("succeeded")));
    assert_eq!(api.get("/readyz").status, 200);
    assert_ended_once(&api, &api.wait(&short), "succeeded", 1);
    let back = number(&api.get(&long).json(200)["progress"]["elapsed_seconds"]);
    api.poll(&long, |job| number(&job["progress"]["elapsed_seconds"]) > back + 3.0);
    assert_ended_once(&api, &api.cancel(&long), "cancelled", 1);
    assert_ended_once(&api, &api.solve(&tiny()), "succeeded", 1);
    assert_eq!(api.list("/v1/jobs").len(), 3);
}

fn assert_unavailable(api: &Server, job_path: &str) {
    for answer in [api.get("/readyz"), api.get(job_path), api.post("/v1/jobs", &tiny())] {
        answer.problem(503, "database");
        assert!(answer.header("retry-after").parse::<u32>().is_ok());
    }
    assert_eq!(api.get("/healthz").status, 200);
}

#[test]
fn a_worker_that_is_stopped_in_an_outage_hands_back_when_the_database_returns() {
    let mut postgres = Postgres::start();
    let database = postgres.database();
    let (api, mut worker) = (api_only(&database), Worker::start(&database, &LONG_LEASE));
    let path = api.submit(&endless());
    searching(&api, &path, 1);

    postgres.tell("stop");
    signal(&worker.0, "TERM");
    postgres.tell("start");
    assert!(worker.0.wait().unwrap().success());
    let job = api.get(&path).json(200);
    assert_eq!((&job["status"], &job["attempts"]), (&json!("queued"), &json!(0)));
}
