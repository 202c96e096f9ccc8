//! API keys, and what a server without any lets in.

use std::process::{Command, Output};
use std::time::{Duration, Instant};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use reqwest::Method;
use serde_json::Value;

use super::samples::tiny;
use super::server::{Answer, Server, serve_command};
use crate::database::{Database, Postgres};

const NOBODY: &str = "00000000-0000-7000-8000-000000000000";

crate::database::on_both_databases!(crate::http::server::with_database:
    a_running_server_follows_the_keys_and_stays_closed_after_the_last,
    keys_are_listed_by_name_and_a_name_is_used_once,
);

fn keys(database: &Database, arguments: &[&str]) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_steadyshop"));
    command.env_clear().arg("keys").args(arguments).args(["--database-url", &database.url]).output().unwrap()
}

#[track_caller]
fn printed(output: Output) -> String {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap().trim_end().to_owned()
}

#[track_caller]
fn complaint(output: Output) -> String {
    assert!(!output.status.success() && output.stdout.is_empty());
    String::from_utf8(output.stderr).unwrap()
}

pub fn create_key(database: &Database, arguments: &[&str]) -> String {
    printed(keys(database, &[&["create"], arguments].concat()))
}

fn call(server: &Server, key: &str, method: Method, path: &str) -> Answer {
    let body = if method == Method::POST { tiny().to_string() } else { String::new() };
    server.send_with(method, path, &[("authorization", &format!("Bearer {key}"))], body)
}

fn until_refused(ask: impl Fn() -> Answer) -> Answer {
    let deadline = Instant::now() + Duration::from_secs(30);
    loop {
        let answer = ask();
        if answer.status != 200 || Instant::now() > deadline {
            return answer;
        }
        std::thread::sleep(Duration::from_millis(50));
    }
}

fn a_running_server_follows_the_keys_and_stays_closed_after_the_last(database: &Database) {
    let server = &Server::start(database, &[]);
    server.get("/v1/jobs").json(200);
    let key = &create_key(database, &["mes"]);
    call(server, key, Method::POST, "/v1/jobs").json(202);
    let refusal = server.get("/v1/jobs");
    refusal.problem(401, "Bearer");
    assert!(refusal.header("www-authenticate").starts_with("Bearer"));
    call(server, &format!("{key}x"), Method::GET, "/v1/jobs").problem(401, "unknown");

    printed(keys(database, &["revoke", "mes"]));
    until_refused(|| call(server, key, Method::GET, "/v1/jobs")).problem(401, "revoked");
    server.get("/v1/jobs").problem(401, "Bearer");
    Server::start(database, &["--allow-no-keys"]).get("/v1/jobs").problem(401, "Bearer");
    call(server, &create_key(database, &["mes"]), Method::GET, "/v1/jobs").json(200);
}

fn keys_are_listed_by_name_and_a_name_is_used_once(database: &Database) {
    assert_eq!(printed(keys(database, &["list"])), "");
    let (full, reader) = (create_key(database, &["mes"]), create_key(database, &["wall 'A'", "--read-only"]));
    assert!(full != reader && full.len() > 40 && !full.contains(char::is_whitespace), "{full}");
    assert!(complaint(keys(database, &["create", "mes"])).contains("exists"));
    assert!(complaint(keys(database, &["create", "two\nlines"])).contains("control character"));
    let mistaken = complaint(keys(database, &["revoke", &full]));
    assert!(mistaken.contains("keys list") && !mistaken.contains(&full), "{mistaken}");

    printed(keys(database, &["revoke", "mes"]));
    let list = printed(keys(database, &["list"]));
    let [_, revoked, in_force] = list.lines().collect::<Vec<_>>()[..] else { panic!("{list}") };
    assert!(revoked.starts_with("mes") && revoked.contains("full") && revoked.matches('Z').count() == 2, "{list}");
    assert!(in_force.starts_with("wall 'A'") && in_force.contains("read-only") && !list.contains(&reader), "{list}");
}

#[test]
fn every_route_but_the_probes_needs_a_key_and_every_change_a_full_one() {
    let database = &Database::sqlite();
    let reader = &create_key(database, &["wall", "--read-only"]);
    let server = &Server::start(database, &[]);
    let spec: Value = call(server, reader, Method::GET, "/openapi.json").json(200);
    for (route, operations) in spec["paths"].as_object().unwrap() {
        let path = &route.replace("{id}", NOBODY).replace("{seq}", "1");
        for name in operations.as_object().unwrap().keys() {
            let method: Method = name.to_uppercase().parse().unwrap();
            let is_probe = ["/healthz", "/readyz"].contains(&route.as_str());
            assert_eq!(server.send(method.clone(), path, "").status, if is_probe { 200 } else { 401 }, "{name} {path}");
            let answer = call(server, reader, method.clone(), path);
            if method == Method::GET {
                assert!([200, 400, 404].contains(&answer.status), "{path}: {}", answer.text);
            } else {
                answer.problem(403, "read-only");
            }
        }
    }
    for path in ["/", "/docs/", "/openapi.json", "/nothing", "/healthz/"] {
        server.get(path).problem(401, "key");
    }
}

#[test]
fn a_browser_gives_the_key_as_a_password_but_not_for_another_site() {
    let database = &Database::sqlite();
    let key = create_key(database, &["planner"]);
    let server = Server::start(database, &[]);
    let password = format!("Basic {}", STANDARD.encode(format!("anyone:{key}")));
    let from = |origin| {
        server.send_with(
            Method::POST,
            "/v1/jobs",
            &[("authorization", &password), ("origin", origin)],
            tiny().to_string(),
        )
    };
    from(&server.url).json(202);
    from("https://other.example").problem(403, "Origin");
    let by_any_name = [("authorization", password.as_str()), ("host", "plan.example")];
    assert_eq!(server.send_with(Method::GET, "/docs/", &by_any_name, "").status, 200);
}

#[test]
fn a_key_in_a_cookie_has_its_rights_but_not_for_another_site() {
    let database = Database::sqlite();
    let cookie = format!("theme=dark; steadyshop_key={}", create_key(&database, &["planner"]));
    let server = Server::start(&database, &[]);
    let from = |origin| server.send_with(Method::POST, "/v1/jobs", &[("cookie", &cookie), ("origin", origin)], "{}");
    from(&server.url).problem(422, "");
    from("https://other.example").problem(403, "Origin");
    server.send_with(Method::POST, "/sign-out", &[("origin", "https://other.example")], "").problem(403, "Origin");
    let page = server.send_with(Method::GET, "/jobs", &[("accept", "text/html")], "");
    assert!(page.text.contains(r#"name="next" value="/jobs""#));
    assert!(page.header("content-security-policy").starts_with("default-src 'none'"));
    server.send_with(Method::GET, "/v1/jobs", &[("accept", "text/html")], "").problem(401, "key");
}

#[test]
fn without_keys_a_foreign_host_or_origin_is_refused() {
    let database = Database::sqlite();
    let server = Server::start(&database, &["--allowed-hosts", "plan.example"]);
    let with = |header| server.send_with(Method::POST, "/v1/jobs", &[header], tiny().to_string());
    with(("host", "other.example")).problem(403, "--allowed-hosts");
    for origin in ["https://other.example", "null", "http://127.0.0.1:1"] {
        with(("origin", origin)).problem(403, "Origin");
    }
    assert!(server.list("/v1/jobs").is_empty());
    for own in [
        ("host", "localhost:80"),
        ("host", "plan.example"),
        ("origin", "https://plan.example"),
        ("origin", &server.url),
    ] {
        with(own).json(202);
    }
}

#[test]
fn without_keys_the_server_does_not_listen_beyond_loopback() {
    let database = Database::sqlite();
    let refusal =
        complaint(serve_command().args(["--listen", "0.0.0.0:0", "--database-url", &database.url]).output().unwrap());
    assert!(refusal.contains("keys create") && refusal.contains("--allow-no-keys"), "{refusal}");
}

#[test]
fn an_outage_lets_nobody_in() {
    let mut postgres = Postgres::start();
    let database = &postgres.database();
    let key = &create_key(database, &["mes"]);
    let server = &Server::start(database, &["--workers", "0"]);
    // This route needs no database of its own.
    let with_key = || call(server, key, Method::GET, "/v1/algorithms");
    with_key().json(200);

    postgres.tell("stop");
    until_refused(with_key).problem(503, "database");
    server.get("/v1/algorithms").problem(503, "database");
    server.get("/healthz").json(200);
    postgres.tell("start");
    assert!((0..10).any(|_| with_key().status == 200));
    server.get("/v1/algorithms").problem(401, "key");
}

#[test]
fn a_key_is_not_in_the_database() {
    let database = Database::sqlite();
    let key = create_key(&database, &["a name to find"]);
    let folder = std::path::Path::new(database.url.strip_prefix("sqlite://").unwrap()).parent().unwrap();
    let bytes: Vec<u8> =
        folder.read_dir().unwrap().flat_map(|file| std::fs::read(file.unwrap().path()).unwrap()).collect();
    let stored = String::from_utf8_lossy(&bytes);
    assert!(stored.contains("a name to find") && !stored.contains(&key[4..]));
}
