//! The requests of `tests/faults/`, each of which is easy to get wrong.

use super::start;

/// The result for a request, which must be solved with no bug in the log.
fn result(name: &str) -> serde_json::Value {
    let output = start(&format!("solve tests/faults/{name}.json --json"), "").wait_with_output().unwrap();
    let log = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && !log.contains("bug"), "{log}");
    serde_json::from_slice::<serde_json::Value>(&output.stdout).unwrap()["result"].take()
}

#[test]
fn no_work_overtakes_a_running_operation() {
    assert_eq!(result("overtaken")["value"], 5.0);
}
