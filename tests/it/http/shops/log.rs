//! A shop's life, its events and its exports.

use reqwest::Method;
use serde_json::{Value, json};

use super::{Shop, booking, two_orders};
use crate::database::Database;
use crate::http::samples::{column, number, text, with};
use crate::http::server::Server;

crate::database::on_both_databases!(crate::http::server::with_server:
    a_shop_is_listed_and_deleted_and_its_results_stay,
    events_are_stored_once_and_all_or_none,
    a_late_event_brings_back_a_job_that_has_left,
    a_fresh_export_supersedes_orders_and_keeps_bookings,
    an_export_may_move_time_zero,
    the_wall_clock_holds_an_event_back_until_its_time,
);

fn ids(shop: &Value, list: &str, field: &str) -> Value {
    column(shop.pointer(list).unwrap().as_array().unwrap(), field)
}

fn put(shop: &Shop, instance: &Value) -> crate::http::server::Answer {
    shop.server.send(Method::PUT, &format!("{}/instance", shop.path), instance.to_string())
}

fn a_shop_is_listed_and_deleted_and_its_results_stay(server: &Server) {
    let stored = server.post("/v1/instances", &two_orders()).json(201);
    let shops = ["one", "two", "three"]
        .map(|name| Shop::create(server, json!({"name": name, "instance": null, "instance_id": stored["id"]})));
    assert_eq!(column(&server.list("/v1/shops"), "name"), json!(["three", "two", "one"]));
    let (shop, own) = (&shops[0], shops[0].get(""));
    assert_eq!([&own["version"], &own["now"], &own["released_result_id"]], [&json!(1), &json!(0.0), &Value::Null]);

    let job = shop.plan(json!({"release": true}));
    shops[1].plan(json!({}));
    assert_eq!(column(&server.list(&format!("/v1/results?shop_id={}", shop.id())), "id"), json!([job["result"]["id"]]));
    assert_eq!(column(&server.list(&format!("/v1/jobs?shop_id={}", shop.id())), "shop_id"), json!([shop.id()]));
    let job_path = format!("/v1/jobs/{}", text(&job["id"]));
    server.delete(&job_path).problem(409, "released");
    assert_eq!(server.delete(&shop.path).status, 204);
    server.get(&format!("{}/events", shop.path)).problem(404, "no shop");
    shop.post("/events", json!({"events": []})).problem(404, "no shop");
    assert_eq!(server.delete(&job_path).status, 204);
}

fn events_are_stored_once_and_all_or_none(server: &Server) {
    let (shop, start) = (Shop::create(server, json!({})), booking("1", "started", 3.0, "A", "cut"));
    assert_eq!(shop.send(json!([start, start])), json!({"version": 2, "stored": 1, "warnings": []}));
    assert_eq!(shop.send(json!([start])), json!({"version": 2, "stored": 0, "warnings": []}));
    let tick = json!({"id": "2", "type": "tick", "at": 9});
    for (event, pointer, code) in [
        (booking("1", "started", 4.0, "A", "cut"), "/events/1/id", "id_reused"),
        (with(tick.clone(), json!({"at": 10})), "/events/1/id", "id_reused"),
        (json!({"id": "3", "type": "machine_up", "at": 1, "machine": "lathe"}), "/events/1/machine", "unknown_machine"),
        (json!({"id": "3", "type": "tick", "at": 1, "job": "A"}), "/events/1/job", "unused_field"),
        (json!({"id": "3", "type": "tick"}), "/events/1/at", "missing_field"),
        (
            json!({"id": "3", "type": "job_added", "at": 1, "job": {"id": "C", "operations": [{"machine": "saw"}]}}),
            "/events/1/job/operations/0/duration",
            "missing_field",
        ),
    ] {
        let fault = &shop.post("/events", json!({"events": [tick, event]})).problem(422, "")["errors"][0];
        assert_eq!([&fault["pointer"], &fault["code"]], [pointer, code]);
    }
    assert!(
        shop.send(json!([tick, booking("4", "started", 5.0, "Z", "cut")]))["warnings"][0]
            .to_string()
            .contains("no job")
    );
    assert_eq!(shop.get("")["now"], 9.0);
    shop.send(json!([{"id": "5", "type": "retracted", "at": 6, "event": "2"}]));
    let log = server.list(&format!("{}/events", shop.path));
    assert_eq!(
        [column(&log, "id"), column(&log, "retracted")],
        [json!(["1", "2", "4", "5"]), json!([false, true, false, false])]
    );
    assert_eq!(shop.get("/instance")["state"]["now"], 6.0);
}

fn a_late_event_brings_back_a_job_that_has_left(server: &Server) {
    let shop = Shop::create(server, json!({}));
    let added = json!({"id": "0", "type": "job_added", "at": 0, "job": {"id": "C", "operations": [{"machine": "mill", "duration": 5}]}});
    shop.send(json!([
        added,
        booking("1", "finished", 5.0, "C", "1"),
        booking("2", "finished", 50.0, "A", "mill"),
        booking("3", "finished", 60.0, "B", "cut")
    ]));
    shop.send(json!([booking("4", "started", 60.0, "B", "mill"), booking("5", "started", 61.0, "D", "1")]));
    shop.wait_until_open_events(2);
    assert_eq!(ids(&shop.get("/instance"), "/jobs", "id"), json!(["B"]));

    let rework = json!([{"machine": "mill", "duration": 5}, {"machine": "saw", "duration": 7}]);
    let mut late = json!([{"type": "retracted", "event": "2"}, {"type": "job_changed", "job": "C", "operations": rework},
        {"type": "job_added", "job": {"id": "D", "operations": [{"machine": "saw", "duration": 5}]}}]);
    late.as_array_mut()
        .unwrap()
        .iter_mut()
        .zip(6..)
        .for_each(|(event, id)| (event["id"], event["at"]) = (json!(id), json!(62)));
    assert_eq!(shop.send(late)["warnings"], json!([]));
    let instance = shop.get("/instance");
    assert_eq!(ids(&instance, "/jobs", "id"), json!(["A", "B", "C", "D"]));
    assert_eq!(
        [ids(&instance, "/state/finished", "job"), ids(&instance, "/state/running", "job")],
        [json!(["C", "B"]), json!(["D", "B"])]
    );
}

fn a_fresh_export_supersedes_orders_and_keeps_bookings(server: &Server) {
    let shop = Shop::create(server, json!({}));
    let cancel = json!({"id": "3", "type": "job_changed", "at": 22, "job": "A", "due": 999});
    shop.send(json!([booking("1", "finished", 20.0, "A", "cut"), booking("2", "started", 20.0, "B", "cut"), cancel]));
    let mut export = two_orders();
    export["jobs"][1]["id"] = json!("C");
    let receipt = put(&shop, &export).json(200);
    assert!(receipt["version"] == 3 && receipt["warnings"][1].to_string().contains(r#"no job \"B\""#), "{receipt}");
    let instance = shop.get("/instance");
    assert_eq!(
        [ids(&instance, "/jobs", "due"), ids(&instance, "/state/finished", "job")],
        [json!([50, 100]), json!(["A"])]
    );

    export["state"] = json!({"now": 30, "running": [{"job": "C", "operation": "cut", "start": 25}]});
    put(&shop, &export).json(200);
    let state = json!({"now": 30.0, "finished": [], "running": [{"job": "C", "operation": "cut", "machine": "saw", "start": 25.0}], "interrupted": [], "pinned": [], "machines": []});
    assert_eq!(shop.get("/instance")["state"], state);
    export["state"].take();
    put(&shop, &export).json(200);
    assert_eq!(shop.get("/instance")["state"], state, "the bookings of an export carry over too");

    let table = "job,operation,machine,duration,due\nC,cut,saw,9,40\nC,mill,mill,9,40\n";
    server.send(Method::PUT, &format!("{}/instance", shop.path), table).json(200);
    assert_eq!(ids(&shop.get("/instance"), "/jobs", "id"), json!(["C"]));
    put(&shop, &with(export, json!({"start": "2027-03-01T06:00:00Z", "time_unit": "hours"}))).problem(422, "no dates");
}

fn an_export_may_move_time_zero(server: &Server) {
    let from = |start: &str| with(two_orders(), json!({"start": start, "time_unit": "minutes"}));
    let shop = Shop::create(server, json!({"instance": from("2027-03-01T06:00:00+01:00"), "clock": "events"}));
    shop.plan(json!({"release": true}));
    shop.send(
        json!([{"id": "1", "type": "started", "at": "2027-03-01T07:10:00+01:00", "job": "A", "operation": "cut"}]),
    );
    assert_eq!(shop.forecast(), json!([["A", 120.0], ["B", 160.0]]));
    let receipt = put(&shop, &from("2027-03-01T07:00:00+01:00")).json(200);
    assert_eq!([&receipt["now"], &receipt["now_at"]], [&json!(10.0), &json!("2027-03-01T07:10:00+01:00")]);
    assert_eq!(shop.forecast(), json!([["A", 60.0], ["B", 100.0]]));
    put(&shop, &with(from("2027-03-01T07:00:00+01:00"), json!({"time_unit": "hours"}))).problem(422, "minutes");
}

fn the_wall_clock_holds_an_event_back_until_its_time(server: &Server) {
    let shop = Shop::create(
        server,
        json!({"instance": with(two_orders(), json!({"start": "2020-01-01T00:00:00Z", "time_unit": "seconds"}))}),
    );
    let now = number(&shop.get("")["now"]);
    assert!(now > 2e8);
    let receipt = shop
        .send(json!([booking("1", "started", now + 3.0, "A", "cut"), booking("2", "started", now + 1e6, "B", "cut")]));
    assert!(receipt["warnings"].to_string().contains(r#"event \"2\": it lies in the future"#), "{receipt}");
    let instance =
        server.poll(&format!("{}/instance", shop.path), |instance| instance["state"]["running"] != json!([]));
    assert!(ids(&instance, "/state/running", "job") == json!(["A"]) && number(&instance["state"]["now"]) >= now + 3.0);
}

#[test]
fn shops_and_events_have_limits() {
    let database = Database::sqlite();
    let server = Server::start(&database, &["--max-shops", "1", "--max-events", "1"]);
    let shop = Shop::create(&server, json!({}));
    server.post("/v1/shops", &json!({"instance": two_orders()})).problem(409, "--max-shops");
    let ticks = [1, 2].map(|id| json!({"id": id, "type": "tick", "at": 1}));
    shop.post("/events", json!({"events": ticks})).problem(422, "over the limit of 1");
    shop.send(json!([ticks[0]]));
    let metrics = server.get("/metrics").text;
    assert!(metrics.contains("steadyshop_shops 1\n") && metrics.contains("steadyshop_shop_events 1\n"), "{metrics}");
}
