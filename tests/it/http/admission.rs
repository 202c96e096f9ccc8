//! `Idempotency-Key`, the depth of the queue, and retention.

use std::collections::HashSet;

use serde_json::{Value, json};

use super::samples::{text, tiny, with};
use super::server::{Answer, Server};
use crate::database::Database;

crate::database::on_both_databases!(crate::http::server::with_database:
    a_retry_gets_the_same_job_and_another_body_is_refused,
    retries_that_race_across_servers_share_one_job,
    a_full_queue_refuses_new_jobs_but_not_retries,
    retention_deletes_ended_jobs_with_their_results,
);

fn submit(server: &Server, key: &str, request: &Value) -> Answer {
    server.send_with(reqwest::Method::POST, "/v1/jobs", &[("Idempotency-Key", key)], request.to_string())
}

fn a_retry_gets_the_same_job_and_another_body_is_refused(database: &Database) {
    let server = Server::start(database, &[]);
    let earlier = server.solve(&tiny());
    let request = with(tiny(), json!({"label": "night", "solver": {"start_from": earlier["result"]["id"]}}));
    submit(&server, "night 7", &json!({"label": "a refused request leaves its key free"})).problem(422, "instance");
    let first = submit(&server, "night 7", &request);
    let path = first.header("location");
    let job = server.wait(path);

    // The request itself would be refused by now.
    assert_eq!(server.delete(&format!("/v1/jobs/{}", text(&earlier["id"]))).status, 204);
    let reordered = request.as_object().unwrap().clone().into_iter().rev().collect();
    let retry = submit(&server, "night 7", &reordered);
    assert_eq!((retry.json(202), retry.header("location")), (job.clone(), path));
    assert_eq!([&first, &retry].map(|answer| answer.header("idempotent-replayed")), ["false", "true"]);

    let problem = submit(&server, "night 7", &tiny()).problem(422, text(&job["id"]));
    assert_eq!(problem["errors"][0]["code"], "key_reused");
    for key in ["", "né", &"k".repeat(256)] {
        submit(&server, key, &tiny()).problem(400, "Idempotency-Key");
    }
    assert_eq!(server.list("/v1/jobs").len(), 1);

    assert_eq!(server.delete(path).status, 204);
    assert_ne!(submit(&server, "night 7", &tiny()).json(202)["id"], job["id"]);
}

fn retries_that_race_across_servers_share_one_job(database: &Database) {
    let servers = [(); 2].map(|()| Server::start(database, &["--workers", "0", "--max-queued", "1"]));
    let ids: HashSet<Value> = std::thread::scope(|scope| {
        let racers = servers.iter().cycle().take(16);
        let racers: Vec<_> = racers.map(|server| scope.spawn(|| submit(server, "night", &tiny()))).collect();
        racers.into_iter().map(|racer| racer.join().unwrap().json(202)["id"].take()).collect()
    });
    assert_eq!((ids.len(), servers[0].list("/v1/jobs").len()), (1, 1));
}

fn a_full_queue_refuses_new_jobs_but_not_retries(database: &Database) {
    let server = Server::start(database, &["--workers", "0", "--max-queued", "2"]);
    let (first, second) = (submit(&server, "first", &tiny()).json(202), server.submit(&tiny()));
    for refused in [server.post("/v1/jobs", &tiny()), submit(&server, "third", &tiny())] {
        refused.problem(429, "--max-queued");
        assert_eq!(refused.header("retry-after"), "10");
    }
    assert_eq!(submit(&server, "first", &tiny()).json(202), first);

    server.cancel(&second);
    assert_eq!(submit(&server, "third", &tiny()).header("idempotent-replayed"), "false");
}

fn retention_deletes_ended_jobs_with_their_results(database: &Database) {
    let ended = Server::start(database, &[]).solve(&tiny());
    let server = Server::start(database, &["--workers", "0", "--retention-days", "0.00001"]);
    let queued = server.post("/v1/jobs", &tiny()).json(202);
    server.poll("/v1/jobs", |page| page["items"] == json!([queued]));
    server.get(&format!("/v1/results/{}", text(&ended["result"]["id"]))).problem(404, "result");
}
