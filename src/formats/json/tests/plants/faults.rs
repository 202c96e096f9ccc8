//! What a plant's fields refuse, what they warn of, and what they mean where steps are skipped or under way.

use serde_json::{Value, json};

use super::solved;
use crate::formats::json::tests::{assert_sole_fault, read, with};

fn plant() -> Value {
    let days = json!({"hours": [{"start": "06:00", "end": "14:00"}]});
    json!({"solver": {"iterations": 20000}, "instance": {
        "start": "2027-03-01T06:00:00+01:00", "time_unit": "minutes", "time_zone": "Europe/Berlin",
        "machines": [{"id": "mill 1", "group": "milling"}, {"id": "mill 2", "group": "milling"}, {"id": "bench", "shifts": days}],
        "resources": [{"id": "fitter", "capacity": 2}, {"id": "guard", "shifts": {"hours": [{"start": "22:00", "end": "06:00"}]}}],
        "parts": [{"id": "housing", "operations": [{"id": "10", "machine": "milling", "per_piece": 4}]}],
        "jobs": [
            {"id": "A", "part": "housing", "quantity": 25},
            {"id": "B", "after": ["A"], "operations": [{"machine": "bench", "duration": 90, "needs": ["fitter"]}]},
        ],
    }})
}

const STEP: &str = "/instance/jobs/1/operations/0";

#[test]
fn each_fault_names_its_place_and_its_remedy() {
    let step = |key: &str| format!("{STEP}/{key}");
    let cycle = r#"job "A" operation "10", which waits for job "B", which waits for job "B" operation "1", which waits for job "A", which"#;
    let job = || "/instance/jobs/1".to_owned();
    let cases: [(String, Value, String, &str, &str); 14] = [
        ("/instance/jobs/0/after".into(), json!(["B"]), "/instance/jobs/0".into(), "cycle", cycle),
        (
            "/instance/jobs/1/after/0".into(),
            json!("C"),
            "/instance/jobs/1/after/0".into(),
            "unknown_job",
            r#"use "A" or "B""#,
        ),
        (
            step("after"),
            json!([{"job": "A", "operation": 20}]),
            step("after/0/operation"),
            "unknown_operation",
            r#"use "10""#,
        ),
        (
            step("needs/0"),
            json!({"resource": "fitter", "amount": 3}),
            step("needs/0"),
            "over_capacity",
            "raise the `capacity`",
        ),
        (step("needs"), json!(["fitter", "fitter", "fitter"]), step("needs/2"), "over_capacity", "needs 3 units"),
        (step("needs/0"), json!("fiter"), step("needs/0"), "unknown_resource", r#"did you mean "fitter""#),
        (step("needs/0"), json!("guard"), job(), "never_open", r#"machine "bench" and resource "guard""#),
        (
            STEP.into(),
            json!({"machine": "bench", "duration": 481, "pause": "never"}),
            job(),
            "fits_no_shift",
            "split the lot",
        ),
        (
            STEP.into(),
            json!({"machine": "bench", "duration": 9, "outside": true}),
            step("machine"),
            "conflicting_fields",
            "remove one",
        ),
        (step("machine"), json!("miling"), step("machine"), "unknown_machine", r#"did you mean "milling""#),
        (
            "/instance/jobs/0/part".into(),
            json!("housings"),
            "/instance/jobs/0/part".into(),
            "unknown_part",
            r#"did you mean "housing""#,
        ),
        (
            "/instance/machines/0/group".into(),
            json!("bench"),
            "/instance/machines/0/group".into(),
            "duplicate_id",
            "rename one",
        ),
        (step("transfer"), json!(0), step("transfer"), "out_of_range", "above 0"),
        (
            "/instance/machines/2/shifts/hours/0/capacity".into(),
            json!(2),
            "/instance/machines/2/shifts/hours/0/capacity".into(),
            "unused_field",
            "resource",
        ),
    ];
    for (pointer, value, place, code, words) in cases {
        assert_sole_fault(&read(&with(plant(), &pointer, value)).unwrap_err(), &place, code, words);
    }
}

#[test]
fn a_flow_shop_and_an_algorithm_name_the_field_that_they_cannot_honour() {
    let lagging = json!({"instance": {"jobs": [{"operations": [{"machine": "saw", "duration": 1}, {"machine": "mill", "duration": 1, "lag": 2}]}]}});
    let faults = read(&with(lagging.clone(), "/instance/shop", json!("flow_shop"))).unwrap_err();
    assert_sole_fault(&faults, "/instance/shop", "wrong_shop", "cannot honour `lag`");
    let faults = read(&with(lagging, "/solver", json!({"algorithm": "mip"}))).unwrap_err();
    assert_sole_fault(&faults, "/solver/algorithm", "unfit_algorithm", "cannot honour `lag`");
}

#[test]
fn what_changes_nothing_gives_a_warning() {
    let warnings = |request: &Value| read(request).unwrap().instance.instance.warnings;
    assert!(warnings(&plant()).is_empty());
    let options = json!({"duration": 9, "needs": ["guard"], "options": ["bench", "mill 1"]});
    for (pointer, value, words) in [
        ("/instance/parts/0/operations/0/lag", json!(5), "nothing comes before it"),
        ("/instance/parts/0/operations/0/transfer", json!(0.5), "the `transfer` of job \"A\""),
        ("/instance/machines/0/extra", json!([{"start": 0, "end": 9}]), "always open"),
        (STEP, options, "that option is left out"),
        (
            "/instance/state",
            json!({"now": 5, "running": [{"job": "A", "machine": "bench", "start": 0}]}),
            "not among its options",
        ),
    ] {
        let found = warnings(&with(plant(), pointer, value));
        assert!(found.len() == 1 && found[0].contains(words), "{found:?}");
    }
}

fn makespan(jobs: Value, state: Value) -> f64 {
    let instance = json!({"resources": [{"id": "crew", "capacity": 2}], "jobs": jobs, "state": state});
    solved(&read(&json!({"instance": instance, "solver": {"iterations": 20000}})).unwrap()).summary.value
}

#[test]
fn a_skipped_step_passes_on_its_lag_its_release_and_an_overlap() {
    let route = |first: Value, skipped: Value, has_last: bool| {
        let mut steps = [
            json!({"machine": "saw", "duration": 10}),
            json!({"machine": "oven", "duration": 0}),
            json!({"machine": "mill", "duration": 20, "lag": 1}),
        ];
        steps
            .iter_mut()
            .zip([first, skipped])
            .for_each(|(step, more)| step.as_object_mut().unwrap().extend(more.as_object().unwrap().clone()));
        makespan(json!([{"operations": steps[..2 + usize::from(has_last)]}]), Value::Null)
    };
    assert_eq!(route(json!({}), json!({"lag": 5}), true), 36.0);
    assert_eq!(route(json!({}), json!({"lag": 5}), false), 15.0);
    assert_eq!(route(json!({}), json!({"release": 50}), true), 71.0);
    assert_eq!(route(json!({"transfer": 0.5}), json!({}), true), 26.0);
    assert_eq!(route(json!({}), json!({"setup": 3}), false), 13.0);
}

#[test]
fn work_under_way_keeps_its_lags_its_overlaps_and_its_units() {
    let lot = |lag: f64| json!([{"id": "A", "operations": [{"machine": "saw", "duration": 100, "transfer": 0.5}, {"machine": "mill", "duration": 60, "lag": lag}]}]);
    let (saw, mill) =
        (json!({"job": "A", "operation": 1, "start": 0}), json!({"job": "A", "operation": 2, "start": 50}));
    assert_eq!(makespan(lot(0.0), json!({"now": 20, "running": [saw]})), 130.0);
    assert_eq!(makespan(lot(0.0), json!({"now": 60, "running": [saw, mill]})), 130.0);
    assert_eq!(
        makespan(lot(70.0), json!({"now": 100, "finished": [{"job": "A", "operation": 1, "start": 0, "end": 100}]})),
        200.0
    );
    assert_eq!(
        makespan(lot(0.0), json!({"now": 70, "interrupted": [{"job": "A", "operation": 1, "remaining": 10}]})),
        130.0
    );
    assert_eq!(
        makespan(lot(0.0), json!({"now": 20, "running": [saw], "machines": [{"machine": "saw", "repair": 7}]})),
        137.0
    );

    let work =
        |amount: u32| json!({"operations": [{"duration": 10, "needs": [{"resource": "crew", "amount": amount}]}]});
    assert_eq!(makespan(json!([work(1), work(2)]), json!({"now": 4, "running": [{"job": "J1", "start": 0}]})), 20.0);
}

#[test]
fn a_shift_opens_as_many_units_as_its_capacity() {
    let hours =
        json!([{"start": "06:00", "end": "14:00", "capacity": 3}, {"start": "14:00", "end": "06:00", "capacity": 1}]);
    let request = json!({"solver": {"iterations": 20000}, "instance": {
        "start": "2027-03-01T06:00:00Z", "time_unit": "hours", "time_zone": "UTC",
        "resources": [{"id": "fitter", "shifts": {"hours": hours}}],
        "jobs": vec![json!({"operations": [{"duration": 8, "needs": ["fitter"]}]}); 5],
    }});
    assert_eq!(solved(&read(&request).unwrap()).summary.value, 24.0);
}

#[test]
fn frozen_work_is_freed_with_a_warning_if_its_machine_is_down_or_its_predecessor_is_free() {
    let row = |operation: u32, machine: &str, start: u32| json!({"job": "A", "operation": operation, "machine": machine, "start": start});
    let request = json!({
        "instance": {
            "jobs": [{"id": "A", "operations": [{"options": ["saw", "laser"], "duration": 5}, {"machine": "mill", "duration": 5}]}],
            "state": {"now": 0, "machines": [{"machine": "saw", "repair": 100}]},
        },
        "replan": {"frozen_for": 50, "previous_schedule": [row(1, "saw", 0), row(2, "mill", 5)]},
        "solver": {"iterations": 20000},
    });
    let request = read(&request).unwrap();
    let warnings = &request.instance.instance.warnings;
    assert!(
        warnings[0].contains("its machine is down") && warnings[1].contains("waits for work that is free"),
        "{warnings:?}"
    );
    assert_eq!(solved(&request).summary.value, 10.0);
}
