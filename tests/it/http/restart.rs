//! Servers that die, and servers that share a database.

use serde_json::json;

use super::samples::{endless, number, text, tiny, tiny_frontier};
use super::server::Server;
use crate::database::Database;

crate::database::on_both_databases!(crate::http::server::with_database:
    results_and_running_jobs_survive_kill_9,
    queued_jobs_wait_for_a_worker_and_can_be_cancelled,
    another_server_takes_over_when_the_lease_ends,
);

fn results_and_running_jobs_survive_kill_9(database: &Database) {
    // A lease that outlasts the test shows that the restart does not wait for it.
    let start = || Server::start(database, &["--lease-seconds", "3600"]);
    let server = start();
    let finished = server.solve(&tiny_frontier());
    let path = server.submit(&endless());
    let before = server.poll(&path, |job| job["progress"]["best_value"].is_number());
    drop(server);

    let server = start();
    assert_eq!(server.wait(&format!("/v1/jobs/{}", text(&finished["id"]))), finished);
    server.poll(&path, |job| job["attempts"] == 2);
    let after = server.cancel(&path);
    assert_eq!((&after["started_at"], after["results"].as_array().unwrap().len()), (&before["started_at"], 1));
    assert!(number(&after["result"]["value"]) <= number(&before["progress"]["best_value"]));
}

fn queued_jobs_wait_for_a_worker_and_can_be_cancelled(database: &Database) {
    let api_only = Server::start(database, &["--workers", "0"]);
    let [cancelled, kept] = [(); 2].map(|()| api_only.submit(&tiny()));
    let job = api_only.cancel(&cancelled);
    assert_eq!((&job["status"], &job["attempts"], &job["results"]), (&json!("cancelled"), &json!(0), &json!([])));
    assert_eq!(api_only.get(&kept).json(200)["status"], "queued");

    let _worker = Server::start(database, &[]);
    assert_eq!(api_only.wait(&kept)["status"], "succeeded");
    assert_eq!(api_only.wait(&cancelled), job);
}

fn another_server_takes_over_when_the_lease_ends(database: &Database) {
    let doomed = Server::start(database, &["--lease-seconds", "1"]);
    let path = doomed.submit(&endless());
    doomed.poll(&path, |job| job["progress"]["best_value"].is_number());
    let heir = Server::start(database, &[]);
    drop(doomed);

    heir.poll(&path, |job| number(&job["attempts"]) > 1.0);
    assert_eq!(heir.cancel(&path)["results"].as_array().unwrap().len(), 1);
}
