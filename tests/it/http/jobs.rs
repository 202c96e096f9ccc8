//! A job's life through HTTP.

use serde_json::{Value, json};

use super::samples::{assert_close, column, endless, number, text, tiny, tiny_frontier, with};
use super::server::Server;

crate::database::on_both_databases!(crate::http::server::with_server:
    a_job_is_accepted_solved_and_listed,
    a_long_poll_gives_up_after_its_wait,
    cancel_keeps_the_best_plan,
    a_tiny_job_does_not_wait_for_a_long_one,
    the_history_ends_with_the_result_of_each_threshold,
    a_job_is_deleted_only_after_its_end_and_an_instance_after_its_jobs,
    a_job_starts_from_a_stored_result,
);

fn a_job_is_accepted_solved_and_listed(server: &Server) {
    let meta = json!({"order": "A\u{0}1", "lines": [1, 2.5]});
    let jobs: Vec<Value> = ["early", "late", "late"]
        .map(|label| server.solve(&with(tiny(), json!({"label": label, "meta": meta}))))
        .into_iter()
        .rev()
        .collect();
    let job = &jobs[0];
    assert_eq!((&job["meta"], &job["attempts"], &job["progress"]["best_value"]), (&meta, &json!(1), &json!(10.0)));
    assert_eq!(server.get(&format!("/v1/results/{}", text(&job["results"][0]["id"]))).json(200), job["result"]);

    let of_instance = format!("/v1/jobs?status=succeeded&instance_id={}", text(&job["instance_id"]));
    assert_eq!(column(&server.list(&of_instance), "id"), column(&jobs, "id"));
    assert_eq!(column(&server.list("/v1/jobs?label=late"), "results"), column(&jobs[..2], "results"));
    assert!(server.list("/v1/jobs?status=queued").is_empty() && server.list("/v1/jobs?label=%00").is_empty());
}

fn a_long_poll_gives_up_after_its_wait(server: &Server) {
    let job = server.get(&format!("{}?wait=0.05", server.submit(&endless()))).json(200);
    assert!(job["finished_at"].is_null() && job["result"].is_null(), "{job}");
}

fn cancel_keeps_the_best_plan(server: &Server) {
    let path = server.submit(&endless());
    let running = server.poll(&path, |job| job["progress"]["best_value"].is_number());
    assert!(!server.list(&format!("{path}/history")).is_empty());
    let job = server.cancel(&path);
    assert_eq!(job["status"], "cancelled");
    assert!(number(&job["result"]["value"]) <= number(&running["progress"]["best_value"]));
    assert_eq!(server.cancel(&path), job);
}

fn a_tiny_job_does_not_wait_for_a_long_one(server: &Server) {
    let long = server.submit(&endless());
    server.solve(&tiny());
    assert_eq!(server.get(&long).json(200)["status"], "running");
}

fn the_history_ends_with_the_result_of_each_threshold(server: &Server) {
    let job = server.solve(&tiny_frontier());
    let path = format!("/v1/jobs/{}/history", text(&job["id"]));
    let history = server.list(&path);
    assert_eq!(column(&history, "seq"), (1..=history.len()).collect::<Value>());
    for summary in job["results"].as_array().unwrap() {
        let last = history.iter().rfind(|entry| entry["threshold"] == summary["threshold"]).unwrap();
        assert_close(&last["value"], &summary["value"], last);
        let result = server.get(&format!("/v1/results/{}", text(&summary["id"]))).json(200);
        assert_eq!(server.get(&format!("{path}/{}", last["seq"])).json(200)["schedule"], result["schedule"]);
    }
    server.get(&format!("{path}/0")).problem(404, "no entry 0");
}

fn a_job_is_deleted_only_after_its_end_and_an_instance_after_its_jobs(server: &Server) {
    let path = server.submit(&endless());
    server.delete(&path).problem(409, "Cancel it first");
    let instance = format!("/v1/instances/{}", text(&server.cancel(&path)["instance_id"]));
    server.delete(&instance).problem(409, "has jobs");
    for path in [path, instance] {
        assert_eq!(server.delete(&path).status, 204);
        server.get(&path).problem(404, "There is no");
    }
    assert!(server.list("/v1/results").is_empty());
}

fn a_job_starts_from_a_stored_result(server: &Server) {
    let value = |job: &Value| number(&job["result"]["value"]);
    let cold = server.solve(&with(endless(), json!({"solver": {"iterations": 1}})));
    let good = server.solve(&with(endless(), json!({"solver": {"iterations": 5000}})));
    let solver = json!({"iterations": 1, "start_from": good["result"]["id"]});
    let warm = server.solve(&json!({"instance_id": good["instance_id"], "solver": solver}));
    assert!(value(&warm) <= value(&good) && value(&good) < value(&cold));
}
