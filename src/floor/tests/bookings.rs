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
