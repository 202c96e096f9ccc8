use serde_json::{Value, json};

use super::{assert_refused, assert_sole_fault, read, request, with};
use crate::formats::{EvaluationRequest, Linked, ModelDocument};
use crate::model::{Feature, Features, Objective};

const DURATION: &str = "/instance/jobs/0/operations/0/duration";
const BREAKDOWNS: &str = "/instance/machines/1/breakdowns";

fn with_interval() -> Value {
    with(request(), DURATION, json!({"min": 10, "max": 14}))
}

#[test]
fn a_faulty_distribution_names_its_field() {
    for (duration, key, code, words) in [
        (json!({"min": 5, "max": 4}), "min", "min_above_max", "job \"A\""),
        (json!({"min": 5}), "max", "missing_field", "give a number"),
        (json!({"mean": 5, "std_dev": 1}), "mean", "unused_field", "add a `distribution`"),
        (json!({"distribution": "pert", "min": 1, "mode": 9, "max": 4}), "mode", "mode_outside", "1 to 4"),
        (json!({"distribution": "gauss"}), "distribution", "unknown_distribution", "\"gauss\""),
        (json!({"distribution": "gamma", "mean": 0, "std_dev": 1}), "mean", "out_of_range", "above 0"),
        (json!({"distribution": "exponential", "mean": 2, "std_dev": 1}), "std_dev", "unused_field", "`mean`"),
        (json!({"distribution": "empirical", "values": []}), "values", "empty_list", "at least one"),
    ] {
        let faults = read(&with(request(), DURATION, duration)).unwrap_err();
        assert_sole_fault(&faults, &format!("{DURATION}/{key}"), code, words);
    }
}

#[test]
fn faulty_breakdowns_name_their_machine() {
    let faults = |breakdowns| read(&with(request(), BREAKDOWNS, breakdowns)).unwrap_err();
    let at = |key| format!("{BREAKDOWNS}/{key}");
    assert_sole_fault(&faults(json!({"mtbf": 0, "repair": 1})), &at("mtbf"), "out_of_range", "\"mill\"");
    assert_sole_fault(&faults(json!({"mtbf": 9, "repair": [1]})), &at("repair"), "ragged_list", "\"mill\"");
    assert_sole_fault(&faults(json!({"mtbf": 1e-3, "repair": 1e12})), "/instance/jobs/0", "out_of_range", "\"mill\"");
}

#[test]
fn machines_that_break_down_alike_stay_identical() {
    let are_identical = |mtbf: [u32; 2]| {
        let machine = |index: usize| json!({"id": index, "breakdowns": {"mtbf": mtbf[index], "repair": 2}});
        let instance = json!({"machines": [machine(0), machine(1)], "jobs": [{"duration": 5}]});
        let instance = read(&json!({"instance": instance})).unwrap().instance.instance;
        !Features::of(&instance, Objective::MAKESPAN).has(Feature::UnequalMachines)
    };
    assert_eq!([[50, 50], [50, 60]].map(are_identical), [true, false]);
}

#[test]
fn a_flow_shop_has_one_route_and_one_job_order() {
    let flow = with(request(), "/instance/shop", json!("flow_shop"));
    assert_sole_fault(&read(&flow).unwrap_err(), "/instance/jobs/1/operations", "differing_routes", "job \"B\"");

    let mut flow = with(flow, "/instance/jobs/1/operations", request()["instance"]["jobs"][0]["operations"].take());
    let rows = [("A", 1, "saw"), ("B", 1, "saw"), ("C", 1, "saw"), ("B", 2, "mill"), ("A", 2, "mill")];
    flow["schedule"] =
        rows.map(|(job, step, machine)| json!({"job": job, "operation": step, "machine": machine})).into();
    let faults = EvaluationRequest::read(&flow, &Linked::default()).unwrap_err();
    assert_sole_fault(&faults, "/schedule", "differing_orders", "\"mill\" takes job \"B\" before \"A\"");
}

#[test]
fn sampling_is_filled_in_where_it_is_needed_and_has_limits() {
    let sampling = |request| json!(ModelDocument::from(&read(&request).unwrap().model))["sampling"].take();
    let asking = |request, sampling| with(request, "/model/sampling", sampling);
    assert_eq!(
        sampling(asking(with_interval(), json!({"scenarios": 7}))),
        json!({"scenarios": 7, "validation": 10_000, "seed": 0})
    );
    assert_eq!(sampling(asking(request(), json!({"scenarios": 7}))), Value::Null);
    assert_refused("/model/sampling", json!(7), "wrong_type", "validation");

    let faults = read(&asking(with_interval(), json!({"scenarios": 1e9}))).unwrap_err();
    assert_sole_fault(&faults, "/model/sampling/scenarios", "out_of_range", "100000");
    let many = json!({"machines": 2, "jobs": vec![json!({"duration": {"min": 1, "max": 2}}); 100]});
    let faults = read(&json!({"instance": many, "model": {"sampling": {"validation": 1e6}}})).unwrap_err();
    assert_sole_fault(&faults, "/model/sampling/validation", "too_large", "at most 200000");
}

#[test]
fn no_guarantee_is_offered_beside_chance() {
    let guarded = || with(with_interval(), "/model/risk/measure", json!("worst_case"));
    assert!(read(&guarded()).is_ok());
    for (pointer, chance, words) in [
        (BREAKDOWNS, json!({"mtbf": 9, "repair": 1}), "\"mill\" has `breakdowns`"),
        ("/instance/jobs/2/operations/0/duration", json!({"distribution": "exponential", "mean": 1}), "job \"C\""),
    ] {
        assert_sole_fault(
            &read(&with(guarded(), pointer, chance)).unwrap_err(),
            "/model/risk/measure",
            "no_guarantee",
            words,
        );
    }
}
