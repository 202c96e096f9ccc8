//! What commit c9a7fc0 stored and answered still holds. See `tests/fixtures/README.md`.

use std::path::Path;
use std::process::Command;

use reqwest::Method;
use serde_json::{Value, json};

use super::samples::{number, text};
use super::server::Server;
use crate::database::Database;

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/c9a7fc0");
/// Replayed numbers may differ by this share, since a later commit may add them up in another order.
const ROUNDING: f64 = 1e-9;

crate::database::on_both_databases!(super::with_release:
    every_released_field_keeps_its_value,
    stored_results_can_be_shown_and_downloaded,
    api_keys_keep_their_rights,
    a_repeated_submission_finds_its_job,
    unfinished_jobs_run,
    evaluations_keep_their_figures,
    proven_optima_keep_their_values,
);

/// A database as the release left it, with the lines that were recorded beside it.
struct Release {
    database: Database,
    lines: Vec<Value>,
}

fn with_release(database: Database, test: impl FnOnce(&Release)) {
    let recording = if let Some(file) = database.url.strip_prefix("sqlite://") {
        std::fs::copy(format!("{FIXTURES}/sqlite.db"), file).unwrap();
        "sqlite"
    } else {
        restore_postgres(&database.url);
        "postgres"
    };
    let lines = std::fs::read_to_string(format!("{FIXTURES}/{recording}.jsonl")).unwrap();
    test(&Release { database, lines: lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect() });
}

fn restore_postgres(url: &str) {
    let programs = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/postgres-bin.sh")).output().unwrap();
    let psql = Path::new(String::from_utf8(programs.stdout).unwrap().trim()).join("psql");
    let dump = format!("--file={FIXTURES}/postgres.sql");
    let restored = Command::new(psql).args(["--no-psqlrc", "--set=ON_ERROR_STOP=1", &dump, url]).output().unwrap();
    assert!(restored.status.success(), "{}", String::from_utf8_lossy(&restored.stderr));
}

impl Release {
    fn key(&self, name: &str) -> &str {
        text(&self.lines[0]["keys"][name])
    }

    fn serve(&self, flags: &[&str]) -> Server {
        Server::start(&self.database, flags).with_key(self.key("full"))
    }

    /// Without workers, the stored jobs stay as they are.
    fn serve_api_only(&self) -> Server {
        self.serve(&["--workers", "0"])
    }

    fn lines_with(&self, field: &str) -> Vec<&Value> {
        let lines: Vec<_> = self.lines.iter().filter(|line| line.get(field).is_some()).collect();
        assert!(!lines.is_empty(), "no line has `{field}`");
        lines
    }

    fn items(&self, path: &str) -> &[Value] {
        let line = self.lines.iter().find(|line| line["get"] == path).unwrap();
        line["answer"]["items"].as_array().unwrap()
    }
}

/// Objects may have gained fields. All else must be as it was.
#[track_caller]
fn assert_holds(released: &Value, current: &Value, place: &str) {
    match (released, current) {
        (Value::Object(released), Value::Object(current)) => {
            for (name, value) in released {
                let place = format!("{place}/{name}");
                assert_holds(value, current.get(name).unwrap_or_else(|| panic!("{place} is gone")), &place);
            }
        }
        (Value::Array(released), Value::Array(current)) => {
            assert_eq!(released.len(), current.len(), "the length of {place}");
            for (index, (released, current)) in released.iter().zip(current).enumerate() {
                assert_holds(released, current, &format!("{place}/{index}"));
            }
        }
        (Value::Number(_), Value::Number(_)) if released.is_f64() => {
            let (released, current) = (number(released), number(current));
            let is_close = (released - current).abs() <= ROUNDING * released.abs().max(1.0);
            assert!(is_close, "{place} was {released}, and is {current}");
        }
        _ => assert_eq!(released, current, "{place}"),
    }
}

fn every_released_field_keeps_its_value(release: &Release) {
    let server = release.serve_api_only();
    for line in release.lines_with("get") {
        let path = text(&line["get"]);
        assert_holds(&line["answer"], &server.get(path).json(200), path);
    }
}

fn stored_results_can_be_shown_and_downloaded(release: &Release) {
    let server = release.serve_api_only();
    let body = |path: String| {
        let answer = server.get(&path);
        assert_eq!(answer.status, 200, "{path}: {}", answer.text);
        answer.text
    };
    for result in release.items("/v1/results") {
        let id = text(&result["id"]);
        let rows = server.get(&format!("/v1/results/{id}")).json(200)["schedule"].as_array().unwrap().len();
        assert_eq!(body(format!("/v1/results/{id}/schedule.csv")).lines().count(), 1 + rows);
        assert!(body(format!("/v1/results/{id}/schedule.xlsx")).starts_with("PK"));
        for path in ["gantt.svg", "gantt.svg?scenario=worst"] {
            assert!(body(format!("/v1/results/{id}/{path}")).contains("<svg"));
        }
        for path in [format!("/results/{id}"), format!("/results/{id}/report.html")] {
            assert!(body(path).contains("<svg"));
        }
    }
    for job in release.items("/v1/jobs").iter().filter(|job| job["finished_at"].is_string()) {
        assert!(body(format!("/v1/jobs/{}/events", text(&job["id"]))).contains("event: end"));
        assert!(body(format!("/jobs/{}", text(&job["id"]))).contains("<html"));
    }
}

fn api_keys_keep_their_rights(release: &Release) {
    let server = Server::start(&release.database, &["--workers", "0"]);
    let request = release.lines_with("job")[0]["request"].to_string();
    for (name, statuses) in [("full", [200, 202]), ("read_only", [200, 403]), ("revoked", [401, 401])] {
        let bearer = format!("Bearer {}", release.key(name));
        let status = |method, body| server.send_with(method, "/v1/jobs", &[("authorization", &bearer)], body).status;
        assert_eq!([status(Method::GET, String::new()), status(Method::POST, request.clone())], statuses, "{name}");
    }
    assert_eq!(server.get("/v1/jobs").status, 401);
}

fn a_repeated_submission_finds_its_job(release: &Release) {
    let server = release.serve_api_only();
    for line in release.lines_with("job") {
        let headers = [("idempotency-key", text(&line["name"]))];
        let answer = server.send_with(Method::POST, "/v1/jobs", &headers, line["request"].to_string());
        assert_eq!(answer.json(202)["id"], line["job"]["id"]);
    }
}

fn unfinished_jobs_run(release: &Release) {
    let server = release.serve(&[]);
    let path_of = |job: &Value| format!("/v1/jobs/{}", text(&job["id"]));
    let queued = release.items("/v1/jobs?status=queued");
    assert_eq!(queued.len(), 2);
    for job in queued {
        let ended = server.wait(&path_of(job));
        let expected = json!({"status": "succeeded", "result": {"value": job["meta"]["optimum"], "optimal": true}});
        assert_holds(&expected, &ended, &path_of(job));
    }
    let running = path_of(release.items("/v1/jobs").iter().find(|job| job["status"] == "running").unwrap());
    server.poll(&running, |job| job["attempts"] == 2);
    assert_eq!(server.cancel(&running)["results"].as_array().unwrap().len(), 1);
}

fn evaluations_keep_their_figures(release: &Release) {
    let server = release.serve_api_only();
    for line in release.lines_with("evaluation") {
        let mut released = line["evaluation"].clone();
        // A later commit may prove more, and word its warnings differently.
        for field in ["id", "created_at", "lower_bound", "optimal", "warnings"] {
            released.as_object_mut().unwrap().remove(field).unwrap();
        }
        assert_holds(&released, &server.post("/v1/evaluations", &line["request"]).json(201), text(&line["name"]));
    }
}

/// Plans are not compared, since equally good ones may take each other's place.
fn proven_optima_keep_their_values(release: &Release) {
    let server = release.serve(&[]);
    let is_proven = |line: &&Value| line["job"]["results"][0]["optimal"] == true;
    let proven: Vec<_> = release.lines_with("job").into_iter().filter(is_proven).collect();
    // A proof for a sample is none, so one of the seven requests has no proven optimum.
    assert_eq!(proven.len(), 6);
    for line in proven {
        let figures = |result: &Value| json!({"value": result["value"], "threshold": result["threshold"], "optimal": true, "model": result["model"]});
        let results: Value = line["job"]["results"].as_array().unwrap().iter().map(figures).collect();
        let released = json!({"instance_id": line["job"]["instance_id"], "results": results});
        assert_holds(&released, &server.solve(&line["request"]), text(&line["name"]));
    }
}
