//! Metrics, request ids and the log, and that the manual has every setting.

use reqwest::Method;
use serde_json::Value;
use tempfile::NamedTempFile;

use super::access::create_key;
use super::samples::tiny;
use super::server::{Server, serve_command};
use crate::database::Database;

crate::database::on_both_databases!(crate::http::server::with_database:
    metrics_count_requests_by_route_and_the_jobs_of_all_processes,
);

#[track_caller]
fn assert_metrics(server: &Server, lines: &[&str]) {
    let answer = server.get("/metrics");
    assert!(answer.status == 200 && answer.header("content-type").starts_with("text/plain"));
    for line in lines {
        assert!(
            answer.text.lines().any(|given| given.strip_prefix("steadyshop_") == Some(line)),
            "{line}: {}",
            answer.text
        );
    }
}

fn metrics_count_requests_by_route_and_the_jobs_of_all_processes(database: &Database) {
    let api = Server::start(database, &["--workers", "0"]);
    let jobs = [api.submit(&tiny()), api.submit(&tiny())];
    api.send(Method::PATCH, "/made/up", "").problem(404, "");
    assert_metrics(
        &api,
        &[
            r#"http_requests_total{method="POST",route="/v1/jobs",status="202"} 2"#,
            r#"http_requests_total{method="other",route="unknown",status="404"} 1"#,
            r#"jobs{status="queued"} 2"#,
            "queue_depth 2",
        ],
    );

    let _with_workers = Server::start(database, &[]);
    jobs.iter().for_each(|job| assert_eq!(api.wait(job)["status"], "succeeded"));
    for _scrape in 0..2 {
        assert_metrics(
            &api,
            &[
                r#"http_request_duration_seconds_count{method="GET",route="/v1/jobs/{id}"} 2"#,
                r#"jobs{status="succeeded"} 2"#,
                "queue_depth 0",
                "job_wait_seconds_count 2",
                r#"job_solve_seconds_bucket{status="succeeded",le="60"} 2"#,
            ],
        );
    }
}

#[test]
fn every_answer_has_a_request_id() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let id = |given: &str| {
        server.send_with(Method::GET, "/nothing", &[("x-request-id", given)], "").header("x-request-id").to_owned()
    };
    assert_eq!(id("night-run/17"), "night-run/17");
    let made = [id("two words"), id(&"x".repeat(129)), server.get("/healthz").header("x-request-id").to_owned()];
    assert!(made.iter().all(|id| id.parse::<uuid::Uuid>().is_ok()) && made[0] != made[1], "{made:?}");
}

#[test]
fn the_fullest_log_is_json_ties_a_request_to_its_job_and_has_no_secret() {
    let (database, log) = (Database::postgres(), NamedTempFile::new().unwrap());
    let key = create_key(&database, &["mes"]);
    let url = database.url.replacen("postgres@", "postgres:hush1@", 1) + "&pasword=hush2";
    let mut command = serve_command();
    command.args(["--log", "trace", "--log-format", "json", "--database-url", &url]).stderr(log.reopen().unwrap());
    let server = Server::spawn(&mut command);
    let headers = [("authorization", &*format!("Bearer {key}")), ("x-request-id", "run-17")];
    let accepted = server.send_with(Method::POST, "/v1/jobs", &headers, tiny().to_string());
    server.send_with(Method::GET, "/v1/jobs?key=hush3", &[("authorization", "Bearer hush4")], "").problem(401, "");

    let log = std::fs::read_to_string(log.path()).unwrap();
    assert!(!log.contains("hush") && !log.contains(&key));
    let whole_lines = log.rsplit_once('\n').unwrap().0.lines();
    let lines: Vec<Value> = whole_lines.map(|line| serde_json::from_str(line).unwrap()).collect();
    let line = lines.iter().find(|line| line["location"] == accepted.header("location")).unwrap();
    assert!(line["status"] == 202 && line["span"]["request_id"] == "run-17" && line["span"]["key"] == "mes", "{line}");
}

#[test]
fn the_help_shows_no_secret_and_the_manual_has_each_of_its_settings() {
    let mut command = serve_command();
    for variable in ["DATABASE_URL", "STEADYSHOP_DATABASE_URL", "STEADYSHOP_WEBHOOK_SECRET"] {
        command.env(variable, "hush");
    }
    let help = String::from_utf8(command.arg("--help").output().unwrap().stdout).unwrap();
    assert!(help.contains("--max-operations") && !help.contains("hush"), "{help}");
    let manual = include_str!("../../../docs/operations.md");
    let flags = help.lines().filter_map(|line| line.trim().strip_prefix("--")?.split(' ').next());
    for flag in flags {
        let variable = format!("STEADYSHOP_{}", flag.to_uppercase().replace('-', "_"));
        assert!(manual.contains(&format!("| `--{flag}` |")) && help.contains(&variable), "{flag}");
    }
}
