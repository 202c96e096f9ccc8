use std::time::Duration;

use serde_json::{Value, json};

use super::{assert_refused, assert_sole_fault, read, request, with};
use crate::formats::{Linked, Links, ModelDocument, OBJECTIVES, SolveRequest};
use crate::model::{Objective, Plan};
use crate::solve;

const STORED: &str = "0192a7c0-0000-7000-8000-000000000001";

#[track_caller]
fn assert_risk_fault(risk: Value, key: &str, code: &str, words: &str) {
    let faults = read(&with(request(), "/model/risk", risk)).unwrap_err();
    assert_sole_fault(&faults, &format!("/model/risk/{key}"), code, words);
}

#[test]
fn every_model_is_written_as_it_was_read() {
    let risks = json!([
        {"measure": "expected"},
        {"measure": "worst_case"},
        {"measure": "max_regret"},
        {"measure": "mean_variance", "alpha": 0.5},
        {"measure": "mean_std", "gamma": 0.25},
        {"measure": "bad_scenario_set", "alpha": 0.5, "threshold_ratio": 1.1},
        {"measure": "threshold_penalty", "threshold": 25.5},
        {"measure": "threshold_frontier", "step": 0.02},
        {"measure": "cvar", "level": 0.9},
        {"measure": "miss_probability", "threshold_ratio": 1.5},
    ]);
    assert_eq!(json!(Objective::PRESETS.map(crate::formats::ObjectiveName::of)), json!(OBJECTIVES));
    for (risk, objective) in risks.as_array().unwrap().iter().zip(OBJECTIVES.iter().cycle()) {
        let model = json!({"objective": objective, "risk": risk});
        let request = with(with(request(), "/instance/jobs/0/due", json!(40)), "/model", model.clone());
        assert_eq!(json!(ModelDocument::from(&read(&request).unwrap().model)), model);
    }
}

#[test]
fn a_measure_takes_its_own_fields_within_their_ranges() {
    assert_risk_fault(json!({"measure": "worstcase"}), "measure", "unknown_measure", "\"worst_case\"");
    assert_risk_fault(json!({"measure": "mean_variance"}), "alpha", "missing_field", "0 to 1");
    assert_risk_fault(json!({"measure": "mean_std", "gamma": 1.5}), "gamma", "out_of_range", "0 to 1");
    assert_risk_fault(json!({"measure": "cvar", "level": 1}), "level", "out_of_range", "below 1");
    assert_risk_fault(json!({"measure": "threshold_frontier", "step": 0}), "step", "out_of_range", "0.0001");
    assert_risk_fault(json!({"measure": "threshold_penalty"}), "threshold", "missing_field", "threshold_ratio");
    assert_risk_fault(json!({"threshold": 25}), "threshold", "unused_field", "\"threshold_penalty\"");
    let both = json!({"measure": "miss_probability", "threshold": 1, "threshold_ratio": 1});
    assert_risk_fault(both, "threshold_ratio", "conflicting_fields", "remove one");
}

#[test]
fn a_due_date_objective_needs_a_due_date() {
    assert_refused("/model/objective", json!("earliness_tardiness"), "no_due_dates", "add `due`");
}

#[test]
fn iterations_replace_the_default_time_limit_but_not_a_given_one() {
    let limit = |solver| read(&with(request(), "/solver", solver)).unwrap().settings.time_limit;
    assert_eq!(limit(json!(null)), Some(Duration::from_secs(10)));
    assert_eq!(limit(json!({"iterations": 1e3})), None);
    assert_eq!(limit(json!({"iterations": 5, "time_limit_seconds": "0.5"})), Some(Duration::from_millis(500)));
}

#[test]
fn solver_settings_are_checked() {
    assert_refused("/solver/algorithm", json!("atuo"), "unknown_algorithm", "\"auto\"");
    assert_refused("/solver/time_limit_seconds", json!(0), "out_of_range", "above 0");
    assert_refused("/solver/time_limit_seconds", json!(1e300), "out_of_range", "86400");
    assert_refused("/solver/threads", json!(100_000), "out_of_range", "1 to 256");
    assert_refused("/solver/iterations", json!(2.5), "wrong_type", "whole number");
    let faults = read(&with(request(), "/solver/parameters", json!({"heat": 1}))).unwrap_err();
    assert_sole_fault(&faults, "/solver/parameters/heat", "unknown_parameter", "\"auto\"");
    assert_eq!(read(&with(request(), "/solver/seed", json!(u64::MAX.to_string()))).unwrap().settings.seed, u64::MAX);
}

#[test]
fn meta_comes_back_unread() {
    let meta = json!({"jobs": null, "duration": "07", "nested": [{"\u{0}": 1.5}]});
    let sent = with(with(request(), "/meta", meta.clone()), "/instance/jobs/0/meta", meta.clone());
    let request = read(&sent).unwrap();
    assert_eq!((request.meta, request.instance.document), (Some(meta), sent["instance"].to_string()));
}

#[test]
fn an_instance_is_inline_or_stored() {
    let by_id = json!({"instance_id": STORED});
    assert_eq!(Links::of(&by_id).instance_id.unwrap().to_string(), STORED);
    assert_sole_fault(&read(&by_id).unwrap_err(), "/instance_id", "unknown_instance", STORED);
    let linked = Linked { instance: Some(request()["instance"].take()), ..Linked::default() };
    assert_eq!(SolveRequest::read(&by_id, &linked).unwrap().instance.id(), read(&request()).unwrap().instance.id());
    assert_sole_fault(&read(&json!({"instance_id": 7})).unwrap_err(), "/instance_id", "wrong_type", "UUID");
    assert_sole_fault(&read(&json!([])).unwrap_err(), "", "wrong_type", "object");
    assert_refused("/instance", json!(null), "missing_field", "instance_id");
    assert_refused("/instance_id", json!(STORED), "conflicting_fields", "remove one");
}

#[test]
fn a_start_must_be_a_stored_plan_for_this_instance() {
    assert_refused("/solver/start_from", json!(STORED), "unknown_result", STORED);
    let SolveRequest { instance, model, .. } = read(&request()).unwrap();
    let plan = Plan::new(vec![vec![4, 0, 3], vec![2, 1]]);
    let linked = Linked { start_from: Some(solve::schedule(&instance.instance, &model, &plan)), ..Linked::default() };
    let warm = with(request(), "/solver/start_from", json!(STORED));
    assert_eq!(SolveRequest::read(&warm, &linked).unwrap().settings.start_from, Some(plan));
    let faults = SolveRequest::read(&with(warm, "/instance/jobs/2/id", json!("D")), &linked).unwrap_err();
    assert_sole_fault(&faults, "/solver/start_from", "unfit_result", "no job \"C\"");
}
