//! Many jobs, and workers that are killed at random.

use std::collections::BTreeMap;

use rand::prelude::*;
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};

use super::processes::{Worker, api_only, stop};
use super::samples::{number, text};
use crate::database::Database;

const JOBS: usize = 1000;
const STOPS: usize = 40;

#[test]
fn a_thousand_jobs_each_end_once_while_workers_are_killed_at_random() {
    let database = Database::postgres();
    let api = api_only(&database);
    let request =
        json!({"instance": {"machines": 2, "jobs": [{"duration": [2, 4]}, {"duration": [3, 1]}, {"duration": 4}]}});
    let paths: Vec<String> = (0..JOBS).map(|_| api.submit(&request)).collect();

    let start = || Worker::start(&database, &["--lease-seconds", "1"]);
    let mut workers = [start(), start(), start()];
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut kills = 0;
    // By progress and not by the clock, so that a slow machine gets no more kills than a fast one.
    for mark in paths.chunks(JOBS / STOPS).map(|stretch| stretch.choose(&mut random).unwrap()).collect::<Vec<_>>() {
        api.poll(mark, |job| job["started_at"].is_string());
        let victim = workers.choose_mut(&mut random).unwrap();
        if random.random_bool(0.2) {
            stop(&mut victim.0, "TERM");
        } else {
            victim.0.kill().unwrap();
            kills += 1;
        }
        *victim = start();
    }

    let jobs: Vec<Value> = paths.iter().map(|path| api.wait(path)).collect();
    let mut expected = BTreeMap::new();
    for job in &jobs {
        if job["status"] == "succeeded" {
            assert_eq!(job["result"]["value"], 5.0);
            expected.insert(text(&job["result"]["id"]), text(&job["id"]));
        } else {
            // Chance may kill all three of a job's workers.
            assert!(job["attempts"] == 3 && text(&job["error"]).contains("3 times"), "{job}");
        }
    }
    let page = api.get(&format!("/v1/results?limit={JOBS}")).json(200);
    let stored = page["items"].as_array().unwrap().iter().map(|result| (text(&result["id"]), text(&result["job_id"])));
    assert!(page["next_cursor"].is_null() && stored.collect::<BTreeMap<_, _>>() == expected);

    let taken_over = jobs.iter().filter(|job| number(&job["attempts"]) > 1.0).count();
    println!("{kills} kills, {taken_over} jobs taken over, {} failed", JOBS - expected.len());
    assert!(taken_over > 0, "none of {kills} kills met a running job");
}
