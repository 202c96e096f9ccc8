//! Starting the server, what it says about itself, and the README's walk-through.

use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

use super::samples::{column, number, text, tiny};
use super::server::{Server, serve_command};

crate::database::on_both_databases!(crate::http::server::with_server:
    the_server_describes_itself,
    the_readme_walk_through_works_as_typed,
    the_mes_guide_works_as_typed,
);

fn the_server_describes_itself(server: &Server) {
    for path in ["/healthz", "/readyz"] {
        assert_eq!(server.get(path).json(200)["status"], "ok");
    }
    assert_eq!(column(server.get("/v1/algorithms").json(200)["items"].as_array().unwrap(), "name")[0], "auto");
    let committed: Value = serde_json::from_str(include_str!("../../../openapi/openapi.json")).unwrap();
    assert!(server.get("/openapi.json").json(200) == committed);

    assert!(server.get("/docs").text.contains("swagger-ui-bundle.js"));
    assert_eq!(server.get("/docs/swagger-ui-bundle.js").status, 200);
    let setup = server.get("/docs/swagger-initializer.js").text;
    assert!(setup.contains("/openapi.json") && setup.contains(r#""validatorUrl": "none""#), "{setup}");
}

fn the_readme_walk_through_works_as_typed(server: &Server) {
    let section =
        include_str!("../../../README.md").split("\n## ").find(|section| section.starts_with("From a request"));
    let printed = run_shell_blocks(server, section.unwrap());
    let [status, frontier @ .., ranked, first_row] = printed.as_slice() else { panic!("{printed:?}") };
    assert_eq!(status["status"], "succeeded");
    assert!(frontier.len() > 1 && frontier.is_sorted_by_key(|result| number(&result["threshold"])), "{frontier:?}");
    assert!(ranked["penalty"].is_number() && first_row["machine"].is_string(), "{printed:?}");
}

#[test]
fn without_a_database_url_data_is_kept_in_the_users_data_folder() {
    let home = TempDir::with_prefix("50% of a home?").unwrap();
    let start = || Server::spawn(serve_command().env("HOME", home.path()));
    let job = start().solve(&tiny());
    assert_eq!(start().wait(&format!("/v1/jobs/{}", text(&job["id"]))), job);
    assert_eq!(home.path().read_dir().unwrap().count(), 1);
}

#[test]
fn a_database_in_memory_serves_too() {
    let server = Server::spawn(serve_command().env("STEADYSHOP_DATABASE_URL", "sqlite::memory:"));
    assert_eq!(server.solve(&tiny())["result"]["value"], 10.0);
}

#[test]
fn a_bad_database_url_is_explained_without_its_password() {
    let output = serve_command().args(["--database-url", "mysql://planner:secret@localhost/shop"]).output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(!output.status.success() && message.contains("postgres://") && !message.contains("secret"), "{message}");
}

/// Runs a page's commands, and gives the JSON that they print.
fn run_shell_blocks(server: &Server, page: &str) -> Vec<Value> {
    let blocks = page.split("```sh\n").skip(1).map(|block| block.split("```").next().unwrap());
    let script = blocks.collect::<String>().replace("http://127.0.0.1:8080", &server.url);
    assert!(script.contains(&server.url));
    let mut bash = Command::new("bash");
    bash.args(["-euo", "pipefail", "-c", &script]).current_dir(env!("CARGO_MANIFEST_DIR")).env("no_proxy", "*");
    let output = bash.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));

    serde_json::Deserializer::from_slice(&output.stdout).into_iter().flatten().collect()
}

fn the_mes_guide_works_as_typed(server: &Server) {
    let printed = run_shell_blocks(server, include_str!("../../../docs/mes-guide.md"));
    let with = |key: &str| Vec::from_iter(printed.iter().filter(|line| line.get(key).is_some()));
    assert_eq!(
        ["promised_at", "on_time_probability", "shift", "ready"].map(|key| with(key).len()),
        [6 + 7, 6, 7, 1],
        "{printed:?}"
    );
    assert!(with("warnings")[0].to_string().contains("is not booked as finished"), "{printed:?}");
    assert!((number(&printed[printed.len() - 1]["work"]) - 300.0).abs() < 1e-6, "{printed:?}");
}
