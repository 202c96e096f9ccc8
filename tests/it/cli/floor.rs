//! The cases on which schedulers tend to break.

use serde_json::{Value, json};

use super::{assert_fails, run_json};

fn result(request: Value) -> Value {
    run_json("solve - --json", &request.to_string())["result"].take()
}

/// One field of each schedule row.
fn column(result: &Value, field: &str) -> Value {
    result["schedule"].as_array().unwrap().iter().map(|row| row[field].clone()).collect()
}

fn job(id: &str, steps: &[(&str, f64)]) -> Value {
    let steps = steps.iter().map(|(machine, duration)| json!({"machine": machine, "duration": duration}));
    json!({"id": id, "operations": steps.collect::<Value>()})
}

fn daily(id: &str, start: &str, end: &str) -> Value {
    json!({"id": id, "shifts": {"time_zone": "Europe/Berlin", "hours": [{"start": start, "end": end}]}})
}

/// From midnight before a Monday in winter.
fn dated(unit: &str, machines: Value, jobs: Value) -> Value {
    json!({"start": "2027-03-01T00:00:00+01:00", "time_unit": unit, "machines": machines, "jobs": jobs})
}

#[test]
fn an_unused_machine_with_setups_changes_nothing() {
    let found = result(
        json!({"machines": ["saw", {"id": "spare", "setups": {"default": 9}}], "jobs": [job("A", &[("saw", 2.0)])]}),
    );
    assert_eq!((&found["value"], &found["optimal"]), (&json!(2.0), &json!(true)));
    let advice = |id, share| json!({"id": id, "utilisation": share, "bottleneck_probability": share});
    assert_eq!(found["machines"], json!([advice("saw", 1.0), advice("spare", 0.0)]));
}

#[test]
fn a_setup_starts_before_its_job_arrives_and_pauses_in_a_break() {
    let paint = json!({"id": "paint", "setups": {"default": 4}, "unavailable": [{"start": 3, "end": 5}]});
    let job = |family, release| {
        json!({
            "family": family, "release": release, "operations": [{"machine": "paint", "duration": 2}],
        })
    };
    let found = result(json!({"machines": [paint], "jobs": [job("red", 0), job("white", 7)]}));
    assert_eq!(
        [column(&found, "setup"), column(&found, "setup_start"), column(&found, "start")],
        [json!([0.0, 4.0]), json!([null, 2.0]), json!([0.0, 8.0])]
    );
}

#[test]
fn an_always_open_calendar_is_no_calendar() {
    for (start, end) in [("00:00", "24:00"), ("06:00", "06:00")] {
        let instance = dated("hours", json!([daily("saw", start, end)]), json!([job("A", &[("saw", 100_000.0)])]));
        assert_eq!(result(json!({"instance": instance, "solver": {"algorithm": "mip"}}))["value"], 100_000.0);
    }
}

#[test]
fn overlapping_windows_close_a_machine_once() {
    let windows = [(4, 8), (2, 5), (5, 6), (8, 9), (11, 20)].map(|(start, end)| json!({"start": start, "end": end}));
    assert_eq!(
        result(json!({
            "machines": [{"id": "saw", "unavailable": windows}], "jobs": [job("A", &[("saw", 4.0)])],
        }))["value"],
        11.0
    );
}

#[test]
fn an_operation_longer_than_a_shift_resumes_each_morning() {
    let found = result(dated("hours", json!([daily("saw", "06:00", "14:00")]), json!([job("A", &[("saw", 20.0)])])));
    assert_eq!(
        [column(&found, "start_at"), column(&found, "end_at")],
        [json!(["2027-03-01T06:00:00+01:00"]), json!(["2027-03-03T10:00:00+01:00"])]
    );
}

#[test]
fn a_job_passes_between_machines_whose_shifts_never_overlap_in_half_hours() {
    let machines = json!([daily("day", "06:00", "14:00"), daily("night", "22:00", "04:00")]);
    let found = result(dated("hours", machines, json!([job("A", &[("day", 0.5), ("night", 2.5), ("day", 7.5)])])));
    assert_eq!([column(&found, "start"), column(&found, "end")], [json!([6.0, 30.0, 22.0]), json!([6.5, 37.5, 24.5])]);
}

#[test]
fn shifts_follow_daylight_saving() {
    // The clocks go forward in the night to 28 March, so that shift has seven hours.
    let mut work = job("A", &[("night", 8.0)]);
    work["release"] = json!("2027-03-27T12:00:00+01:00");
    let found = result(dated("hours", json!([daily("night", "22:00", "06:00")]), json!([work])));
    let end: jiff::Timestamp = found["schedule"][0]["end_at"].as_str().unwrap().parse().unwrap();
    assert_eq!(end, "2027-03-28T23:00:00+02:00".parse().unwrap());
}

#[test]
fn a_year_in_seconds_is_exact_to_the_second() {
    let jobs: Value =
        (0..73).map(|id| job(&id.to_string(), &[("saw", 5.0 * 8.0 * 3600.0 - f64::from(id == 0))])).collect();
    let instance = dated("seconds", json!([daily("saw", "06:00", "14:00")]), jobs);
    let found = result(json!({"instance": instance, "solver": {"iterations": 2000}}));
    assert_eq!(
        (&found["schedule"][72]["end_at"], &found["optimal"]),
        (&json!("2028-02-28T13:59:59+01:00"), &json!(true))
    );
}

#[test]
fn a_machine_that_is_never_open_is_refused_by_name() {
    let closed = json!({"id": "saw", "shifts": {"time_zone": "UTC", "hours": []}});
    for machine in [closed, json!({"id": "saw", "unavailable": [{"start": 0, "end": 1e12}]})] {
        assert_fails(
            "solve -",
            &dated("hours", json!([machine]), json!([job("A", &[("saw", 1.0)])])).to_string(),
            &["machine \"saw\"", "never open"],
        );
    }
}

/// A and B go from the saw to the mill.
fn in_state(state: Value) -> Value {
    json!({
        "jobs": [job("A", &[("saw", 4.0), ("mill", 9.0)]), job("B", &[("saw", 6.0), ("mill", 1.0), ("saw", 1.0)])],
        "state": state,
    })
}

#[test]
fn a_state_that_cannot_be_is_refused_by_name() {
    let row = |job, operation| json!({"job": job, "operation": operation, "start": 0, "end": 1});
    for (state, phrases) in [
        (
            json!({"now": 0, "pinned": [row("B", 3), row("B", 1)]}),
            ["job \"B\" operation \"3\" is held ahead of job \"B\" operation \"1\"", "routes"],
        ),
        (
            json!({"now": 0, "pinned": [{"job": "A", "operation": 1, "machine": "mill"}]}),
            ["job \"A\" operation \"1\"", "cannot run on \"mill\""],
        ),
        (json!({"now": 2, "running": [row("A", 1), row("B", 1)]}), ["/state/running/1", "and so does job \"A\""]),
        (json!({"now": 0.5, "finished": [row("A", 1)]}), ["/state/finished/0/end", "not after `now`"]),
        (json!({"now": "2027-03-01T10:40:00Z"}), ["/state/now", "`start` and a `time_unit`"]),
    ] {
        assert_fails("solve -", &in_state(state).to_string(), &phrases);
    }
}

#[test]
fn a_replan_keeps_the_past_and_says_what_moved() {
    let state = json!({
        "now": 10,
        "finished": [{"job": "A", "operation": 1, "start": 0, "end": 5}],
        "running": [{"job": "B", "operation": 1, "start": 5}],
    });
    let previous = [("A", 1, "saw"), ("B", 1, "saw"), ("B", 3, "saw"), ("B", 2, "mill"), ("A", 2, "mill")];
    let previous =
        previous.map(|(job, operation, machine)| json!({"job": job, "operation": operation, "machine": machine}));
    let replan = |weight: f64| {
        result(json!({
            "instance": in_state(state.clone()), "replan": {"previous_schedule": previous, "change_weight": weight},
        }))
    };
    let kept = replan(1.0);
    assert_eq!(column(&kept, "status"), json!(["finished", "running", null, null, null]));
    assert_eq!(
        [column(&kept, "start"), column(&kept, "end")],
        [json!([0.0, 5.0, 12.0, 11.0, 12.0]), json!([5.0, 11.0, 13.0, 12.0, 21.0])]
    );
    assert_eq!(kept["changes"], json!({"cost": 0.0, "moved": []}));

    let mut hasty = in_state(state.clone());
    hasty["jobs"][1]["operations"].as_array_mut().unwrap().pop();
    let moved = result(json!({"instance": hasty, "replan": {"previous_schedule": previous, "change_weight": 0.25}}));
    assert_eq!(
        (&moved["value"], &moved["changes"]["cost"], &moved["changes"]["moved"][0]["machine"]),
        (&json!(20.25), &json!(0.25), &json!("mill"))
    );
}

#[test]
fn a_parallel_shop_takes_restricted_and_unrelated_machines() {
    let fast_on_right = json!({"options": ["left", {"machine": "right", "duration": 2}], "duration": 9});
    let jobs = json!([{"operations": [fast_on_right]}, {"operations": [{"machine": "right", "duration": 3}]}]);
    assert_eq!(result(json!({"shop": "parallel", "jobs": jobs}))["value"], 5.0);
}

#[test]
fn an_algorithm_that_cannot_honour_a_field_names_it() {
    let pinned = in_state(json!({"now": 0, "pinned": [{"job": "A", "operation": 1}]})).to_string();
    assert_fails("solve - --algorithm genetic_annealing", &pinned, &["`pinned`", "use \"auto\""]);
    let setups = json!({"machines": [{"id": 1, "setups": {"default": 1}}], "jobs": [{"duration": 1}]}).to_string();
    for algorithm in ["mip", "cuckoo", "column_generation"] {
        assert_fails(&format!("solve - --algorithm {algorithm}"), &setups, &["`setups`"]);
    }
}

#[test]
fn a_promise_holds_with_the_chosen_confidence() {
    let promise = |confidence: f64| {
        let instance = json!({"machines": 1, "jobs": [{"duration": [1, 2, 3, 4]}]});
        result(json!({"instance": instance, "model": {"confidence": confidence}}))["jobs"][0]["promised_completion"]
            .take()
    };
    assert_eq!([0.5, 0.75, 1.0].map(promise), [2.0, 3.0, 4.0]);
}
