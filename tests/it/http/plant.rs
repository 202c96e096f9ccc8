//! A plant's plan, with its units and the work that it holds back, through the store and every route that reads a plan.

use serde_json::{Value, json};

use super::samples::{assert_close, text};
use super::server::Server;

crate::database::on_both_databases!(crate::http::server::with_server: a_plants_plan_is_stored_whole_and_can_be_replanned);

fn a_plants_plan_is_stored_whole_and_can_be_replanned(server: &Server) {
    let mut request: Value = serde_json::from_str(include_str!("../../../examples/pump-works.json")).unwrap();
    let sampling = json!({"scenarios": 16, "validation": 16});
    request["model"] = json!({"objective": {"weighted_tardiness": 1, "earliness": 0.1}, "sampling": sampling});
    request["solver"] = json!({"iterations": 3000});
    let job = server.solve(&request);
    let (result, instance) = (&job["result"], text(&job["instance_id"]));
    let rows = result["schedule"].as_array().unwrap();
    for field in ["resources", "not_before", "part", "quantity", "name"] {
        assert!(rows.iter().any(|row| !row[field].is_null()), "{field}");
    }
    assert!(rows.iter().any(|row| row.get("machine") == Some(&Value::Null)));

    let history = format!("/v1/jobs/{}/history", text(&job["id"]));
    let last = server.list(&history).len();
    assert_eq!(server.get(&format!("{history}/{last}")).json(200)["schedule"], result["schedule"]);
    let ranking = server.list(&format!("/v1/instances/{instance}/ranking?threshold=1"));
    assert_close(&ranking[0]["expected"], &result["value"], &ranking[0]);
    let evaluation = json!({"instance_id": instance, "model": request["model"], "schedule": rows});
    assert_close(&server.post("/v1/evaluations", &evaluation).json(201)["value"], &result["value"], &job["id"]);
    let chart = server.get(&format!("/v1/results/{}/gantt.svg", text(&result["id"]))).text;
    assert!(["fitter #3", "no machine", "times in Europe/Berlin"].iter().all(|words| chart.contains(words)));

    request["model"]["objective"] = json!("makespan");
    request["replan"] = json!({"previous_result": result["id"], "frozen_for": 100_000});
    assert_eq!(server.solve(&request)["result"]["changes"]["moved"], json!([]));
}
