//! Server-sent events.

use std::io::{BufRead, BufReader};

use serde_json::{Value, json};
use uuid::Uuid;

use super::processes::{Worker, api_only, stop};
use super::samples::{endless, tiny};
use super::server::Server;
use crate::database::Database;

crate::database::on_both_databases!(crate::http::server::with_database:
    events_follow_a_job_in_another_process_to_its_end,
    a_stopping_server_closes_its_streams_without_an_end,
);

/// Each event's name and data, as it arrives.
pub fn follow(server: &Server, job_path: &str) -> impl Iterator<Item = (String, Value)> + use<> {
    let response = server.client.get(format!("{}{job_path}/events", server.url)).send().unwrap();
    assert_eq!(response.headers()["content-type"], "text/event-stream");
    let mut name = String::new();
    BufReader::new(response).lines().filter_map(move |line| {
        let line = line.unwrap();
        if let Some(named) = line.strip_prefix("event: ") {
            name = named.to_owned();
        }
        line.strip_prefix("data: ").map(|data| (name.clone(), serde_json::from_str(data).unwrap()))
    })
}

fn events_follow_a_job_in_another_process_to_its_end(database: &Database) {
    let api = api_only(database);
    let path = api.submit(&endless());
    let mut events = follow(&api, &path);
    let (name, first) = events.next().unwrap();
    assert_eq!((name.as_str(), &first["status"]), ("progress", &json!("queued")));

    let _worker = Worker::start(database, &[]);
    let (name, found) = events.find(|(_, data)| data["progress"]["best_value"].is_number()).unwrap();
    assert_eq!((name.as_str(), &found["status"], &found["attempts"]), ("progress", &json!("running"), &json!(1)));

    let mut job = api.cancel(&path);
    job["result"] = Value::Null;
    let end = ("end".to_owned(), job);
    assert_eq!(events.last().unwrap(), end);
    assert_eq!(follow(&api, &path).collect::<Vec<_>>(), [end]);
    api.get(&format!("/v1/jobs/{}/events", Uuid::nil())).problem(404, "no job");
}

fn a_stopping_server_closes_its_streams_without_an_end(database: &Database) {
    let mut api = api_only(database);
    let events = follow(&api, &api.submit(&tiny()));
    stop(&mut api.process, "TERM");
    assert_eq!(events.map(|(name, _)| name).collect::<Vec<_>>(), ["progress"]);
}
