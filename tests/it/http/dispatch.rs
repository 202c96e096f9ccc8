//! A policy, through the store and every route that reads a plan.

use serde_json::{Value, json};

use super::samples::{assert_close, number, text};
use super::server::Server;

crate::database::on_both_databases!(crate::http::server::with_server: a_policy_is_stored_whole_ranked_apart_and_replanned);

/// One of the two saws is slow, and only a policy can serve the mill from the other first.
fn request(execution: &str) -> Value {
    let job = |id: &str, times: [u32; 2]| json!({"id": id, "operations": [{"machine": format!("saw {id}"), "duration": times}, {"machine": "mill", "duration": 5}]});
    let instance = json!({"jobs": [job("A", [1, 9]), job("B", [9, 1])]});
    json!({"instance": instance, "model": {"execution": execution}, "solver": {"iterations": 20_000}})
}

fn a_policy_is_stored_whole_ranked_apart_and_replanned(server: &Server) {
    let (job, fixed) = (server.solve(&request("best")), server.solve(&request("fixed_order"))["result"].take());
    let (result, instance) = (&job["result"], text(&job["instance_id"]));
    let values: Vec<_> = result["executions"].as_array().unwrap().iter().map(|own| number(&own["value"])).collect();
    assert_eq!((text(&result["execution"]), values, &result["optimal"]), ("dispatch", vec![16.5, 14.0], &json!(true)));

    let schedule =
        |result: &Value, query: &str| server.get(&format!("/v1/results/{}/schedule{query}", text(&result["id"])));
    let first_on_mill = |result: &Value, scenario: u32| {
        let rows = schedule(result, &format!("?scenario={scenario}")).json(200)["items"].take();
        rows.as_array().unwrap().iter().find(|row| row["machine"] == "mill").unwrap()["job"].clone()
    };
    assert_eq!([1, 2].map(|scenario| first_on_mill(result, scenario)), ["A", "B"]);
    assert_eq!(first_on_mill(&fixed, 1), first_on_mill(&fixed, 2));
    assert_eq!(schedule(result, "").json(200)["items"], result["schedule"]);
    ["?scenario=0", "?scenario=3"].iter().for_each(|query| _ = schedule(result, query).problem(400, "from 1 to 2"));

    let ranked = |query: &str| server.list(&format!("/v1/instances/{instance}/ranking?threshold=13{query}"));
    let (by_default, policies) = (ranked(""), ranked("&execution=dispatch"));
    assert_eq!((by_default.len(), &by_default[0]["result_id"]), (1, &fixed["id"]));
    assert_eq!((policies.len(), &policies[0]["result_id"], &policies[0]["penalty"]), (1, &result["id"], &json!(2.0)));

    let history = format!("/v1/jobs/{}/history", text(&job["id"]));
    let last = server.list(&history).len();
    assert_eq!(server.get(&format!("{history}/{last}")).json(200)["schedule"], result["schedule"]);
    let evaluation = json!({"instance_id": instance, "policy": result["policy"]});
    assert_close(&server.post("/v1/evaluations", &evaluation).json(201)["value"], &result["value"], &job["id"]);
    assert!(server.get(&format!("/results/{}", text(&result["id"]))).text.contains("With a fixed order, the mean"));

    let mut replan = request("dispatch");
    replan["instance"]["state"] = json!({"now": 3, "running": [{"job": "A", "operation": 1, "start": 0}]});
    replan["replan"] = json!({"previous_result": result["id"]});
    let replanned = &server.solve(&replan)["result"];
    assert_eq!((&replanned["execution"], &replanned["value"]), (&json!("dispatch"), &json!(14.0)));
}
