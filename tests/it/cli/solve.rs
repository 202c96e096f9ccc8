use std::io::{BufRead, BufReader, Read};

use serde_json::json;

use super::{TINY, assert_fails, assert_says, run, run_json, start};

#[test]
fn a_bare_instance_is_solved_into_the_job_document() {
    let job = run_json("solve - --risk worst_case --json", TINY);
    assert_eq!((&job["status"], &job["result"]["value"]), (&json!("succeeded"), &json!(7.0)));
    assert_eq!(job["result"]["job_id"], job["id"]);
    assert_eq!(job["result"]["schedule"].as_array().unwrap().len(), 3);
    assert!(job["results"][0].get("schedule").is_none());
}

#[test]
fn the_summary_gives_the_value_the_promises_and_the_order() {
    assert_says(&run("solve -", TINY), &["3 orders", "Value 6, proven optimal", "promise (90%)", "orders in turn"]);
}

#[test]
fn a_frontier_is_a_table_of_thresholds() {
    let summary = run("solve - --risk threshold_frontier --step 0.05", TINY);
    let rows = summary.lines().skip_while(|line| !line.starts_with("Threshold")).take_while(|line| !line.is_empty());
    assert_eq!(rows.map(|row| row.split(' ').next().unwrap()).collect::<Vec<_>>()[..2], ["Threshold", "6"]);
    assert_says(&summary, &["bad scenarios"]);
}

#[test]
fn the_objective_flag_takes_weights_and_replaces_those_of_the_file() {
    let flags = "solve - --objective makespan=2,option_cost=0.5";
    assert_says(
        &run(flags, TINY),
        &["objective weighted_sum, makespan 2", "Value 12, proven optimal", "Part of the cost"],
    );
    let request =
        format!(r#"{{"instance": {TINY}, "model": {{"objective": "weighted_sum", "weights": {{"makespan": 2}}}}}}"#);
    assert_eq!(run_json("solve - --json --objective makespan", &request)["result"]["value"], 6.0);
    assert_fails("solve - --objective late_jobs=1", TINY, &["--objective: `late_jobs` needs due dates"]);
}

#[test]
fn flags_override_the_file() {
    let request =
        format!(r#"{{"instance": {TINY}, "model": {{"risk": {{"measure": "miss_probability", "threshold": 3}}}}}}"#);
    let risk = |flags| run_json(&format!("solve - --json {flags}"), &request)["result"]["model"]["risk"].take();
    assert_eq!(risk("--threshold-ratio 1.5"), json!({"measure": "miss_probability", "threshold_ratio": 1.5}));
    assert_eq!(risk("--risk cvar --level 0.5"), json!({"measure": "cvar", "level": 0.5}));
}

#[test]
fn parameters_join_or_override_those_of_the_file() {
    let instance = run("generate job-shop --jobs 8 --machines 5 --scenarios 4", "");
    let request = |parameters: &str| {
        let solver = format!(r#"{{"algorithm": "genetic_annealing", "iterations": 9000, "parameters": {parameters}}}"#);
        format!(r#"{{"instance": {instance}, "solver": {solver}}}"#)
    };
    let value = |flags, file| run_json(&format!("solve - --json{flags}"), &request(file))["result"]["value"].take();
    let flagged =
        value(" --parameter generations=1 --parameter early_steps=0", r#"{"population": 4, "generations": 9}"#);
    assert_eq!(flagged, value("", r#"{"population": 4, "generations": 1, "early_steps": 0}"#));
    assert_ne!(flagged, value("", r#"{"population": 4, "generations": 9}"#));
    let phrases = ["--parameter: `cooling` is true", "--parameter: the algorithm", "\"a/b\""];
    assert_fails("solve - --parameter cooling=true --parameter a/b=1", &request("{}"), &phrases);
}

#[test]
fn iterations_give_the_same_schedule_every_time() {
    let instance = run("generate job-shop --jobs 8 --machines 5 --scenarios 4", "");
    let schedule = || run_json("solve - --iterations 300 --seed 3 --json", &instance)["result"]["schedule"].take();
    assert_eq!(schedule(), schedule());
}

#[test]
fn faults_name_their_file_or_their_flag() {
    let phrases = ["standard input: /jobs/2/duration: job \"J3\"", "--alpha: `alpha` is missing", "--time-limit: "];
    assert_fails("solve - --risk mean_variance --time-limit -1", &TINY.replace(": 3}", ": -3}"), &phrases);
    assert_fails("solve - --seed 1", &format!(r#"{{"instance": {TINY}, "solver": 5}}"#), &["/solver: "]);
    assert_fails("solve -", "{\n  jobs", &["not valid JSON", "line 2, column 3"]);
    let with_callback = format!(r#"{{"instance": {TINY}, "callback_url": "https://mes.example"}}"#);
    assert_fails("solve -", &with_callback, &["`callback_url` needs the service"]);
    assert_fails("solve -", "[]", &["no JSON object"]);
    assert_fails("solve absent.json", "", &["cannot read absent.json"]);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let mut child = start("generate job-shop --jobs 200", "");
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &[][..]));
}

#[cfg(unix)]
#[test]
fn ctrl_c_keeps_the_best_plan() {
    let mut child = start("solve - --time-limit 60", &run("generate job-shop", ""));
    let mut stdout = BufReader::new(child.stdout.take().unwrap());
    let mut summary = String::new();
    // The heading is printed once Ctrl-C is listened for.
    stdout.read_line(&mut summary).unwrap();
    let kill = std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status();
    assert!(kill.unwrap().success());
    stdout.read_to_string(&mut summary).unwrap();
    assert!(child.wait().unwrap().success());
    assert_says(&summary, &["Stopped after", "orders in turn"]);
}

#[test]
fn the_benchmarks_can_time_both_replays_and_count_moves() {
    let times = run_json("speed examples/machine-shop.json", "");
    assert!(["plain_seconds", "kernel_seconds"].iter().all(|name| times[name].as_f64().is_some_and(f64::is_normal)));
    let moves = run_json("speed examples/machine-shop.json --search-threads 1", "");
    assert!(moves["iterations_a_second"].as_f64().is_some_and(f64::is_normal));
}
