//! Workers in processes of their own, which die, freeze and are told to stop.

use serde_json::json;

use super::processes::*;
use super::samples::{endless, number, text, tiny, with};
use super::server::Server;
use crate::database::Database;

crate::database::on_both_databases!(crate::http::server::with_database:
    jobs_start_by_priority_and_then_by_age,
    a_killed_workers_job_goes_on_from_its_best_plan,
    a_job_fails_with_the_reason_when_its_third_worker_dies,
    stopping_hands_jobs_back_and_uses_up_no_attempt,
    a_handed_back_job_is_cancelled_with_its_best_plan_though_all_workers_are_busy,
);

fn jobs_start_by_priority_and_then_by_age(database: &Database) {
    let api = api_only(database);
    let priorities = [json!(-1), json!(null), json!("7"), json!(0), json!(100)];
    let paths = priorities.map(|priority| api.submit(&with(tiny(), json!({"priority": priority}))));
    let _worker = Worker::start(database, &["--workers", "1"]);

    let jobs = paths.map(|path| api.wait(&path));
    assert_eq!(jobs.each_ref().map(|job| number(&job["priority"])), [-1.0, 0.0, 7.0, 0.0, 100.0]);
    // The ids of one process rise with time.
    let mut order = [0, 1, 2, 3, 4];
    order.sort_by_key(|&index| text(&jobs[index]["result"]["id"]));
    assert_eq!(order, [4, 2, 1, 3, 0]);
    for unfit in [json!(1.5), json!("high"), json!(1_i64 << 31)] {
        api.post("/v1/jobs", &with(tiny(), json!({"priority": unfit}))).problem(422, "whole number");
    }
}

fn a_killed_workers_job_goes_on_from_its_best_plan(database: &Database) {
    let (api, doomed) = (api_only(database), Worker::start(database, &SHORT_LEASE));
    let path = api.submit(&endless());
    let before = searching(&api, &path, 1);
    let _heir = Worker::start(database, &SHORT_LEASE);
    drop(doomed);

    searching(&api, &path, 2);
    let job = api.cancel(&path);
    assert_ended_once(&api, &job, "cancelled", 2);
    let history = api.list(&format!("{path}/history"));
    let resumed = history.iter().find(|entry| entry["attempt"] == 2).unwrap();
    assert!(number(&resumed["value"]) <= number(&before["progress"]["best_value"]), "{resumed}");
}

fn a_job_fails_with_the_reason_when_its_third_worker_dies(database: &Database) {
    let api = api_only(database);
    let path = api.submit(&endless());
    for attempt in 1..=3 {
        let _doomed = Worker::start(database, &SHORT_LEASE);
        searching(&api, &path, attempt);
    }

    let _worker = Worker::start(database, &SHORT_LEASE);
    let job = api.wait(&path);
    assert_eq!((&job["status"], &job["attempts"], &job["results"]), (&json!("failed"), &json!(3), &json!([])));
    assert!(text(&job["error"]).contains("3 times"), "{job}");
    assert_ended_once(&api, &api.solve(&tiny()), "succeeded", 1);
}

fn stopping_hands_jobs_back_and_uses_up_no_attempt(database: &Database) {
    let api = api_only(database);
    let path = api.submit(&endless());
    let handed_back = || {
        let job = api.get(&path).json(200);
        assert_eq!((&job["status"], &job["attempts"], &job["results"]), (&json!("queued"), &json!(0), &json!([])));
        job
    };
    // Four stops, which is more than a job has attempts.
    for name in ["TERM", "INT"] {
        let mut worker = Worker::start(database, &LONG_LEASE);
        searching(&api, &path, 1);
        stop(&mut worker.0, name);
        handed_back();
        let mut server = Server::start(database, &LONG_LEASE);
        searching(&api, &path, 1);
        stop(&mut server.process, name);
        handed_back();
    }

    let before = handed_back();
    let _worker = Worker::start(database, &LONG_LEASE);
    searching(&api, &path, 1);
    let job = api.cancel(&path);
    assert_ended_once(&api, &job, "cancelled", 1);
    assert_no_worse(&job, &before);
}

fn a_handed_back_job_is_cancelled_with_its_best_plan_though_all_workers_are_busy(database: &Database) {
    let (api, mut leaving) = (api_only(database), Worker::start(database, &LONG_LEASE));
    let path = api.submit(&endless());
    let before = searching(&api, &path, 1);
    stop(&mut leaving.0, "TERM");
    let urgent = api.submit(&with(endless(), json!({"priority": 1})));
    let _busy = Worker::start(database, &["--workers", "1"]);
    searching(&api, &urgent, 1);

    let job = api.cancel(&path);
    assert_ended_once(&api, &job, "cancelled", 1);
    assert_no_worse(&job, &before);
    assert_eq!(api.get(&urgent).json(200)["status"], "running");
}

/// Not on SQLite, where a process that freezes in mid-write stops all others.
#[test]
fn a_frozen_worker_loses_its_job_and_changes_nothing_when_it_wakes() {
    let database = Database::postgres();
    let api = api_only(&database);
    let sleeper = Worker::start(&database, &["--lease-seconds", "2", "--workers", "1"]);
    let path = api.submit(&with(endless(), json!({"solver": {"time_limit_seconds": 3, "threads": 1}})));
    let before = searching(&api, &path, 1);
    signal(&sleeper.0, "STOP");
    let heir = Worker::start(&database, &SHORT_LEASE);
    let job = api.wait(&path);
    let history = api.list(&format!("{path}/history"));
    drop(heir);

    signal(&sleeper.0, "CONT");
    // With its one place, the sleeper takes this only when it is done with the old job.
    api.solve(&tiny());
    assert_eq!((api.wait(&path), api.list(&format!("{path}/history"))), (job.clone(), history));
    assert_ended_once(&api, &job, "succeeded", 2);
    assert_no_worse(&job, &before);
}

#[test]
fn a_worker_that_could_get_no_job_does_not_start() {
    for (flags, remedy) in
        [(&[][..], "--database-url"), (&["--database-url=sqlite::memory:", "--workers=0"], "1 or more")]
    {
        let output = worker_command().args(flags).output().unwrap();
        assert!(!output.status.success() && String::from_utf8_lossy(&output.stderr).contains(remedy), "{output:?}");
    }
}
