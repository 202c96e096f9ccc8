//! The real binary as a worker, signals, and what must hold for a job after any fault.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

use super::samples::{column, number, text};
use super::server::Server;
use crate::database::Database;

/// A lease that outlasts any test, to show that nothing waits for it.
pub const LONG_LEASE: [&str; 2] = ["--lease-seconds", "3600"];
pub const SHORT_LEASE: [&str; 2] = ["--lease-seconds", "2"];

pub struct Worker(pub Child);

/// With none of the developer's own settings.
pub fn worker_command() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_steadyshop"));
    command.arg("worker").env_clear().env("STEADYSHOP_LOG", "off");
    command
}

pub fn api_only(database: &Database) -> Server {
    Server::start(database, &["--workers", "0"])
}

impl Worker {
    pub fn start(database: &Database, flags: &[&str]) -> Self {
        let mut command = worker_command();
        let mut worker =
            Self(command.args(["--database-url", &database.url]).args(flags).stdout(Stdio::piped()).spawn().unwrap());
        let mut line = String::new();
        BufReader::new(worker.0.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        assert!(line.starts_with("Waiting for jobs"), "the worker did not start");
        worker
    }
}

impl Drop for Worker {
    /// As by `kill -9`.
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

pub fn signal(process: &Child, name: &str) {
    assert!(Command::new("kill").args(["-s", name, &process.id().to_string()]).status().unwrap().success());
}

/// Sends the signal, and waits for a clean exit.
pub fn stop(process: &mut Child, name: &str) {
    signal(process, name);
    assert!(process.wait().unwrap().success());
}

/// Waits until the job is on this attempt and has stored a plan.
pub fn searching(server: &Server, path: &str, attempt: u32) -> Value {
    server.poll(path, |job| {
        job["attempts"] == attempt && job["status"] == "running" && job["progress"]["best_value"].is_number()
    })
}

/// Checks that the job has ended in this way, and that exactly one result is stored for it.
#[track_caller]
pub fn assert_ended_once(server: &Server, job: &Value, status: &str, attempts: u32) {
    assert_eq!((&job["status"], &job["attempts"]), (&json!(status), &json!(attempts)), "{}", job["error"]);
    let stored = server.list(&format!("/v1/results?job_id={}", text(&job["id"])));
    assert_eq!(column(&stored, "id"), json!([job["result"]["id"]]));
}

#[track_caller]
pub fn assert_no_worse(ended: &Value, before: &Value) {
    let (value, earlier) = (number(&ended["result"]["value"]), number(&before["progress"]["best_value"]));
    assert!(value <= earlier, "{value} is worse than {earlier}");
}
