use std::fs;

use tempfile::TempDir;

use super::{assert_fails, run, run_json};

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
