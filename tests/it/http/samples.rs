//! Requests for the HTTP tests, and ways to look at the answers.

use serde_json::{Value, json};

pub fn case(name: &str) -> Value {
    let path = format!("{}/tests/cases/{name}.json", env!("CARGO_MANIFEST_DIR"));
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

/// Is solved at once.
pub fn tiny() -> Value {
    json!({"instance": case("parallel-two-scenarios")["instance"]})
}

/// Has results at the thresholds 10, 10.4 and 10.8.
pub fn tiny_frontier() -> Value {
    with(tiny(), json!({"model": {"risk": {"measure": "threshold_frontier", "step": 0.04}}}))
}

/// A job shop whose optimum cannot be proven, so that it runs until it is stopped.
pub fn endless() -> Value {
    let operation = |job: usize, step: usize| {
        let durations: Vec<_> = (0..4).map(|scenario| 1 + (job * 37 + step * 59 + scenario * 17).pow(2) % 97).collect();
        json!({"machine": format!("M{}", (job * job + step * (1 + job % 10)) % 11), "duration": durations})
    };
    let job = |job| json!({"operations": (0..11).map(|step| operation(job, step)).collect::<Value>()});
    let instance = json!({"shop": "job_shop", "jobs": (0..12).map(job).collect::<Value>()});
    json!({"instance": instance, "solver": {"time_limit_seconds": 300, "threads": 1}})
}

pub fn with(mut request: Value, fields: Value) -> Value {
    request.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    request
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("{value} is no string"))
}

pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

/// One field of each item.
pub fn column(items: &[Value], field: &str) -> Value {
    items.iter().map(|item| item[field].clone()).collect()
}

#[track_caller]
pub fn assert_close(found: &Value, expected: &Value, context: &Value) {
    let (found, expected) = (number(found), number(expected));
    assert!((found - expected).abs() <= 1e-8 * expected.abs().max(1.0), "{found} is not {expected} for {context}");
}
