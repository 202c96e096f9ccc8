use std::time::Duration;

use serde_json::{Value, json};

use super::{assert_sole_fault, places, request, with};
use crate::formats::{EvaluationRequest, Faults, Linked};
use crate::solve;

pub fn evaluation() -> Value {
    let rows = json!([
        {"job": "C", "machine": "saw"},
        {"job": "A", "operation": 1, "machine": "saw"},
        {"job": "B", "operation": 1, "machine": "mill"},
        {"job": "A", "operation": 2, "machine": "mill"},
        {"job": "B", "operation": 2, "machine": "saw"},
    ]);
    with(request(), "/schedule", rows)
}

pub fn read(request: &Value) -> Result<EvaluationRequest, Faults> {
    EvaluationRequest::read(request, &Linked::default())
}

#[test]
fn rows_become_a_plan_and_references_get_two_seconds() {
    let request = read(&evaluation()).unwrap();
    assert_eq!(request.plan.sequences, [vec![4, 0, 3], vec![2, 1]]);
    assert_eq!(request.settings.time_limit, Some(Duration::from_secs(2)));
}

#[test]
fn the_rows_of_a_result_can_be_sent_back() {
    let with_a_skip = with(evaluation(), "/instance/jobs/0/operations/0/duration", json!(0));
    let first = read(&with_a_skip).unwrap();
    let rows = solve::schedule(&first.instance.instance, &first.model, &first.plan);
    assert_eq!(read(&with(with_a_skip, "/schedule", json!(rows))).unwrap().plan, first.plan);
}

#[test]
fn faulty_rows_are_pointed_at() {
    let faults = read(&with(evaluation(), "/schedule/1/operation", json!(null))).unwrap_err();
    assert_sole_fault(&faults, "/schedule/1/operation", "missing_field", "job \"A\"");
    let faults = read(&with(evaluation(), "/schedule/1/machine", json!("mill"))).unwrap_err();
    assert_sole_fault(&faults, "/schedule/1/machine", "wrong_machine", "\"saw\"");
    let faults = read(&with(evaluation(), "/schedule/0/job", json!("Z"))).unwrap_err();
    assert_eq!(places(&faults), [("/schedule/0/job", "unknown_job"), ("/schedule", "missing_operation")]);
}

#[test]
fn a_deadlock_is_named() {
    let mut request = evaluation();
    request["schedule"].as_array_mut().unwrap().reverse();
    assert_sole_fault(&read(&request).unwrap_err(), "/schedule", "deadlock", "waits for job");
}

#[test]
fn a_frontier_cannot_be_evaluated() {
    let faults = read(&with(evaluation(), "/model/risk/measure", json!("threshold_frontier"))).unwrap_err();
    assert_sole_fault(&faults, "/model/risk/measure", "unfit_measure", "`threshold_penalty`");
}
