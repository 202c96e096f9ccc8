//! Plans, releases, what-ifs, and the explanations of results.

use reqwest::Method;
use serde_json::{Value, json};

use super::{Shop, booking, two_orders};
use crate::http::samples::{column, number, text, tiny, with};
use crate::http::server::Server;

crate::database::on_both_databases!(crate::http::server::with_server:
    the_forecast_and_the_queues_follow_the_floor,
    a_release_can_be_tied_to_a_version,
    a_what_if_changes_nothing_and_can_be_compared,
    a_frozen_zone_and_a_charge_for_change_hold_a_replan_back,
    under_dispatch_waiting_work_is_listed_at_all_its_machines,
    a_pin_keeps_its_planned_machine_and_its_released_place,
    a_what_if_counts_after_the_real_events_of_its_time,
    promises_are_held_against_what_happened,
    a_shop_learns_from_its_own_bookings,
    a_stored_instance_takes_a_state,
);

fn rush_order() -> Value {
    json!({"id": "rush", "type": "job_added", "at": 0, "job": {"id": "R", "due": 10, "weight": 50, "operations": [{"machine": "saw", "duration": 10}]}})
}

fn the_forecast_and_the_queues_follow_the_floor(server: &Server) {
    let shop = Shop::create(server, json!({}));
    server.get(&format!("{}/forecast", shop.path)).problem(409, "no released plan");
    let job = shop.plan(json!({"release": true}));
    assert_eq!(shop.get("")["released_result_id"], job["result"]["id"]);
    assert_eq!(shop.forecast(), json!([["A", 50.0], ["B", 90.0]]));
    shop.send(json!([
        rush_order(),
        booking("1", "started", 5.0, "A", "cut"),
        booking("2", "finished", 35.0, "A", "cut")
    ]));
    assert_eq!(shop.forecast(), json!([["A", 65.0], ["B", 105.0], ["R", 70.0]]));
    assert_eq!(shop.get("/forecast")["cost_parts"]["weighted_tardiness"], 15.0 + 5.0 + 50.0 * 60.0);
    let queue = shop.queue("mill");
    assert_eq!(
        [column(&queue, "job"), column(&queue, "ready"), column(&queue, "due")],
        [json!(["A", "B"]), json!([true, false]), json!([50.0, 100.0])]
    );
    assert_eq!([&queue[0]["part"], &queue[0]["quantity"]], [&json!("bracket"), &json!(5.0)]);
    server.get(&format!("{}/machines/lathe/queue", shop.path)).problem(404, "no machine");

    let mut ends = ["A", "B"].map(|job| booking(job, "finished", 200.0, job, "mill")).to_vec();
    ends.push(json!({"id": "3", "type": "job_cancelled", "at": 200, "job": "R"}));
    shop.send(json!(ends));
    assert!(shop.queue("mill").is_empty() && shop.plan(json!({}))["result"]["jobs"].as_array().unwrap().len() == 1);
}

fn a_release_can_be_tied_to_a_version(server: &Server) {
    let shop = Shop::create(server, json!({}));
    let path = format!("{}/release", shop.path);
    let release = |job: &Value, version: &str| {
        server.send_with(
            Method::POST,
            &path,
            &[("if-match", version)],
            json!({"result_id": job["result"]["id"]}).to_string(),
        )
    };
    let job = server.wait(server.send(Method::POST, &format!("{}/plans", shop.path), "").header("location"));
    shop.send(json!([booking("1", "started", 5.0, "B", "cut")]));
    release(&job, "1").problem(409, "version 2");
    release(&job, "soon").problem(400, "If-Match");
    assert!(shop.get("")["released_result_id"].is_null());
    assert_eq!(release(&job, "\"2\"").json(200)["version"], 3);
    assert_eq!(column(&shop.queue("saw"), "job"), json!(["B", "A"]), "events since the solve still apply");

    release(&server.solve(&tiny()), "*").problem(422, "another shop");
    release(&Shop::create(server, json!({})).plan(json!({})), "*").problem(422, "another shop");
    release(&server.solve(&json!({"instance": shop.get("/instance")})), "*").json(200);
}

fn a_what_if_changes_nothing_and_can_be_compared(server: &Server) {
    let shop = Shop::create(server, json!({}));
    let released = &shop.plan(json!({"release": true}))["result"];
    let before = [shop.get(""), shop.get("/instance")];
    let supposed =
        &shop.plan(json!({"events": [with(rush_order(), json!({"id": null, "at": null}))], "release": true}))["result"];
    assert_eq!([shop.get(""), shop.get("/instance")], before);
    shop.post("/release", json!({"result_id": supposed["id"]})).problem(409, "what-if");

    let comparison =
        server.get(&format!("/v1/comparisons?a={}&b={}", text(&released["id"]), text(&supposed["id"]))).json(200);
    let jobs = comparison["jobs"].as_array().unwrap();
    assert_eq!([column(jobs, "id"), column(jobs, "shift")], [json!(["A", "B", "R"]), json!([10.0, 10.0, null])]);
    assert!(jobs[2]["a"].is_null() && jobs[2]["b"]["promised_completion"] == 10.0 && comparison["moved"] == json!([]));

    let delay = |job: &str| server.get(&format!("/v1/results/{}/jobs/{job}/delay", text(&supposed["id"])));
    let parts = json!({"work": 65.0, "setup": 0.0, "queue": 35.0, "closed": 0.0, "resource": 0.0, "lag": 0.0, "predecessor": 0.0});
    let queues =
        json!([{"machine": "saw", "time": 30.0, "jobs": ["A", "R"]}, {"machine": "mill", "time": 5.0, "jobs": ["A"]}]);
    assert_eq!(delay("B").json(200), json!({"job": "B", "total": 100.0, "parts": parts, "queues": queues}));
    delay("Z").problem(404, "no job");
}

fn a_frozen_zone_and_a_charge_for_change_hold_a_replan_back(server: &Server) {
    let shop = Shop::create(server, json!({"replan": {"frozen_for": 10}}));
    shop.plan(json!({"release": true}));
    shop.send(json!([{"id": "1", "type": "job_changed", "at": 0, "job": "B", "due": 65, "weight": 10}]));
    let first_on_saw = |replan| {
        let job = shop.plan(json!({"replan": replan}));
        job["result"]["schedule"].as_array().unwrap().iter().find(|row| row["machine"] == "saw").unwrap()["job"].clone()
    };
    assert_eq!(
        [json!({}), json!({"frozen_for": 0}), json!({"frozen_for": 0, "change_weight": 1000})].map(first_on_saw),
        ["A", "B", "A"]
    );
}

fn under_dispatch_waiting_work_is_listed_at_all_its_machines(server: &Server) {
    let job = |id: &str, weight: u32| json!({"id": id, "due": 0, "weight": weight, "operations": [{"options": ["one", "two"], "duration": 10}]});
    let model = json!({"objective": "weighted_tardiness", "execution": "dispatch"});
    let shop =
        Shop::create(server, json!({"instance": {"jobs": [job("A", 1), job("B", 100), job("C", 10)]}, "model": model}));
    shop.plan(json!({"release": true}));
    let start = json!({"id": "1", "type": "started", "at": 0, "job": "A", "machine": "one"});
    shop.send(json!([start, {"id": "2", "type": "job_added", "at": 0, "job": job("D", 1000)}]));
    assert_eq!((shop.queue("two").len(), &shop.queue("two")[0]["job"]), (3, &json!("D")));
    assert_eq!((shop.queue("one").len(), &shop.queue("one")[0]["status"]), (4, &json!("running")));
}

fn promises_are_held_against_what_happened(server: &Server) {
    let shop = Shop::create(server, json!({}));
    shop.plan(json!({"release": true}));
    let done = |job: &str, step: &str, start: f64, end: f64| {
        with(booking(&format!("{job}{step}"), "finished", end, job, step), json!({"started_at": start}))
    };
    shop.send(json!([done("A", "cut", 0.0, 20.0), done("A", "mill", 20.0, 50.0), done("B", "cut", 20.0, 90.0)]));
    shop.plan(json!({"release": true}));
    shop.send(json!([done("B", "mill", 90.0, 130.0)]));
    let machines =
        json!([{"machine": "mill", "operations": 2, "ratio": 1.0}, {"machine": "saw", "operations": 2, "ratio": 2.0}]);
    let accuracy = json!({"promised": 2, "kept": 1, "kept_last": 2, "machines": machines});
    assert_eq!(shop.get("/accuracy"), accuracy);
    shop.wait_until_open_events(2);
    assert_eq!(shop.get("/accuracy"), accuracy);
    assert!(
        server.get(&format!("{}/bookings.csv", shop.path)).text.contains(r#""B","bracket",5,"cut","saw","",25,70"#)
    );
}

fn a_shop_learns_from_its_own_bookings(server: &Server) {
    let jobs: Value =
        (0..31).map(|job| json!({"id": job, "due": 0, "operations": [{"machine": "saw", "duration": 100}]})).collect();
    let shop = Shop::create(server, json!({"instance": {"time_unit": "minutes", "jobs": jobs}, "learn": true}));
    assert!(shop.plan(json!({"release": true}))["warnings"].to_string().contains("too few"));
    let done = |job: u32| json!({"id": job, "type": "finished", "job": job, "started_at": 200 * job, "at": 200 * job + 140 + 10 * (job % 3)});
    shop.send((0..30).map(done).collect());
    let left = |jobs: &Value| number(&jobs[0]["expected_completion"]) - 5960.0;
    assert_eq!(left(&shop.plan(json!({"learn": false}))["result"]["jobs"]), 100.0);
    for jobs in [&shop.plan(json!({}))["result"]["jobs"], &shop.get("/forecast")["jobs"]] {
        assert!((145.0..155.0).contains(&left(jobs)), "{jobs}");
    }
}

fn a_stored_instance_takes_a_state(server: &Server) {
    let id = &server.post("/v1/instances", &two_orders()).json(201)["id"];
    let request = |job: &str| json!({"instance_id": id, "state": {"now": 30, "running": [{"job": job, "operation": "mill", "start": 30.1}]}});
    let job = server.solve(&request("B"));
    assert!(job["result"]["value"] == 100.0 && job["warnings"].to_string().contains("counts as finished"), "{job}");
    assert_eq!(server.post("/v1/jobs", &request("Z")).problem(422, "")["errors"][0]["pointer"], "/state/running/0/job");
}

fn a_pin_keeps_its_planned_machine_and_its_released_place(server: &Server) {
    let step = |id: &str, time: u32| json!({"id": id, "due": time, "operations": [{"options": [{"machine": "slow", "duration": 500}, {"machine": "quick", "duration": time}]}]});
    let shop = Shop::create(
        server,
        json!({"instance": {"jobs": [step("A", 20), step("C", 30)]}, "replan": {"frozen_for": 15}}),
    );
    shop.plan(json!({"release": true}));
    shop.send(json!([{"id": "1", "type": "pinned", "at": 0, "job": "C", "at_time": 8}]));
    assert_eq!(shop.forecast(), json!([["A", 58.0], ["C", 38.0]]));
    shop.plan(json!({"release": true}));
    assert_eq!(shop.forecast(), json!([["A", 20.0], ["C", 50.0]]), "the frozen zone has kept A first");
}

fn a_what_if_counts_after_the_real_events_of_its_time(server: &Server) {
    let shop = Shop::create(server, json!({}));
    shop.send(json!([{"id": "1", "type": "machine_down", "at": 1, "machine": "saw"}, {"id": "2", "type": "machine_up", "at": 5, "machine": "saw"}]));
    let job = shop.plan(json!({"events": [{"type": "machine_down", "machine": "saw", "until": 500}]}));
    assert_eq!(job["result"]["schedule"][0]["start"], 500.0);
}
