use super::{assert_fails, assert_says, run, run_json};

const OWN_PLAN: &str = "examples/repair-bay-evaluation.json";

#[test]
fn an_evaluation_request_is_judged() {
    // The taxi ends at 7.5 or 10, the van at 6 or 8.5, and the pickup at 6 or 9: only the taxi is ever late.
    let result = run_json(&format!("evaluate {OWN_PLAN} --json"), "");
    assert_eq!(result["scenario_costs"], serde_json::json!([0.0, 6.0]));
    assert_says(&run(&format!("evaluate {OWN_PLAN} --risk worst_case"), ""), &["Value 6", "taxi", "70%"]);
}

#[test]
fn a_solved_plan_gets_its_own_value_back_as_a_job_a_result_or_rows() {
    let job = run_json("solve examples/print-shop.json --iterations 200 --json", "");
    for plan in [&job, &job["result"], &job["result"]["schedule"]] {
        let result = run_json("evaluate examples/print-shop.json - --json", &plan.to_string());
        assert_eq!(result["value"], job["result"]["value"]);
    }
}

#[test]
fn a_frontiers_result_is_judged_at_its_own_threshold() {
    let job = run_json("solve examples/machine-shop.json --iterations 200 --json", "");
    let result = run_json("evaluate examples/machine-shop.json - --iterations 10 --json", &job.to_string());
    assert_eq!((&result["threshold"], &result["value"]), (&job["result"]["threshold"], &job["result"]["value"]));
}

#[test]
fn a_missing_or_faulty_plan_is_explained() {
    assert_fails("evaluate examples/print-shop.json", "", &["no `schedule`"]);
    assert_fails("evaluate examples/print-shop.json -", "{}", &["holds no schedule"]);
    let rows = r#"[{"job": "bus", "machine": "lift"}]"#;
    assert_fails(&format!("evaluate {OWN_PLAN} -"), rows, &["standard input: /0/job: ", "no job \"bus\""]);
}
