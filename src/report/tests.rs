use serde_json::{Value, json};

use super::*;
use crate::charts::Gantt;
use crate::formats::{JobDocument, Linked, ResultDocument, SolveRequest};
use crate::local;
use crate::solve::{Cancel, Guarantee, Outlook};

fn solved(mut request: Value) -> (SolveRequest, JobDocument, ResultDocument) {
    request["solver"] = json!({"iterations": 50, "threads": 1});
    let request = SolveRequest::read(&request, &Linked::default()).unwrap();
    let job = local::solve(&request, &Cancel::default(), &|_| {});
    let result = job.result.clone().unwrap();
    (request, job, result)
}

fn one_machine(durations: [Value; 2], risk: Value) -> Value {
    let jobs = durations.map(|duration| json!({"duration": duration, "due": 9}));
    json!({"instance": {"machines": 1, "jobs": jobs, "time_unit": "hours"}, "model": {"risk": risk}})
}

fn page_of(request: Value) -> String {
    let (request, job, result) = solved(request);
    as_file(Shown { file: &request.instance, result: &result }, Some(&job))
}

#[test]
fn the_headline_claims_only_what_the_instance_allows() {
    let page = |durations, measure| page_of(one_machine(durations, json!({"measure": measure})));
    assert!(page([json!(3), json!(4)], "expected").contains("done at <strong>7 hours</strong>, if every duration"));
    let listed = page([json!([3, 5]), json!(4)], "expected");
    assert!(listed.contains("<strong>9 hours</strong> with a probability of 90%, and as likely as not by 7 hours"));
    let guarded = page([json!({"min": 1, "max": 6}), json!(4)], "worst_case");
    assert!(guarded.contains("intervals, all work is done by <strong>10 hours"));
}

#[test]
fn a_promise_is_never_rounded_down() {
    let mut request = one_machine([json!({"min": 1, "max": 6.001}), json!(4)], json!({"measure": "worst_case"}));
    assert!(page_of(request.clone()).contains("done by <strong>10.01 hours"));
    request["instance"]["start"] = json!("2027-03-01T00:00:00Z");
    assert!(page_of(request.clone()).contains("done by <strong>Mon 2027-03-01 10:01"));
    request["instance"]["jobs"][0]["duration"]["max"] = json!(6);
    assert!(page_of(request).contains("done by <strong>Mon 2027-03-01 10:00"));
}

#[test]
fn a_job_is_promised_no_earlier_in_the_table_than_in_the_headline() {
    let mut request = json!({"instance": {"machines": 1, "jobs": [{"duration": [1, 6.001]}], "time_unit": "hours"}});
    let page = page_of(request.clone());
    assert!(page.contains("<strong>6.01 hours") && page.contains(">6.01</td>"));
    request["instance"]["start"] = json!("2027-03-01T00:00:00Z");
    let page = page_of(request);
    assert!(page.contains("<strong>Mon 2027-03-01 06:01") && page.contains(">2027-03-01 06:01</td>"));
}

#[test]
fn an_inexact_worst_case_is_shown_as_a_range() {
    let mut request = one_machine([json!({"min": 1, "max": 6}), json!(4)], json!({"measure": "worst_case"}));
    request["model"]["objective"] = json!("earliness_tardiness");
    let (request, _, mut result) = solved(request);
    let solution = &mut result.head.solution;
    solution.value = 7.0;
    solution.worst_case = solution.worst_case.take().map(|worst| Guarantee { upper_bound: 9.0, exact: false, ..worst });
    assert!(as_file(Shown { file: &request.instance, result: &result }, None).contains("between 7 and <strong>9<"));
}

#[test]
fn each_outlook_ends_when_its_scenario_does() {
    let last_ends = |request| {
        let (request, _, result) = solved(request);
        let instance = &request.instance.instance;
        let last_end =
            |outlook| result.solved(instance).schedule(outlook).iter().map(|row| row.end).fold(0.0, f64::max);
        (Outlook::all(instance).into_iter().map(last_end).collect::<Vec<_>>(), result.head.solution.metrics.worst)
    };
    assert_eq!(last_ends(one_machine([json!([3, 7, 2]), json!(4)], json!({}))).0, [8.0, 11.0, 7.0, 11.0, 6.0]);
    let interval = || [json!({"min": 1, "max": 6}), json!(4)];
    assert_eq!(last_ends(one_machine(interval(), json!({"measure": "worst_case"}))).0, [7.5, 10.0]);
    let (ends, worst_sample) = last_ends(one_machine(interval(), json!({})));
    assert_eq!(ends, [7.5, worst_sample]);
}

#[test]
fn a_weighted_sum_is_shown_with_its_parts() {
    let mut request = one_machine([json!(3), json!(4)], json!({}));
    request["model"]["objective"] = json!({"makespan": 2, "setup_time": 1});
    let page = page_of(request);
    assert!(page.contains("The weighted cost is <strong>14<") && page.contains(">setup time</th>"), "{page}");
}

#[test]
fn names_stay_text() {
    let name = "</title><b>&\"\u{ffff}";
    let instance = json!({
        "name": name, "machines": [name], "scenarios": [{"id": name}, {}], "jobs": [{"id": name, "duration": [1, 2]}],
    });
    let (request, job, result) = solved(json!({"instance": instance, "label": name}));
    let page = as_file(Shown { file: &request.instance, result: &result }, Some(&job));
    let picture = Gantt::new(&request.instance.instance, &result.details.schedule, &[]).as_file();
    assert!([&page, &picture].iter().all(|text| !text.contains("<b>") && text.contains("&lt;b&gt;&amp;")));
    assert!(!picture.contains('\u{ffff}'));
}

#[test]
fn a_bar_pauses_while_its_operator_is_away() {
    let pieces = |pause| {
        let instance = json!({
            "machines": ["mill"], "resources": [{"id": "anna", "unavailable": [{"start": 2, "end": 5}]}],
            "jobs": [{"operations": [{"machine": "mill", "duration": 4, "needs": ["anna"], "pause": pause}]}],
        });
        let (request, _, result) = solved(json!({"instance": instance}));
        let picture = Gantt::new(&request.instance.instance, &result.details.schedule, &[]).as_file();
        picture.matches("<line class=\"pause\"").count()
    };
    // The machine's lane and the operator's each show the pause.
    assert_eq!([pieces("resume"), pieces("unattended")], [2, 0]);
}

#[test]
fn every_shop_is_drawn_with_finite_coordinates() {
    let cases =
        [include_str!("../../tests/cases/factory-floor.json"), include_str!("../../tests/cases/deterioration.json")];
    let instances = cases.map(|case| {
        let case: Value = serde_json::from_str(case).unwrap();
        case.get("request").unwrap_or(&case)["instance"].clone()
    });
    let edges = [json!(0), json!(1e-9), json!([1e12, 0])]
        .map(|duration| json!({"machines": 2, "jobs": [{"duration": duration}]}));
    for instance in instances.into_iter().chain(edges) {
        let page = page_of(json!({"instance": instance, "model": {"risk": {"measure": "threshold_frontier"}}}));
        assert!(page.contains("class=\"lane\"") && !page.contains("\"NaN") && !page.contains("\"inf"), "{instance}");
    }
}

#[test]
fn a_stored_result_without_histograms_is_shown() {
    let (request, _, result) = solved(one_machine([json!([3, 5]), json!(4)], json!({})));
    let mut stored = json!(result);
    stored
        .as_object_mut()
        .unwrap()
        .retain(|key, _| key != "finish" && key != "cost_parts" && !key.ends_with("histogram"));
    let page = as_file(Shown { file: &request.instance, result: &serde_json::from_value(stored).unwrap() }, None);
    assert!(page.contains("On mean durations all work is done at <strong>8 hours") && page.contains("class=\"bin\""));
}

fn page_of_fault(request: &str) -> String {
    page_of(serde_json::from_str(request).unwrap())
}

#[test]
fn no_mean_is_shown_that_falls_on_a_closed_day() {
    let page = page_of_fault(include_str!("../../tests/faults/weekend.json"));
    assert!(page.contains("as likely as not by Fri 2027-03-05 21:00") && page.contains("<strong>Mon 2027-03-08 07:00"));
    assert!(!page.contains("2027-03-07"), "{page}");
}

#[test]
fn a_charge_for_change_is_not_lateness() {
    let page = page_of_fault(include_str!("../../tests/faults/change-cost.json"));
    assert!(page.contains("All 2 orders are on time") && page.contains("One step has moved: step 1 of"));
    assert!(page.contains("lateness is <strong>0</strong>. The charge for change is 5."), "{page}");
}
