//! Dispatching on an uncertain plant. A fixed number of iterations keeps the machine's speed out of it.

use serde_json::{Value, json};

use super::faults::solved;
use super::{assert_says, run_json};

/// Work centres, setups, two calendars and tight due dates, with durations that vary by 40%.
fn request(execution: Option<&str>) -> Value {
    let mut plant = run_json("generate plant --jobs 60 --machines 12 --seed 3 --scenarios 1", "");
    for job in plant["jobs"].as_array_mut().unwrap() {
        job["due"] = (job["due"].as_f64().unwrap() * 0.7).into();
        for step in job["operations"].as_array_mut().unwrap() {
            let mean = step["duration"][0].as_f64().unwrap();
            step["duration"] = json!({"distribution": "lognormal", "mean": mean, "std_dev": 0.4 * mean});
        }
    }
    let sampling = json!({"scenarios": 32, "validation": 200});
    let model = json!({"objective": "weighted_tardiness", "execution": execution, "sampling": sampling});
    json!({"instance": plant, "model": model, "solver": {"iterations": 60_000}})
}

#[test]
fn best_dispatches_where_that_costs_less_and_the_policy_holds_on_fresh_scenarios() {
    let (result, warnings) = solved(&request(Some("best")));
    let fresh = |execution: usize| result["executions"][execution]["validation"]["value"].as_f64().unwrap();
    assert_eq!([&result["execution"], &result["executions"][1]["execution"]], ["dispatch"; 2]);
    assert!(fresh(1) < 0.8 * fresh(0), "{}", result["executions"]);
    assert!(fresh(1) < 1.25 * result["value"].as_f64().unwrap(), "{}", result["executions"]);
    assert!(result["baseline"]["gain_ci95"][0].as_f64().unwrap() > 0.0 && warnings.is_empty(), "{warnings}");
}

#[test]
fn only_a_request_that_names_no_execution_is_told_that_dispatch_would_cost_less() {
    let (result, warnings) = solved(&request(None));
    assert_eq!((&result["execution"], &result["policy"]), (&json!("fixed_order"), &Value::Null));
    assert_says(&warnings, &["quick trial", "`model.execution`"]);
    assert_eq!(solved(&request(Some("fixed_order"))).1, "");
}
