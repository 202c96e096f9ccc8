use serde_json::{Value, json};

use super::{assert_refused, assert_sole_fault, read, request, with};
use crate::formats::{ModelDocument, Weights};
use crate::model::Objective;

#[track_caller]
fn assert_model_fault(model: Value, place: &str, code: &str, words: &str) {
    assert_sole_fault(&read(&with(request(), "/model", model)).unwrap_err(), &format!("/model/{place}"), code, words);
}

#[test]
fn weights_are_answered_as_a_weighted_sum_that_is_valid_in_a_request() {
    let weights = json!({"makespan": "2", "setup_time": 0.5, "late_jobs": 0});
    let model = read(&with(request(), "/model/objective", weights)).unwrap().model;
    assert_eq!(model.objective, Objective { makespan: 2.0, setup_time: 0.5, ..Objective::ZERO });
    let written = json!(ModelDocument::from(&model));
    assert_eq!(written["objective"], "weighted_sum");
    assert_eq!(written["weights"], json!({"makespan": 2.0, "setup_time": 0.5}));
    assert_eq!(serde_json::from_value::<ModelDocument>(written.clone()).unwrap().objective(), model.objective);
    assert_eq!(read(&with(request(), "/model", written)).unwrap().model, model);
}

#[test]
fn weights_that_equal_a_preset_are_that_objective() {
    let model = read(&with(request(), "/model/objective", json!({"makespan": 1}))).unwrap().model;
    assert_eq!((model.objective, model.is_weighted_sum), (Objective::MAKESPAN, true));
}

#[test]
fn faulty_weights_are_refused_at_their_place() {
    assert_refused("/model/objective", json!({"makespan": 0}), "no_weight", "at least one");
    assert_refused("/model/objective", json!([1]), "wrong_type", "object of weights");
    for (key, weight, code, words) in [
        ("makespan", -1.0, "out_of_range", "from 0 to 1e9"),
        ("makespan", 1e-12, "out_of_range", "at least 1e-9"),
        ("setup_tim", 1.0, "unknown_field", "setup_time"),
        ("late_jobs", 1.0, "no_due_dates", "add `due`"),
        ("earliness", 1.0, "no_due_dates", "add `due`"),
    ] {
        assert_model_fault(json!({"objective": {key: weight}}), &format!("objective/{key}"), code, words);
    }
    assert_model_fault(json!({"objective": "weighted_sum"}), "weights", "missing_field", "late_jobs");
    assert_model_fault(json!({"weights": {"makespan": 1}}), "weights", "unused_field", "weighted_sum");
}

#[test]
fn weights_in_one_line_need_a_name_each_and_only_once() {
    assert_eq!(Weights::parse("late_jobs=1, setup_time=0.5"), Ok(json!({"late_jobs": "1", "setup_time": "0.5"})));
    assert!(Weights::parse("late_jobs=1,2").unwrap_err().contains("with its name"));
    assert!(Weights::parse("late_jobs=1,late_jobs=2").unwrap_err().contains("two weights"));
}

#[test]
fn an_option_has_its_own_cost_or_none() {
    let step = |cost| json!({"options": [{"machine": "mill", "cost": cost}, "saw"], "duration": 3});
    let read_with = |cost| read(&with(request(), "/instance/jobs/0/operations/0", step(cost)));
    let options = read_with(4.5).unwrap().instance.instance.operations[0].options.clone();
    assert_eq!(options.iter().map(|option| option.cost).collect::<Vec<_>>(), [0.0, 4.5]);
    let pointer = "/instance/jobs/0/operations/0/options/0/cost";
    assert_sole_fault(&read_with(-1.0).unwrap_err(), pointer, "out_of_range", "from 0");
}
