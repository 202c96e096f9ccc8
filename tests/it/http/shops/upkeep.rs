//! What a shop does by itself: replans, callbacks, and keeping its plan.

use serde_json::{Value, json};

use super::{Shop, booking};
use crate::database::Database;
use crate::http::receiver::{Receiver, SECRET};
use crate::http::samples::{column, text};
use crate::http::server::{Server, serve_command};

crate::database::on_both_databases!(crate::http::server::with_database:
    a_burst_of_events_leads_to_one_replan_although_two_servers_see_it,
    a_timer_replans_and_need_not_release,
    callbacks_tell_of_a_release_and_once_of_a_late_promise,
    retention_spares_the_released_plan,
);

fn jobs(shop: &Shop) -> Vec<Value> {
    shop.server.list(&format!("/v1/jobs?shop_id={}", shop.id()))
}

fn a_burst_of_events_leads_to_one_replan_although_two_servers_see_it(database: &Database) {
    let (server, _other) = (Server::start(database, &[]), Server::start(database, &[]));
    let settings = json!({"replan": {"auto": {"on_events": ["machine_down"]}}});
    let [shop, quiet, later] = [(); 3].map(|()| Shop::create(&server, settings.clone()));
    let down = |id: u32| json!([{"id": id, "type": "machine_down", "at": id, "machine": "saw", "until": 100 + id}]);
    quiet.send(json!([booking("1", "started", 0.0, "A", "cut")]));
    (0..5).for_each(|id| _ = shop.send(down(id)));
    server.poll(&shop.path, |shop| shop["released_result_id"].is_string());
    // By the time that a later burst has been answered, a second replan would have started.
    later.send(down(0));
    server.poll(&later.path, |shop| shop["released_result_id"].is_string());
    assert_eq!((jobs(&shop).len(), jobs(&quiet).len()), (1, 0));
    assert_eq!(shop.queue("saw")[0]["start"], 104.0);
}

fn a_timer_replans_and_need_not_release(database: &Database) {
    let server = Server::start(database, &[]);
    let shop = Shop::create(&server, json!({"replan": {"auto": {"every_minutes": 0.01, "release": false}}}));
    server.poll(&format!("/v1/results?shop_id={}", shop.id()), |page| page["items"].as_array().unwrap().len() >= 2);
    assert!(shop.get("")["released_result_id"].is_null());
}

fn callbacks_tell_of_a_release_and_once_of_a_late_promise(database: &Database) {
    let (mut command, receiver) = (serve_command(), Receiver::start());
    command
        .env("DATABASE_URL", &database.url)
        .env("STEADYSHOP_WEBHOOK_HOSTS", "127.0.0.1")
        .env("STEADYSHOP_WEBHOOK_SECRET", SECRET);
    let server = Server::spawn(&mut command);
    let shop = Shop::create(&server, json!({"callback_url": format!("http://{}/shop", receiver.address)}));
    let job = shop.plan(json!({"release": true}));
    let (first, again) =
        (receiver.next_call().answer("503 Service Unavailable"), receiver.next_call().answer("200 OK"));
    let data = json!({"shop_id": shop.id(), "version": 2, "result_id": job["result"]["id"], "jobs": []});
    assert!(first == again && first["type"] == "shop.plan_released" && first["data"] == data, "{first}");

    for (now, late) in [(5, "A"), (20, "B")] {
        shop.send(json!([{"id": now, "type": "tick", "at": now}]));
        let message = receiver.next_call().answer("200 OK");
        assert_eq!(
            (text(&message["type"]), column(message["data"]["jobs"].as_array().unwrap(), "id")),
            ("shop.promises_late", json!([late]))
        );
    }
}

fn retention_spares_the_released_plan(database: &Database) {
    let server = Server::start(database, &["--retention-days", "0.00002"]);
    let shop = Shop::create(&server, json!({}));
    let released = shop.plan(json!({"release": true}));
    shop.send(json!([{"id": 1, "type": "tick", "at": 1}]));
    shop.post("/plans", json!({})).json(202);
    server.poll("/v1/instances", |page| page["items"].as_array().unwrap().len() == 1);
    assert_eq!(column(&jobs(&shop), "id"), json!([released["id"]]));
}
