//! `explain` and `compare`, and the gaps in a `state` that are forgiven.

use serde_json::{Value, json};
use tempfile::TempDir;

use super::{assert_fails, assert_says, run, run_json};

/// B's 135 minutes: 30 behind A, 10 of setup, 20 + 15 of work, 10 on the road and a break of 50.
fn shop() -> Value {
    json!({
        "time_unit": "minutes",
        "machines": [{"id": "saw", "setups": {"default": 10}}, {"id": "mill", "unavailable": [{"start": 75, "end": 125}]}],
        "jobs": [
            {"id": "A", "family": "oak", "due": 30, "weight": 9, "operations": [{"machine": "saw", "duration": 30}]},
            {"id": "B", "family": "ash", "due": 90, "operations": [{"machine": "saw", "duration": 20}, {"machine": "mill", "lag": 10, "duration": 15}]},
        ],
    })
}

/// The path of a file with its job.
fn solved(folder: &TempDir, name: &str, shop: &Value) -> String {
    let path = folder.path().join(name);
    std::fs::write(&path, run("solve - --objective weighted_tardiness --json", &shop.to_string())).unwrap();
    path.display().to_string()
}

#[test]
fn a_delay_is_explained_part_by_part() {
    let (folder, shop) = (TempDir::new().unwrap(), shop());
    let (command, shop) = (format!("explain - {}", solved(&folder, "a", &shop)), shop.to_string());
    let parts = json!({"work": 35.0, "setup": 10.0, "queue": 30.0, "closed": 50.0, "resource": 0.0, "lag": 10.0, "predecessor": 0.0});
    assert_eq!(run_json(&format!("{command} --job B --json"), &shop)["parts"], parts);
    assert_says(&run(&format!("{command} --job B"), &shop), &["take 135 minutes", "Closed time", "37%", "saw"]);
    assert_fails(&format!("{command} --job Z"), &shop, &["no job \"Z\""]);
}

#[test]
fn two_results_are_compared_order_by_order() {
    let (folder, mut urgent) = (TempDir::new().unwrap(), shop());
    urgent["jobs"][1]["weight"] = json!(100);
    let command = format!("compare {} {}", solved(&folder, "a", &shop()), solved(&folder, "b", &urgent));
    let comparison = run_json(&format!("{command} --json"), "");
    assert_eq!([&comparison["jobs"][0]["shift"], &comparison["jobs"][1]["shift"]], [30.0, -90.0]);
    assert_says(
        &run(&command, ""),
        &["1 promise is later and 1 earlier, and 1 operation moved", "+30", "weighted tardiness"],
    );
    assert_fails("compare - Cargo.toml", "{}", &["holds no result"]);
}

#[test]
fn a_state_may_have_the_gaps_of_real_bookings() {
    let row = |job: &str, operation: u32, start: Value| json!({"job": job, "operation": operation, "start": start});
    let request = |running: Value| {
        let mut shop = shop();
        (shop["start"], shop["state"]) = (json!("2027-03-01T06:00:00Z"), json!({"now": 20, "running": running}));
        shop.to_string()
    };
    for (running, ends, warning) in [
        (json!([row("A", 1, json!("2027-03-01T06:20:06Z"))]), [50.0, 140.0], "a little after `now`"),
        (json!([row("A", 1, json!("2027-03-01T05:00:00Z"))]), [30.0, 135.0], "before the instance's `start`"),
        (json!([row("B", 2, json!(15))]), [60.0, 30.0], "counts as finished"),
        (json!([row("B", 1, json!(0)), row("B", 2, json!(15))]), [60.0, 30.0], "counts as finished"),
        (json!([row("A", 1, json!(0)), row("B", 1, json!(12))]), [60.0, 57.0], "goes back into the queue"),
    ] {
        let job = run_json("solve - --objective weighted_tardiness --json", &request(running));
        assert_eq!([0, 1].map(|index| job["result"]["jobs"][index]["expected_completion"].clone()), ends);
        assert_says(&job["warnings"].to_string(), &[warning]);
    }
    assert_fails("solve -", &request(json!([row("A", 1, json!(80))])), &["not after `now`"]);
    assert_fails("solve -", &request(json!([row("A", 1, json!(5)), row("B", 1, json!(5))])), &["finish or remove one"]);
}

#[test]
fn an_absent_operator_a_repair_and_a_lag_under_way_are_told_apart() {
    let part = |plant: Value, lag: u32, state: Value, name: &str| {
        let (folder, mut shop) = (TempDir::new().unwrap(), plant);
        let steps =
            json!([{"machine": "M", "duration": 10}, {"machine": "M", "duration": 10, "lag": lag, "needs": ["ann"]}]);
        (shop["jobs"], shop["state"]) = (json!([{"id": "A", "due": 0, "operations": steps}]), state);
        (shop["state"]["now"], shop["state"]["finished"]) =
            (json!(20), json!([{"job": "A", "operation": 1, "start": 0, "end": 10}]));
        run_json(&format!("explain - {} --job A --json", solved(&folder, "a", &shop)), &shop.to_string())["parts"][name]
            .clone()
    };
    let there = || json!({"resources": ["ann"]});
    assert_eq!(
        part(json!({"resources": [{"id": "ann", "unavailable": [{"start": 0, "end": 100}]}]}), 0, json!({}), "closed"),
        80.0
    );
    assert_eq!(part(there(), 0, json!({"machines": [{"machine": "M", "repair": 100}]}), "queue"), 100.0);
    assert_eq!(part(there(), 50, json!({}), "lag"), 40.0);
}
