//! Concurrent senders, and two servers that are killed at random.

use std::sync::RwLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use rand::prelude::*;
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use serde_json::{Value, json};

use super::Shop;
use crate::database::Database;
use crate::http::samples::{column, text};
use crate::http::server::Server;

const SENDERS: usize = 4;
const BATCHES: usize = 100;
const KILLS: usize = 16;

/// An order, and for most of them its end. Neighbouring senders send the same ones.
fn batch(sender: usize, number: usize) -> Vec<Value> {
    let job = format!("{}-{number}", sender / 2);
    let order = json!({"id": job, "operations": [{"machine": "saw", "duration": 1}]});
    let added = json!({"id": format!("{job} added"), "type": "job_added", "at": number, "job": order});
    let finished = json!({"id": format!("{job} finished"), "type": "finished", "at": number + 1, "job": job});
    if number.is_multiple_of(10) { vec![added] } else { vec![added, finished] }
}

#[test]
fn no_acknowledged_event_is_lost_or_doubled_while_servers_are_killed_at_random() {
    let database = Database::postgres();
    let mut servers = [(); 2].map(|()| Server::start(&database, &[]));
    let (path, client) = (Shop::create(&servers[0], json!({})).path, servers[0].client.clone());
    let (urls, [acknowledged, failures]) =
        (RwLock::new(servers.each_ref().map(|server| server.url.clone())), [(); 2].map(|()| AtomicUsize::new(0)));
    let send = |sender: usize| {
        let mut random = Random::seed_from_u64(sender as u64);
        for number in 0..BATCHES {
            loop {
                let url = format!("{}{path}/events", urls.read().unwrap().choose(&mut random).unwrap());
                match client.post(url).json(&json!({"events": batch(sender, number)})).send() {
                    Ok(answer) => break assert_eq!(answer.status(), 200),
                    Err(_) => _ = failures.fetch_add(1, Relaxed),
                }
                std::thread::sleep(Duration::from_millis(5));
            }
            acknowledged.fetch_add(1, Relaxed);
        }
    };
    std::thread::scope(|scope| {
        let senders: Vec<_> = (0..SENDERS).map(|sender| scope.spawn(move || send(sender))).collect();
        let mut random = Random::seed_from_u64(9);
        for kill in 1..KILLS {
            while acknowledged.load(Relaxed) < kill * SENDERS * BATCHES / KILLS
                && !senders.iter().all(|sender| sender.is_finished())
            {
                std::thread::sleep(Duration::from_millis(1));
            }
            // No sender picks an address until the new server is up, so none meets a port that another test has taken.
            let (victim, mut urls) = (random.random_range(0..2), urls.write().unwrap());
            servers[victim].process.kill().unwrap();
            servers[victim] = Server::start(&database, &[]);
            urls[victim].clone_from(&servers[victim].url);
        }
    });
    assert!(failures.into_inner() > 0, "no kill met a request");

    let mut sent: Vec<_> =
        (0..SENDERS).step_by(2).flat_map(|sender| (0..BATCHES).flat_map(move |number| batch(sender, number))).collect();
    let shop = Shop { server: &servers[1], path };
    let mut log = shop.get("/events?limit=1000")["items"].as_array().unwrap().clone();
    assert_eq!(column(&log, "seq"), (1..=sent.len()).collect::<Value>());
    [&mut log, &mut sent].into_iter().for_each(|events| events.sort_by_key(|event| text(&event["id"]).to_owned()));
    assert_eq!(column(&log, "id"), column(&sent, "id"));
    assert_eq!(shop.get("/instance")["jobs"].as_array().unwrap().len(), 2 + SENDERS / 2 * BATCHES / 10);
}
