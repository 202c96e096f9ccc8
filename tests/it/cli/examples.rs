use std::fs;

use serde_json::Value;

use super::run_json;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Solves or evaluates a request, on a small budget.
fn assert_runs(request: &str) {
    let evaluates = serde_json::from_str::<Value>(request).is_ok_and(|request| request.get("schedule").is_some());
    let (command, value) = if evaluates { ("evaluate", "/value") } else { ("solve", "/result/value") };
    let answer = run_json(&format!("{command} - --time-limit 0.2 --json"), request);
    assert!(answer.pointer(value).is_some_and(Value::is_number), "{answer}");
}

#[test]
fn every_example_runs() {
    let examples = fs::read_dir(format!("{ROOT}/examples")).unwrap();
    // The example week and its history have a test of their own.
    let paths = examples.map(|file| file.unwrap().path());
    let paths = paths.filter(|path| !path.ends_with("week.xlsx") && !path.ends_with("history.csv"));
    let requests: Vec<_> = paths.map(|path| fs::read_to_string(path).unwrap()).collect();
    assert!(!requests.is_empty());
    requests.iter().for_each(|request| assert_runs(request));
}

#[test]
fn every_request_in_the_reference_runs() {
    let pages = fs::read_dir(format!("{ROOT}/docs")).unwrap().map(|file| file.unwrap().path());
    let page: String = pages
        .filter(|path| {
            ["requests.md", "plant.md", "uncertainty.md", "papers.md"].iter().any(|page| path.ends_with(page))
        })
        .map(|path| fs::read_to_string(path).unwrap())
        .collect();
    let blocks = page.split("```json").skip(1).map(|rest| rest.split("```").next().unwrap());
    let requests: Vec<_> = blocks.filter(|block| block.contains("\"instance\":")).collect();
    assert!(!requests.is_empty());
    requests.into_iter().for_each(assert_runs);
}
