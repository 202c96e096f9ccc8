//! The requests of `tests/faults/` whose figures about risk are easy to get wrong.

use serde_json::{Value, json};

use super::faults::{request, result, solved};
use super::{assert_fails, assert_says, run, run_json};

#[track_caller]
fn assert_within(found: &Value, expected: f64, tolerance: f64) {
    assert!((found.as_f64().unwrap() - expected).abs() <= tolerance, "{found} is not {expected}");
}

#[test]
fn running_work_rules_out_the_scenario_in_which_it_would_be_over() {
    let mut request = request("remaining");
    for measure in ["expected", "worst_case", "max_regret"] {
        request["model"] = json!({"risk": {"measure": measure}});
        let (result, _) = solved(&request);
        let job = &result["jobs"][0];
        assert_eq!(
            [&job["promised_completion"], &job["on_time_probability"], &result["metrics"]["best"]],
            [100.0, 0.0, 100.0]
        );
        assert_eq!(result["scenario_costs"].as_array().unwrap().len(), 2);
    }
}

#[test]
fn running_work_of_any_form_needs_no_remaining() {
    let mut request = request("remaining");
    request["instance"]["scenarios"].take();
    for (duration, mean) in [
        (json!({"min": 20, "max": 70}), 60.0),
        (json!({"distribution": "exponential", "mean": 10}), 60.0),
        (json!({"distribution": "triangular", "min": 0, "mode": 10, "max": 80}), 60.0),
        (json!({"distribution": "empirical", "values": [30, 55, 65]}), 60.0),
    ] {
        request["instance"]["jobs"][0]["duration"] = duration;
        assert_within(&solved(&request).0["schedule"][0]["end"], mean, 0.01);
    }
}

#[test]
fn work_that_has_outlasted_its_duration_gives_a_warning() {
    assert_says(
        &solved(&request("outlasted")).1,
        &["\"shaft\"", "has run for 30", "assumed to end now", "`remaining`"],
    );
}

#[test]
fn two_identical_scenarios_give_no_gain() {
    let baseline = &result("baseline")["baseline"];
    assert_eq!((&baseline["gain"], &baseline["gain_ci95"]), (&json!(0.0), &json!([0.0, 0.0])));
}

#[test]
fn a_gain_is_the_difference_on_the_fresh_sample_and_lies_in_its_interval() {
    let shop = run("generate flow-shop --jobs 8 --machines 4", "");
    for risk in ["expected", "cvar --level 0.9", "threshold_penalty --threshold-ratio 1.02", "max_regret"] {
        let result = &run_json(&format!("solve - --json --iterations 20000 --risk {risk}"), &shop)["result"];
        let (baseline, number) = (&result["baseline"], |value: &Value| value.as_f64().unwrap());
        let gain = number(&baseline["validation"]["value"]) - number(&result["validation"]["value"]);
        assert_within(&baseline["gain"], gain, 1e-9);
        assert!(number(&baseline["gain_ci95"][0]) <= gain && gain <= number(&baseline["gain_ci95"][1]), "{risk}");
    }
}

#[test]
fn promises_under_max_regret_rest_on_a_whole_fresh_sample() {
    let job = &result("few-samples")["jobs"][0];
    assert_within(&job["promised_completion"], 460.5, 25.0);
    assert_within(&job["on_time_probability"], 0.95, 0.007);
}

#[test]
fn promises_on_few_listed_scenarios_give_a_warning() {
    let with_scenarios = |count: u32| {
        let job = json!({"due": 30, "duration": (1..=count).collect::<Vec<_>>()});
        solved(&json!({"instance": {"machines": 1, "jobs": [job]}, "model": {"confidence": 0.95}})).1
    };
    assert_says(&with_scenarios(5), &["95%", "5 listed scenarios", "60 or more"]);
    assert_eq!(with_scenarios(60), "");
}

#[test]
fn shared_variation_widens_a_promise() {
    let mut request = request("correlation");
    let mut promise = |variation: Value| {
        request["instance"]["shared_variation"] = variation;
        solved(&request).0["finish"]["promised"].take()
    };
    assert_within(&promise(Value::Null), 663.0, 3.0);
    assert_within(&promise(json!({"machine": 0.15})), 773.0, 8.0);
    assert_within(&promise(json!({"shop": 0.15})), 773.0, 8.0);
    // Each job is one operation here, so their factors are independent.
    assert_within(&promise(json!({"job": 0.15})), 680.0, 4.0);
}

#[test]
fn a_factor_for_each_machine_leaves_two_machines_independent() {
    let spread = |variation: Value| {
        let instance =
            json!({"machines": 2, "jobs": [{"duration": 100}, {"duration": 100}], "shared_variation": variation});
        solved(&json!({"instance": instance, "solver": {"iterations": 100}})).0["finish"]["expected"].take()
    };
    assert_within(&spread(json!({"shop": 0.2})), 100.0, 0.7);
    assert_within(&spread(json!({"machine": 0.2})), 111.1, 0.7);
}

#[test]
fn many_repairs_keep_their_tail() {
    assert_within(&result("repair-tail")["jobs"][0]["on_time_probability"], 0.61, 0.015);
}

#[test]
fn samples_that_would_outlast_the_time_limit_are_cut_with_a_warning() {
    for name in ["time-limit-validation", "time-limit-breakdowns"] {
        let (result, warnings) = solved(&request(name));
        let (sampling, steps) = (&result["model"]["sampling"], result["schedule"].as_array().unwrap().len() as u64);
        let draws = steps * (sampling["scenarios"].as_u64().unwrap() + sampling["validation"].as_u64().unwrap());
        assert!(draws < 100_000, "{name}: {sampling}");
        assert_says(&warnings, &["to end in time", "`model.sampling`"]);
    }
}

#[test]
fn a_frontier_has_a_limit_on_the_rows_of_all_its_results() {
    let mut request = request("frontier-memory");
    let job = run_json("solve - --json", &request.to_string());
    assert!(job["results"].as_array().unwrap().len() < 100);
    assert_says(&job["warnings"].to_string(), &["cut off after 99 thresholds"]);
    request["model"]["risk"] = json!({"measure": "threshold_frontier", "thresholds": (0..150).collect::<Vec<_>>()});
    assert_fails("solve -", &request.to_string(), &["150 thresholds are over the limit of 99", "1000000 rows"]);
}

#[test]
fn a_frontier_spans_the_costs_and_lists_the_thresholds_that_it_chose() {
    let frontier = |durations: Value, flags: &str| {
        let instance = json!({"machines": 1, "jobs": [{"duration": durations, "due": 10}]});
        let arguments = format!("solve - --json --objective weighted_tardiness --risk threshold_frontier {flags}");
        let job = run_json(arguments.trim(), &instance.to_string());
        let thresholds: Vec<_> =
            job["results"].as_array().unwrap().iter().map(|own| own["threshold"].clone()).collect();
        assert_eq!(job["result"]["model"]["risk"], json!({"measure": "threshold_frontier", "thresholds": thresholds}));
        thresholds
    };
    let wide = frontier(json!([1, 1, 1, 1, 510]), "");
    assert!(wide.len() == 20 && wide[0] == 100.0 && wide[19] == 500.0, "{wide:?}");
    assert_eq!(frontier(json!([1009, 1011]), ""), [1000.0, 1000.25, 1000.5, 1000.75, 1001.0]);
    assert_eq!(frontier(json!([11, 19]), "--thresholds 7,3"), [3.0, 7.0]);
}
