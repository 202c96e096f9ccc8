//! The command line, run as a user would.

mod dispatch;
mod evaluate;
mod examples;
mod explain;
mod faults;
mod files;
mod floor;
mod generate;
mod plant;
mod plant_cases;
mod risk_faults;
mod solve;

use std::io::Write;
use std::process::{Child, Command, Stdio};

use serde_json::Value;

/// Its worst case is at best 7, and its expected makespan at best 6.
const TINY: &str = r#"{"machines": 2, "jobs": [{"duration": [3, 5]}, {"duration": [4, 2]}, {"duration": 3}]}"#;

/// Starts `steadyshop` with `input` on standard input. Words of `arguments` are separated by spaces.
fn start(arguments: &str, input: &str) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_steadyshop"));
    command.args(arguments.split(' ')).current_dir(env!("CARGO_MANIFEST_DIR"));
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    child
}

/// What a successful run prints.
#[track_caller]
fn run(arguments: &str, input: &str) -> String {
    let output = start(arguments, input).wait_with_output().unwrap();
    assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
fn run_json(arguments: &str, input: &str) -> Value {
    serde_json::from_str(&run(arguments, input)).unwrap()
}

#[track_caller]
fn assert_fails(arguments: &str, input: &str, phrases: &[&str]) {
    let output = start(arguments, input).wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stdout[..]), (Some(1), &[][..]));
    assert_says(&String::from_utf8_lossy(&output.stderr), phrases);
}

#[track_caller]
fn assert_says(text: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(text.contains(phrase), "{phrase:?} is not in:\n{text}");
    }
}
