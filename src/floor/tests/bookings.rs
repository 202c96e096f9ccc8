//! What each kind of event does, and how imperfect bookings are read.

use serde_json::{Value, json};

use super::{events, export, standing};

fn plant() -> Value {
    json!({
        "machines": ["saw", {"id": "mill 1", "group": "mills", "setups": {"default": 8}}, {"id": "mill 2", "group": "mills"}],
        "jobs": [
            {"id": "A", "family": "red", "quantity": 10, "operations": [
                {"id": "cut", "machine": "saw", "duration": 20}, {"id": "mill", "machine": "mills", "per_piece": 4}]},
            {"id": "B", "family": "blue", "due": 90, "operations": [
                {"id": "cut", "machine": "saw", "duration": 30}, {"id": "mill", "machine": "mills", "duration": 10}]},
        ],
    })
}

/// The instance after these events, and the warnings as one text.
fn after(list: Value, now: f64) -> (Value, String) {
    let export = export(&plant());
    let standing = standing(&export, &events(&export, list), now);
    assert!(standing.instance.is_some());
    (standing.document, standing.warnings.join("\n"))
}

fn booking(kind: &str, at: f64, job: &str, operation: &str) -> Value {
    json!({"type": kind, "at": at, "job": job, "operation": operation})
}

fn with(mut event: Value, key: &str, value: Value) -> Value {
    event[key] = value;
    event
}

#[test]
fn a_booked_step_implies_those_before_it() {
    let (shop, warnings) =
        after(json!([with(booking("started", 25.0, "A", "mill"), "machine", json!("mill 2"))]), 30.0);
    assert_eq!(
        shop["state"]["finished"],
        json!([{"job": "A", "operation": "cut", "machine": "saw", "start": 25.0, "end": 25.0}])
    );
    assert_eq!(
        shop["state"]["running"],
        json!([{"job": "A", "operation": "mill", "machine": "mill 2", "start": 25.0}])
    );
    assert!(warnings.contains(r#"job "A" operation "cut" is not booked as finished"#), "{warnings}");
}

#[test]
fn a_start_on_a_busy_machine_puts_the_earlier_step_back_with_what_it_has_left() {
    let (shop, warnings) =
        after(json!([booking("started", 0.0, "B", "cut"), booking("started", 12.0, "A", "cut")]), 15.0);
    assert_eq!(shop["state"]["interrupted"], json!([{"job": "B", "operation": "cut", "remaining": 18.0}]));
    assert!(warnings.contains("goes back into the queue"), "{warnings}");
}

#[test]
fn an_interrupted_step_keeps_what_it_had_left() {
    let (shop, _) = after(json!([booking("started", 0.0, "B", "cut"), booking("interrupted", 12.0, "B", "cut")]), 25.0);
    assert_eq!(shop["state"]["interrupted"], json!([{"job": "B", "operation": "cut", "remaining": 18.0}]));
}

#[test]
fn progress_counts_from_its_own_time() {
    let start = with(booking("started", 20.0, "A", "mill"), "machine", json!("mill 1"));
    let left = |key, value| {
        let progress = with(booking("progress", 30.0, "A", "mill"), key, value);
        after(json!([start, progress]), 35.0).0["state"]["running"][0]["remaining"].clone()
    };
    assert_eq!([left("remaining", json!(50)), left("pieces_done", json!(4))], [45.0, 19.0]);
}

#[test]
fn a_setup_under_way_keeps_its_step_and_what_is_left_of_it() {
    let on_mill = |event| with(event, "machine", json!("mill 1"));
    let (shop, _) = after(
        json!([on_mill(booking("finished", 60.0, "A", "mill")), on_mill(booking("setup_started", 60.0, "B", "mill"))]),
        63.0,
    );
    assert_eq!(shop["state"]["pinned"], json!([{"job": "B", "operation": "mill", "machine": "mill 1"}]));
    assert_eq!(shop["state"]["machines"], json!([{"machine": "mill 1", "family": "blue", "setup_remaining": 5.0}]));
    assert_eq!(shop["jobs"].as_array().unwrap().len(), 1, "A is complete");
}

#[test]
fn a_breakdown_lasts_until_its_end_or_until_the_machine_is_up() {
    let down = json!({"type": "machine_down", "at": 5, "machine": "saw"});
    assert_eq!(
        after(json!([with(down.clone(), "until", json!(40))]), 10.0).0["machines"][0]["unavailable"],
        json!([{"start": 5.0, "end": 40.0}])
    );
    assert_eq!(after(json!([with(down.clone(), "repair", json!(30))]), 10.0).0["state"]["machines"][0]["repair"], 25.0);
    let (shop, warnings) = after(json!([down]), 10.0);
    assert!(shop["state"]["machines"][0]["repair"] == 1440.0 && warnings.contains("a day is assumed"), "{warnings}");
    let (shop, _) = after(json!([down, {"type": "machine_up", "at": 9, "machine": "saw"}]), 10.0);
    assert_eq!((&shop["state"]["machines"], &shop["machines"][0]), (&json!([]), &json!("saw")));
}

#[test]
fn an_event_about_an_unknown_job_counts_once_the_job_exists() {
    let early = [booking("started", 1.0, "C", "1"), json!({"type": "job_changed", "at": 2, "job": "C", "due": 70})];
    assert!(after(json!(early), 5.0).1.contains(r#"no job "C""#));
    let added =
        json!({"type": "job_added", "at": 3, "job": {"id": "C", "operations": [{"machine": "saw", "duration": 9}]}});
    let (shop, warnings) = after(json!([early[0], early[1], added]), 5.0);
    assert_eq!(
        (&shop["jobs"][2]["due"], &shop["state"]["running"][0]["job"], &*warnings),
        (&json!(70), &json!("C"), "")
    );
}

#[test]
fn a_retracted_event_and_one_from_the_future_do_not_count() {
    let cancel = json!({"id": "x", "type": "job_cancelled", "at": 5, "job": "A"});
    let jobs = |(shop, _): (Value, _)| shop["jobs"].as_array().unwrap().len();
    assert_eq!(jobs(after(json!([cancel]), 5.0)), 1);
    assert_eq!(jobs(after(json!([cancel, {"type": "retracted", "at": 4, "event": "x"}]), 5.0)), 2);
    let early = after(json!([cancel]), 4.0);
    assert!(early.1.contains("future") && jobs(early) == 2);
}

#[test]
fn hours_change_for_a_group_or_for_all() {
    let change = json!({"type": "hours_changed", "at": 0, "unavailable": [{"start": 10, "end": 20}]});
    let (shop, _) = after(json!([with(change.clone(), "machines", json!(["mills"])), change]), 0.0);
    let windows = json!([{"start": 10.0, "end": 20.0}]);
    assert_eq!(
        [&shop["unavailable"], &shop["machines"][1]["unavailable"], &shop["machines"][2]["unavailable"]],
        [&windows; 3]
    );
}

#[test]
fn a_shop_whose_work_is_all_done_is_still_an_instance() {
    let (shop, _) =
        after(json!([booking("finished", 50.0, "A", "mill"), booking("finished", 60.0, "B", "mill")]), 70.0);
    assert_eq!(shop["jobs"][0]["id"], "B");
}

fn one_step(mut plant: Value, step: Value, list: Value, now: f64) -> Value {
    plant["jobs"] = json!([{"id": "A", "quantity": 100, "operations": [step]}]);
    let export = export(&plant);
    standing(&export, &events(&export, list), now).document
}

#[test]
fn worked_time_keeps_to_the_operators_hours_and_to_pause() {
    let list =
        json!([booking("started", 0.0, "A", "1"), with(booking("progress", 5.0, "A", "1"), "remaining", json!(95))]);
    let left = |plant, step| one_step(plant, step, list.clone(), 90.0)["state"]["running"][0]["remaining"].clone();
    let away = json!([{"id": "M", "unavailable": [{"start": 10, "end": 100}]}]);
    assert_eq!(left(json!({"resources": away}), json!({"machine": "saw", "duration": 100, "needs": ["M"]})), 90.0);
    assert_eq!(left(json!({"machines": away}), json!({"machine": "M", "duration": 100, "pause": "unattended"})), 10.0);
}

#[test]
fn what_is_left_stays_uncertain_as_time_passes() {
    let state = |event| {
        one_step(
            json!({}),
            json!({"machine": "M", "per_piece": {"min": 1, "max": 3}}),
            json!([booking("started", 0.0, "A", "1"), event]),
            50.0,
        )["state"]
            .clone()
    };
    let (progress, range) = (booking("progress", 0.0, "A", "1"), json!({"min": 10, "max": 190}));
    assert_eq!(state(with(progress.clone(), "pieces_done", json!(25)))["running"][0]["pieces_done"], 50.0);
    let shorter = json!({"min": 0.0, "max": 140.0});
    assert_eq!(state(with(progress, "remaining", range.clone()))["running"][0]["remaining"], shorter);
    assert_eq!(
        state(json!({"type": "machine_down", "at": 0, "machine": "M", "repair": range}))["machines"][0]["repair"],
        shorter
    );
}

#[test]
fn a_setup_without_a_family_gets_shorter_too() {
    let shop = one_step(
        json!({}),
        json!({"machine": "M", "duration": 10, "setup": 30}),
        json!([booking("setup_started", 0.0, "A", "1")]),
        25.0,
    );
    assert_eq!(shop["jobs"][0]["operations"][0]["setup"], 5.0);
}

#[test]
fn a_flow_shop_keeps_its_jobs_whatever_it_is_told() {
    let list = json!([{"type": "machine_down", "at": 0, "machine": "M", "repair": 10}, with(booking("pinned", 0.0, "A", "1"), "at_time", json!(20))]);
    let shop = one_step(json!({"shop": "flow_shop"}), json!({"machine": "M", "duration": 10}), list, 4.0);
    assert_eq!(
        [&shop["shop"], &shop["jobs"][0]["id"], &shop["machines"][0]["unavailable"]],
        [&json!("flow_shop"), &json!("A"), &json!([{"start": 0.0, "end": 10.0}])]
    );
}

#[test]
fn a_start_on_a_machine_that_is_down_means_that_it_is_up() {
    let start = with(booking("started", 9.0, "A", "cut"), "machine", json!("saw"));
    let (shop, warnings) = after(json!([{"type": "machine_down", "at": 5, "machine": "saw"}, start]), 10.0);
    assert!(shop["state"]["machines"][0]["repair"].is_null() && warnings.contains("counts as up"), "{shop}");
}
