//! The requests of `tests/faults/`, each of which is easy to get wrong.

use super::start;

/// The result for a request, which must be solved with no bug in the log.
fn result(name: &str) -> serde_json::Value {
    let output = start(&format!("solve tests/faults/{name}.json --json"), "").wait_with_output().unwrap();
    let log = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && !log.contains("bug"), "{log}");
    serde_json::from_slice::<serde_json::Value>(&output.stdout).unwrap()["result"].take()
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
