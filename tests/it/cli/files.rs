use std::fs;

use tempfile::TempDir;

use super::{assert_fails, assert_says, run, run_json, start};

const ORDERS: &str = "examples/orders.csv";

#[test]
fn an_exported_schedule_is_evaluated_also_after_reordering() {
    let folder = TempDir::new().unwrap();
    let evaluate = |file: &str| run_json(&format!("evaluate {ORDERS} {file} --json"), "")["value"].as_f64().unwrap();
    let files = ["plan.xlsx", "plan.csv"].map(|name| folder.path().join(name).display().to_string());
    for file in &files {
        let job = run_json(&format!("solve {ORDERS} --iterations 2000 --json --out {file}"), "");
        assert_eq!(evaluate(file), job["result"]["value"]);
    }
    let (best, table) = (evaluate(&files[1]), fs::read_to_string(&files[1]).unwrap());
    let mut rows: Vec<_> = table.lines().collect();
    rows[1..].sort_by_key(|row| row.split(',').take(2).collect::<String>());
    fs::write(&files[1], rows.join("\n")).unwrap();
    assert!(evaluate(&files[1]) > best);
    assert_fails(
        &format!("evaluate {ORDERS} -"),
        &rows.join("\n").replacen("bracket", "brace", 1),
        &["row 2: ", "\"brace\""],
    );
}

#[test]
fn a_report_is_one_file_that_loads_nothing() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("plan.html");
    run(&format!("solve {ORDERS} --iterations 200 --report {}", path.display()), "");
    let report = fs::read_to_string(path).unwrap();
    assert!(report.contains("All work is done by") && report.contains("default-src 'none'"));
    assert!(!report.contains(" src=") && !report.contains("href=\"/"));
}

#[test]
fn a_fault_that_validation_finds_is_traced_to_its_row() {
    assert_fails("convert -", "job,machine,min,max\nA,saw,1,2\n\nA,mill,5,4\n", &["standard input: row 4: job \"A\""]);
}

#[test]
fn every_layout_in_the_manual_is_read() {
    let blocks = include_str!("../../../docs/formats.md").split("```text\n").skip(1);
    let converted = blocks.map(|block| run("convert -", block.split("```").next().unwrap()));
    assert!(converted.filter(|json| json.contains("duration")).count() >= 5);
}

#[test]
fn the_example_week_is_solved_with_its_history_and_its_result_keeps_the_warnings_of_reading() {
    let flags = "--start 2027-03-01T06:00 --time-zone Europe/Berlin --iterations 50 --samples 8 --validation 30 --json";
    for files in ["examples/week.xlsx --actuals examples/history.csv", "examples/history.csv examples/week.xlsx"] {
        let output = start(&format!("solve {files} {flags}"), "").wait_with_output().unwrap();
        let notes = String::from_utf8(output.stderr).unwrap();
        assert_says(&notes, &["Learned from", "MILL-1", "Back-test"]);
        assert_eq!(notes.matches("most urgent").count(), 1);
        let result = serde_json::from_slice::<serde_json::Value>(&output.stdout).unwrap()["result"].take();
        assert_eq!(result["schedule"].as_array().unwrap().len(), 167);
        assert_says(&result["warnings"].to_string(), &["priority 1 is read as the most urgent"]);
    }
}

#[test]
fn the_template_is_solved_and_converted_and_never_overwritten() {
    let folder = TempDir::new().unwrap();
    let [template, copy] = ["mine.xlsx", "copy.xlsx"].map(|name| folder.path().join(name).display().to_string());
    run(&format!("template {template}"), "");
    assert_fails(&format!("template {template}"), "", &["exists already"]);
    assert_says(&run(&format!("solve {template} --iterations 200"), ""), &["Europe/Berlin"]);
    run(&format!("convert {template} --out {copy}"), "");
    assert_eq!(run(&format!("convert {copy}"), ""), run(&format!("convert {template}"), ""));
}
