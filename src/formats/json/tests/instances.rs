use serde_json::{Value, json};

use super::{assert_refused, assert_sole_fault, places, read, request, with};
use crate::formats::{InstanceFile, InstanceSummary, LIMITS, parse_json};
use crate::model::{Duration, Feature, Features, Objective, Shop};

const STEP: &str = "/instance/jobs/0/operations/1";

fn id_of(text: &str) -> uuid::Uuid {
    InstanceFile::read(&parse_json(text.as_bytes()).unwrap()).unwrap().id()
}

#[track_caller]
fn assert_instance_fault(instance: Value, pointer: &str, code: &str, words: &str) {
    assert_sole_fault(&InstanceFile::read(&instance).unwrap_err(), pointer, code, words);
}

#[test]
fn ids_machines_and_the_shop_have_defaults() {
    let route = json!([{"machine": 7, "duration": "2.5"}, {"machine": "7", "duration": 0, "id": null}]);
    let file = InstanceFile::read(&json!({"jobs": [{"operations": route, "due": null, "family": null}]})).unwrap();
    assert_eq!(file.summary(), InstanceSummary { jobs: 1, machines: 1, operations: 2, scenarios: 1 });
    let instance = file.instance;
    assert_eq!((instance.shop, &*instance.jobs[0].id, &*instance.machines[0].id), (Shop::Job, "J1", "7"));
    assert_eq!((&*instance.jobs[0].skipped[0].id, &instance.durations[..]), ("2", &[Duration::Known(2.5)][..]));
}

#[test]
fn plain_durations_make_a_parallel_shop() {
    let jobs = json!([{"duration": [5, 6]}, {"operations": [{"duration": 1}]}]);
    let instance = InstanceFile::read(&json!({"machines": 3, "jobs": jobs})).unwrap().instance;
    assert!(!Features::of(&instance, Objective::MAKESPAN).has(Feature::UnequalMachines));
    assert_eq!((&*instance.machines[2].id, instance.scenarios[1].probability), ("M3", 0.5));
}

#[test]
fn there_must_be_work() {
    assert_refused("/instance/jobs", json!([]), "empty_list", "add at least one job");
    assert_refused("/instance/jobs", json!(null), "missing_field", "add a list");
    assert_refused("/instance/jobs/1/operations", json!([]), "empty_list", "job \"B\"");
    assert_refused("/instance/jobs/1/operations", json!(null), "missing_field", "job \"B\"");
    assert_refused(&format!("{STEP}/duration"), json!(null), "missing_field", "job \"A\" operation \"2\"");
}

#[test]
fn ids_are_unique_and_printable() {
    assert_refused("/instance/jobs/1/id", json!("A"), "duplicate_id", "jobs 1 and 2");
    assert_refused(&format!("{STEP}/id"), json!(1), "duplicate_id", "job \"A\"");
    assert_refused("/instance/scenarios/1/id", json!("usual"), "duplicate_id", "\"usual\"");
    assert_instance_fault(json!({"machines": [1, "1"], "jobs": [{"duration": 1}]}), "/machines/1", "duplicate_id", "1");
    assert_refused("/instance/jobs/1/id", json!("B\0"), "control_character", "\"B\\0\"");
    assert_refused("/instance/jobs/1/id", json!(" "), "empty_id", "visible");
    assert_refused("/instance/jobs/1/id", json!("x".repeat(201)), "too_long", "200");
    assert_refused("/instance/jobs/1/id", json!(1.5), "wrong_type", "integer");
}

#[test]
fn a_slip_gets_the_nearest_name() {
    assert_refused(&format!("{STEP}/machine"), json!("Mil"), "unknown_machine", "did you mean \"mill\"?");
    assert_refused(&format!("{STEP}/machine"), json!("oven"), "unknown_machine", "use \"saw\" or \"mill\"");
    assert_refused("/instance/jobs/0/wieght", json!(2), "unknown_field", "did you mean \"weight\"?");
    assert_refused("/instance/jobs/0/due_date", json!(2), "unknown_field", "did you mean \"due\"?");
    assert_refused("/instance/shop", json!("jobshop"), "unknown_shop", "did you mean \"job_shop\"?");
}

#[test]
fn the_odd_list_out_is_the_ragged_one() {
    let jobs = json!([{"duration": [1]}, {"duration": [1, 2]}, {"duration": [3, 4]}]);
    assert_instance_fault(json!({"machines": 2, "jobs": jobs}), "/jobs/0/duration", "ragged_list", "scenarios is 2");
    assert_refused(&format!("{STEP}/duration"), json!([1, 2, 3]), "ragged_list", "length of 3");
}

#[test]
fn negative_and_absurd_numbers_are_refused() {
    assert_refused(&format!("{STEP}/duration/1"), json!(-1), "out_of_range", "entry 2 of `duration` is -1");
    assert_refused(&format!("{STEP}/duration"), json!(1.1e12), "out_of_range", "0 to 1e12");
    assert_refused("/instance/jobs/0/weight", json!(2e9), "out_of_range", "0 to 1e9");
    assert_refused("/instance/jobs/0/release", json!(-0.5), "out_of_range", "job \"A\"");
    for text in ["NaN", "inf", "1e999", "1,5", ""] {
        assert_refused("/instance/jobs/0/due", json!(text), "wrong_type", "use a number");
    }
}

#[test]
fn probabilities_are_positive_and_sum_to_one_within_rounding() {
    assert_refused("/instance/scenarios/0/probability", json!(0), "out_of_range", "scenario \"usual\"");
    assert_refused("/instance/scenarios/0/probability", json!(null), "missing_field", "or for none");
    assert_refused(
        "/instance/scenarios",
        json!([{"probability": 0.7}, {"probability": 0.2}]),
        "probability_sum",
        "0.9;",
    );
    let thirds = json!({"machines": 1, "scenarios": vec![json!({"probability": 0.33}); 3], "jobs": [{"duration": 1}]});
    assert!((InstanceFile::read(&thirds).unwrap().instance.scenarios[0].probability - 1.0 / 3.0).abs() < 1e-15);
}

#[test]
fn jobs_must_fit_their_shop() {
    let parallel = |job| json!({"shop": "parallel", "machines": 2, "jobs": [job]});
    let two_steps = json!({"operations": [{"duration": 1}, {"duration": 1}]});
    assert_instance_fault(parallel(two_steps), "/jobs/0/operations", "wrong_shop", "one operation");
    assert_instance_fault(json!({"jobs": [{"duration": 1}]}), "/machines", "missing_field", "parallel");
    assert_instance_fault(
        json!({"shop": "job_shop", "jobs": [{"duration": 1}]}),
        "/jobs/0/duration",
        "wrong_shop",
        "J1",
    );
    assert_refused("/instance/jobs/0/duration", json!(1), "conflicting_fields", "remove one");
}

#[test]
fn deterioration_that_could_overflow_is_refused() {
    let instance = json!({"machines": 2, "jobs": vec![json!({"duration": 1, "deterioration": 9}); 101]});
    assert_instance_fault(instance, "/jobs/100/deterioration", "overflow", "10^101");
}

#[test]
fn sizes_over_a_limit_are_refused() {
    let shop = |machines: u64, jobs, scenarios| {
        json!({
            "machines": machines, "jobs": vec![json!({"duration": 1}); jobs], "scenarios": vec![json!({}); scenarios],
        })
    };
    assert_instance_fault(shop(u64::MAX, 1, 1), "/machines", "out_of_range", "1 to 10000");
    assert_instance_fault(shop(1, LIMITS.operations + 1, 1), "/jobs", "too_large", "100001 jobs");
    assert_instance_fault(shop(1, 1, LIMITS.scenarios + 1), "/scenarios", "too_large", "10001 scenarios");
    assert_instance_fault(shop(1, 3_000, 10_000), "/jobs", "too_large", "operation and scenario");
    assert_instance_fault(shop(3_000, 1, 10_000), "/jobs", "too_large", "machine and scenario");
    assert_instance_fault(shop(10_000, 1_000, 1), "/jobs", "too_large", "job and machine");
    assert_eq!(LIMITS.excess(Shop::Job, 6_057, 100, 1_000), None);
}

#[test]
fn every_fault_is_reported_at_once_and_a_flood_is_counted() {
    let faulty =
        with(with(request(), &format!("{STEP}/machine"), json!("oven")), &format!("{STEP}/duration"), json!(-1));
    let mut faulty = with(with(faulty, "/model/objective", json!("weighted_tardiness")), "/solver/seed", json!(-1));
    faulty["a/b~"] = json!(1);
    let faults = read(&faulty).unwrap_err();
    let codes = ["unknown_field", "unknown_machine", "out_of_range", "no_due_dates", "out_of_range"];
    assert!(places(&faults).iter().map(|place| place.1).eq(codes), "{faults}");
    assert_eq!(faults.0[0].pointer, "/a~1b~0");

    let flood = InstanceFile::read(&json!({"machines": 1, "jobs": vec![json!({"duration": -1}); 130]})).unwrap_err();
    assert_eq!(flood.0.len(), LIMITS.faults + 1);
    assert!(flood.0[LIMITS.faults].detail.starts_with("and 30 more"));
}

#[test]
fn the_id_follows_the_content_and_not_its_spelling() {
    let plain = r#"{"machines":2,"jobs":[{"id":"1","duration":[10,0],"meta":{"a":1,"b":null}}]}"#;
    let respelt = r#"{"jobs": [{"meta": {"b": null, "a": 1.0}, "duration": ["1e1", -0.0], "id": 1, "due": null}],
                      "name": null, "machines": "2"}"#;
    assert_eq!(id_of(plain), id_of(respelt));
    for (old, new) in [("10,0", "0,10"), ("\"1\"", "\"01\""), ("\"a\":1", "\"a\":\"1\""), (",\"b\":null", "")] {
        assert_ne!(id_of(plain), id_of(&plain.replace(old, new)), "{new}");
    }
    // Stored instances are found by their id, so it must hold across versions.
    assert_eq!(id_of(plain).to_string(), "dac7e6b9-00b3-8457-b4ed-3086662f520c");
}
