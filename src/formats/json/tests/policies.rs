//! Policies that are written by hand, so that each part of the documented rule decides a run.

use serde_json::{Value, json};

use super::{assert_refused, assert_sole_fault, read, request, with};
use crate::formats::{EvaluationRequest, Faults, Linked};
use crate::solve::{Cancel, evaluate};

/// Each step is its job, its operation, its priority and its planned duration.
fn policy(machines: &[&str], steps: &[(&str, &str, f64, f64)]) -> Value {
    let machines: Vec<_> = machines.iter().map(|machine| json!({"machine": machine, "setup_rate": 0.1})).collect();
    let entry = |&(job, operation, priority, duration): &(&str, &str, f64, f64)| json!({"job": job, "operation": operation, "priority": priority, "urgent_from": 0, "duration": duration});
    let rates = json!({"slack": 0.1, "wait": 1, "slowness": 0, "batch": 0, "look_ahead": 5, "detour": 0});
    json!({"rates": rates, "machines": machines, "operations": steps.iter().map(entry).collect::<Vec<_>>()})
}

fn read_evaluation(request: &Value) -> Result<EvaluationRequest, Faults> {
    EvaluationRequest::read(request, &Linked::default())
}

/// Each row as its job, its machine and its start.
fn run(instance: &Value, policy: &Value) -> Vec<String> {
    let request = read_evaluation(&json!({"instance": instance, "policy": policy})).unwrap();
    let outcome =
        evaluate(&request.instance.instance, &request.model, &request.plan, &request.settings, &Cancel::default());
    let rows = outcome.solutions[0].details.schedule.iter();
    rows.map(|row| format!("{} {} {}", row.job, row.machine.as_deref().unwrap(), row.start)).collect()
}

/// The rush job is planned to reach the mill at 2, where the other waits from the start.
fn rush_and_other(saw_takes: f64) -> (Value, Value) {
    let instance = json!({"machines": ["saw", "mill"], "jobs": [
        {"id": "rush", "operations": [{"machine": "saw", "duration": saw_takes}, {"machine": "mill", "duration": 3}]},
        {"id": "other", "operations": [{"machine": "mill", "duration": 10}]},
    ]});
    (instance, policy(&["saw", "mill"], &[("rush", "1", 5.0, 2.0), ("rush", "2", 5.0, 3.0), ("other", "1", 0.0, 10.0)]))
}

#[test]
fn a_machine_waits_for_work_that_is_expected_but_not_once_it_is_overdue() {
    let with_saw = |time| {
        let (instance, policy) = rush_and_other(time);
        run(&instance, &policy)
    };
    assert_eq!(with_saw(1.0), ["rush saw 0", "rush mill 1", "other mill 4"]);
    assert_eq!(with_saw(9.0), ["rush saw 0", "other mill 2", "rush mill 12"]);
    let (instance, policy) = rush_and_other(2.0);
    for (pointer, value) in [("/rates/wait", 3.0), ("/rates/look_ahead", 1.0), ("/operations/1/urgent_from", 40.0)] {
        let policy = with(policy.clone(), pointer, value.into());
        assert_eq!(run(&instance, &policy), ["rush saw 0", "other mill 0", "rush mill 10"], "{pointer}");
    }
}

#[test]
fn a_setup_counts_less_where_more_work_shares_it() {
    let job = |id, family| json!({"id": id, "family": family, "duration": 1});
    let instance = json!({
        "machines": [{"id": "press", "setups": {"default": 10}}],
        "jobs": [job("a", "red"), job("b", "blue"), job("c", "blue")],
        "state": {"now": 0, "machines": [{"machine": "press", "family": "red"}]},
    });
    let policy = policy(&["press"], &[("a", "1", 0.0, 1.0), ("b", "1", 0.8, 1.0), ("c", "1", 0.8, 1.0)]);
    assert_eq!(run(&instance, &policy), ["a press 0", "b press 11", "c press 12"]);
    assert_eq!(run(&instance, &with(policy, "/rates/batch", 1.into())), ["b press 10", "c press 11", "a press 22"]);
}

#[test]
fn work_goes_to_a_busy_machine_that_is_expected_to_end_it_sooner() {
    let options = json!([{"machine": "fast", "duration": 2}, {"machine": "slow", "duration": 9}]);
    let instance = json!({"machines": ["fast", "slow"], "jobs": [
        {"id": "a", "operations": [{"machine": "fast", "duration": 4}]},
        {"id": "b", "operations": [{"options": options}]},
    ]});
    let mut policy = policy(&["fast", "slow"], &[("a", "1", 1.0, 4.0), ("b", "1", 0.0, 2.0)]);
    policy["operations"][1]["options"] = json!([{"machine": "slow", "duration": 9}]);
    assert_eq!(run(&instance, &policy), ["a fast 0", "b fast 4"]);
    assert_eq!(run(&instance, &with(policy, "/rates/detour", 1.into())), ["a fast 0", "b slow 0"]);
}

#[test]
fn the_highest_index_gets_an_operator_and_nothing_delays_a_pin() {
    let job = |id, machine| json!({"id": id, "operations": [{"machine": machine, "duration": 4, "needs": ["anna"]}]});
    let mut instance =
        json!({"machines": ["one", "two"], "resources": ["anna"], "jobs": [job("a", "one"), job("b", "two")]});
    let policy = policy(&["one", "two"], &[("a", "1", 0.0, 4.0), ("b", "1", 1.0, 4.0)]);
    assert_eq!(run(&instance, &policy), ["b two 0", "a one 4"]);
    instance["jobs"][0] = job("a", "two");
    for (at, rows) in [(3, ["a two 3", "b two 7"]), (4, ["b two 0", "a two 4"])] {
        instance["state"] = json!({"now": 0, "pinned": [{"job": "a", "at": at}]});
        assert_eq!(run(&instance, &policy), rows);
    }
}

#[test]
fn a_policy_for_other_jobs_or_beside_a_fixed_order_is_refused() {
    let (instance, policy) = rush_and_other(2.0);
    let evaluation = json!({"instance": instance, "model": {}, "policy": policy});
    for (pointer, value, place, code, words) in [
        ("/policy/operations/2/job", json!("rush"), "/policy/operations/2/operation", "duplicate_operation", "already"),
        (
            "/policy/machines",
            json!([{"machine": "saw", "setup_rate": 0}]),
            "/policy/machines",
            "missing_machine",
            "\"mill\"",
        ),
        ("/policy/rates/wait", json!(-1), "/policy/rates/wait", "out_of_range", "from 0"),
        ("/model/execution", json!("fixed_order"), "/model/execution", "conflicting_fields", "`schedule`"),
    ] {
        let mut faults = read_evaluation(&with(evaluation.clone(), pointer, value)).unwrap_err();
        faults.0.truncate(1);
        assert_sole_fault(&faults, place, code, words);
    }
}

#[test]
fn dispatch_is_refused_where_it_cannot_be_honoured() {
    assert_refused("/model/execution", json!("live"), "unknown_execution", "dispatch");
    let dispatch = |instance: Value, risk: Value, solver: Value| {
        read(&json!({"instance": instance, "model": {"execution": "dispatch", "risk": risk}, "solver": solver}))
            .unwrap_err()
    };
    let intervals = json!({"machines": 2, "jobs": [{"duration": {"min": 1, "max": 2}}]});
    let guarantee = dispatch(intervals.clone(), json!({"measure": "worst_case"}), Value::Null);
    assert_sole_fault(&guarantee, "/model/execution", "no_guarantee", "fixed_order");
    assert!(
        read(&json!({"instance": intervals, "model": {"execution": "best", "risk": {"measure": "worst_case"}}}))
            .is_ok()
    );
    let flow = json!({"shop": "flow_shop", "jobs": [{"operations": [{"machine": "saw", "duration": 1}]}]});
    assert_sole_fault(&dispatch(flow, Value::Null, Value::Null), "/model/execution", "wrong_shop", "`execution`");
    let exact = dispatch(request()["instance"].clone(), Value::Null, json!({"algorithm": "mip"}));
    assert_sole_fault(&exact, "/solver/algorithm", "unfit_algorithm", "`execution`");
}

#[test]
fn listed_scenarios_that_no_policy_could_play_in_time_are_refused() {
    let jobs = vec![json!({"duration": 1}); 2000];
    let instance = json!({"machines": 2, "scenarios": vec![json!({}); 5000], "jobs": jobs});
    let with_limit = |seconds: f64| {
        read(&json!({"instance": instance, "model": {"execution": "best"}, "solver": {"time_limit_seconds": seconds}}))
    };
    assert_sole_fault(&with_limit(0.2).unwrap_err(), "/model/execution", "too_large", "5000 scenarios");
    assert!(with_limit(60.0).is_ok());
}

#[test]
fn an_arrival_is_expected_from_what_has_really_ended() {
    let (mut instance, policy) = rush_and_other(4.0);
    instance["jobs"][0]["operations"][1]["lag"] = 2.into();
    instance["jobs"][1]["release"] = 5.into();
    // The saw was due at 2 and ends at 4, so at 5 the rush job is known to arrive at 6.
    assert_eq!(run(&instance, &policy), ["rush saw 0", "rush mill 6", "other mill 9"]);
}
