//! The requests of `tests/faults/`, each of which is easy to get wrong.

use serde_json::{Value, json};

use super::{assert_says, run, start};

pub fn request(name: &str) -> Value {
    let path = format!("{}/tests/faults/{name}.json", env!("CARGO_MANIFEST_DIR"));
    serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap()
}

/// The result for a request, which must be solved with no bug in the log, and its warnings.
pub fn solved(request: &Value) -> (Value, String) {
    let output = start("solve - --json", &request.to_string()).wait_with_output().unwrap();
    let log = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && !log.contains("bug"), "{log}");
    let mut job: Value = serde_json::from_slice(&output.stdout).unwrap();
    let warnings = job["warnings"].as_array().unwrap().iter().filter_map(Value::as_str).collect::<Vec<_>>().join("\n");
    (job["result"].take(), warnings)
}

pub fn result(name: &str) -> Value {
    solved(&request(name)).0
}

#[test]
fn no_work_overtakes_a_running_operation() {
    assert_eq!(result("overtaken")["value"], 5.0);
}

#[test]
fn a_plan_with_time_to_spare_still_ends_early_and_changes_over_once() {
    let result = result("slack-plan");
    let parts = &result["cost_parts"];
    assert_eq!([&result["value"], &parts["setup_time"], &parts["makespan"]], [0.0, 60.0, 120.0]);
}

#[test]
fn of_two_plans_with_one_makespan_the_one_that_keeps_its_due_dates_wins() {
    let result = result("due-ignored");
    assert_eq!([&result["value"], &result["cost_parts"]["late_jobs"]], [11.0, 0.0]);
}

#[test]
fn only_the_weight_earliness_holds_work_back_in_place_of_changing_over() {
    let mut request = request("early");
    assert_eq!(solved(&request).0["cost_parts"]["setup_time"], 60.0);
    request["model"]["objective"] = json!({"earliness": 1, "weighted_tardiness": 1});
    request["solver"] = json!({"iterations": 50000});
    let (result, _) = solved(&request);
    assert_eq!([&result["value"], &result["cost_parts"]["setup_time"]], [44.0, 20.0]);
}

#[test]
fn a_machine_keeps_the_family_of_a_job_that_was_dropped() {
    let mut request = request("dropped-job");
    request["instance"]["state"]["machines"] = json!([{"machine": "booth", "family": "black"}]);
    assert_eq!(solved(&request).0["value"], 200.0);
}

#[test]
fn a_setup_that_is_nearly_done_does_not_start_again() {
    let mut request = request("replan-setup");
    assert_says(&solved(&request).1, &["starts before `now`", "`setup_remaining`"]);
    request["instance"]["state"]["machines"] = json!([{"machine": "booth", "family": "white", "setup_remaining": 1}]);
    let (result, warnings) = solved(&request);
    assert_eq!((&result["value"], &*warnings), (&json!(0.0), ""));
}

#[test]
fn a_pin_keeps_a_time_only_with_at() {
    let mut request = request("pin-time");
    assert_says(&solved(&request).1, &["witnessed test", "`at`"]);
    request["instance"]["state"]["pinned"][0]["at"] = json!(20);
    let row = &solved(&request).0["schedule"][1];
    assert_eq!([&row["start"], &row["end"]], [20.0, 23.0]);
    request["instance"]["jobs"][1]["release"] = json!(25);
    assert_says(&solved(&request).1, &["pinned `at` 20, but starts late at 25"]);
}

#[test]
fn a_timestamp_that_contradicts_its_time_gives_a_warning() {
    assert_says(&solved(&request("end-at")).1, &["`end_at` stands for the time 150, but `end` is 60"]);
}

#[test]
fn a_changeover_that_is_lost_gives_a_warning() {
    assert_says(&solved(&request("family-spelling")).1, &[r#""Black" and "black""#, r#""White" and "white""#]);
    let (result, warnings) = solved(&request("no-family"));
    assert_eq!(result["value"], 21.0);
    assert_says(&warnings, &[r#"job "sample" operation "1" has no `family`"#]);
}

#[test]
fn people_see_the_wall_clock_after_it_has_changed() {
    let folder = tempfile::tempdir().unwrap();
    let [table, report] = ["plan.csv", "plan.html"].map(|name| folder.path().join(name).display().to_string());
    let summary = run(&format!("solve tests/faults/wall-clock.json --out {table} --report {report}"), "");
    let [table, report] = [table, report].map(|path| std::fs::read_to_string(path).unwrap());
    assert_says(&summary, &["2027-03-29 14:00", "Europe/Berlin"]);
    assert_says(&table, &["2027-03-29T06:00:00+02:00", "Europe/Berlin"]);
    assert_says(&report, &["2027-03-29 06:00 to 2027-03-29 14:00", "Europe/Berlin"]);
    assert_eq!(result("wall-clock")["schedule"][1]["start_at"], "2027-03-29T05:00:00+01:00");
}

#[test]
fn what_remains_of_running_work_is_working_time() {
    let mut request = request("guide-remaining");
    assert_says(&solved(&request).1, &["`remaining` is 1280", "only 320"]);
    request["instance"]["state"]["running"][0]["remaining"].take();
    assert_eq!(solved(&request).0["value"], 1560.0);
}
