//! Every refusal of the HTTP API is a problem document that says what to mend.

use reqwest::Method;
use serde_json::json;

use super::samples::{column, text, tiny, with};
use super::server::Server;
use crate::database::Database;

const NOBODY: &str = "00000000-0000-7000-8000-000000000000";

crate::database::on_both_databases!(crate::http::server::with_server:
    a_bad_path_or_query_is_explained,
    a_bad_body_is_refused_with_every_fault_and_nothing_is_stored,
    a_plan_that_deadlocks_is_refused,
);

fn a_bad_path_or_query_is_explained(server: &Server) {
    let instance = server.post("/v1/instances", &tiny()["instance"]).json(201);
    for (path, status, mentions) in [
        ("/v1/job", 404, "/docs"),
        ("/docs/missing.js", 404, "/docs/missing.js"),
        ("/v1/jobs/7", 404, "UUID"),
        ("/v1/jobs/NOBODY", 404, "no job"),
        ("/v1/jobs/NOBODY/history", 404, "no job"),
        ("/v1/jobs/NOBODY/history/first", 404, "whole number"),
        ("/v1/results/NOBODY", 404, "no result"),
        ("/v1/instances/NOBODY/ranking?threshold=1", 404, "no instance"),
        ("/v1/jobs/NOBODY?wait=-1", 400, "wait"),
        ("/v1/jobs/NOBODY?wait=1e300", 400, "at most"),
        ("/v1/jobs?status=done", 400, "succeeded"),
        ("/v1/jobs?limit=0", 400, "1 to 1000"),
        ("/v1/jobs?cursor=2", 400, "next_cursor"),
        ("/v1/results?cursor=NaN_NOBODY", 400, "next_cursor"),
        ("/v1/results?treshold=5", 400, "threshold_min"),
        ("/v1/results?threshold=NaN", 400, "finite"),
        ("/v1/results?threshold=1&threshold=2", 400, "duplicate"),
        ("/v1/results?threshold_min=2&threshold_max=1", 400, "above"),
        ("/v1/results?measure=%00", 400, "worst_case"),
        ("/v1/results?job_id=7", 400, "job_id"),
        ("/v1/algorithms?verbose", 400, "verbose"),
        ("/v1/instances/STORED/ranking", 400, "threshold"),
        ("/v1/instances/STORED/ranking?threshold=1&objective=weighted_tardiness", 400, "due date"),
    ] {
        server.get(&path.replace("NOBODY", NOBODY).replace("STORED", text(&instance["id"]))).problem(status, mentions);
    }
    let wrong_method = server.send(Method::PUT, "/v1/jobs", "");
    wrong_method.problem(405, "PUT");
    assert!(wrong_method.header("allow").contains("POST"));
}

fn a_bad_body_is_refused_with_every_fault_and_nothing_is_stored(server: &Server) {
    let malformed = server.send(Method::POST, "/v1/jobs", "{\n  \"instance\": ]").problem(400, "line 2");
    assert!(malformed["line"] == 2 && malformed["column"] == 15, "{malformed}");

    let faulty = with(tiny(), json!({"lable": "x", "solver": {"start_from": NOBODY}}));
    let problem = server.post("/v1/jobs", &faulty).problem(422, "2 faults");
    assert_eq!(column(problem["errors"].as_array().unwrap(), "pointer"), json!(["/lable", "/solver/start_from"]));
    server.post("/v1/jobs", &json!({"instance_id": NOBODY})).problem(422, NOBODY);
    for path in ["/v1/jobs", "/v1/instances", "/v1/evaluations"] {
        server.post(path, &json!([1])).problem(422, "");
        server.send(Method::POST, path, "").problem(400, "");
    }
    assert!(server.list("/v1/jobs").is_empty() && server.list("/v1/instances").is_empty());
}

fn a_plan_that_deadlocks_is_refused(server: &Server) {
    let route = |machines: [&str; 2]| machines.map(|machine| json!({"machine": machine, "duration": 1}));
    let jobs =
        json!([{"id": "A", "operations": route(["saw", "mill"])}, {"id": "B", "operations": route(["mill", "saw"])}]);
    let schedule = [("B", 2, "saw"), ("A", 1, "saw"), ("A", 2, "mill"), ("B", 1, "mill")]
        .map(|(job, operation, machine)| json!({"job": job, "operation": operation, "machine": machine}));
    let request = json!({"instance": {"shop": "job_shop", "jobs": jobs}, "schedule": schedule});
    assert_eq!(server.post("/v1/evaluations", &request).problem(422, "mill")["errors"][0]["code"], "deadlock");
}

#[test]
fn a_body_is_refused_only_past_the_limit() {
    let database = Database::sqlite();
    let padded = |mebibytes: usize| tiny().to_string() + &" ".repeat(mebibytes << 20);
    Server::start(&database, &[]).send(Method::POST, "/v1/jobs", padded(40)).json(202);
    let strict = Server::start(&database, &["--max-body-mib", "1"]);
    strict.send(Method::POST, "/v1/jobs", padded(1)).problem(413, "--max-body-mib");
}
