//! The operator's limits on new requests, and on slow clients.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use flate2::Compression;
use flate2::write::GzEncoder;
use reqwest::Method;
use serde_json::{Value, json};

use super::samples::{case, endless, text, tiny, tiny_frontier, with};
use super::server::Server;
use crate::database::Database;

fn gzip(text: &str) -> Vec<u8> {
    let mut packer = GzEncoder::new(Vec::new(), Compression::fast());
    packer.write_all(text.as_bytes()).unwrap();
    packer.finish().unwrap()
}

/// Sends `bytes` as they are, and reads until the server hangs up.
fn exchange(server: &Server, bytes: &str) -> String {
    let mut stream = TcpStream::connect(server.url.strip_prefix("http://").unwrap()).unwrap();
    stream.set_read_timeout(Some(Duration::from_secs(20))).unwrap();
    stream.write_all(bytes.as_bytes()).unwrap();
    let mut answer = String::new();
    stream.read_to_string(&mut answer).unwrap();
    answer
}

fn post_head(header: &str) -> String {
    format!("POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\n{header}\r\n\r\n")
}

fn parallel(jobs: usize, machines: usize, scenarios: usize) -> Value {
    json!({"machines": machines, "jobs": vec![json!({"duration": vec![1; scenarios]}); jobs]})
}

#[test]
fn a_packed_body_is_read_and_held_to_the_same_limit() {
    let database = Database::sqlite();
    let server = Server::start(&database, &["--max-body-mib", "1"]);
    let send = |coding, body: &[u8]| {
        server.send_with(Method::POST, "/v1/jobs", &[("content-encoding", coding)], body.to_vec())
    };
    let full = tiny().to_string() + &" ".repeat((1 << 20) - tiny().to_string().len());
    let packed = gzip(&full);
    send("gzip", &packed).json(202);
    send("gzip", &gzip(&(full + " "))).problem(413, "unpacked body");
    send("gzip", &packed[..packed.len() - 4]).problem(400, "gzip");
    send("gzip", b"{}").problem(400, "gzip");
    send("br", &packed).problem(415, "gzip");
}

#[test]
fn a_large_body_is_refused_however_it_comes_and_the_sender_hears_of_it() {
    let database = Database::sqlite();
    let server = Server::start(&database, &["--max-body-mib", "1"]);
    let (size, padding) = (32 << 20, " ".repeat(32 << 20));
    let announced = post_head(&format!("Content-Length: {size}"));
    let chunked = format!("{}{size:x}\r\n{padding}\r\n0\r\n\r\n", post_head("Transfer-Encoding: chunked"));
    for request in [announced.clone(), announced + &padding, chunked] {
        let answer = exchange(&server, &request);
        assert!(answer.starts_with("HTTP/1.1 413") && answer.contains("--max-body-mib"), "{answer}");
    }
}

#[test]
fn a_slow_client_is_cut_off_but_a_long_answer_is_not() {
    let database = Database::sqlite();
    let server = Server::start(&database, &["--header-timeout-seconds", "1", "--body-timeout-seconds", "1"]);
    let job = server.submit(&with(endless(), json!({"solver": {"time_limit_seconds": 3, "threads": 1}})));
    std::thread::scope(|threads| {
        threads.spawn(|| assert_eq!(server.wait(&job)["status"], "succeeded"));
        threads.spawn(|| assert!(server.get(&format!("{job}/events")).text.contains("succeeded")));
        threads.spawn(|| {
            let head = post_head("Content-Type: application/x-www-form-urlencoded\r\nContent-Length: 10");
            let answer = exchange(&server, &(head.replace("/v1/jobs", "/sign-in") + "key"));
            assert!(answer.starts_with("HTTP/1.1 408"), "{answer}");
        });
        assert_eq!(exchange(&server, ""), "");
        assert_eq!(exchange(&server, "GET /healthz HTTP/1.1\r\nHost: loc"), "");
        let answer = exchange(&server, &(post_head("Content-Length: 10") + "{"));
        assert!(answer.starts_with("HTTP/1.1 408") && answer.contains("--body-timeout-seconds"), "{answer}");
    });
}

#[test]
fn each_size_passes_at_its_limit_and_is_refused_past_it() {
    let database = Database::sqlite();
    let flags = "--max-machines 3 --max-operations 10 --max-scenarios 5 --max-scenario-cells 40 --max-nesting 10 \
                 --max-json-values 200";
    let server = Server::start(&database, &flags.split(' ').collect::<Vec<_>>());
    let nested = |levels| (1..levels).fold(json!(1), |inner, _| json!([inner]));
    let with_meta = |meta: Value| with(parallel(1, 1, 1), json!({"meta": meta}));
    let route = |machines| (0..machines).map(|machine| json!({"machine": machine, "duration": 1})).collect::<Value>();
    let unlisted = |machines| json!({"jobs": [{"operations": route(machines)}]});
    for (fits, too_large, status, mentions) in [
        (parallel(1, 3, 1), parallel(1, 4, 1), 422, "from 1 to 3"),
        (unlisted(3), unlisted(4), 422, "4 machines"),
        (parallel(10, 1, 1), parallel(11, 1, 1), 422, "11 operations"),
        (parallel(1, 1, 5), parallel(1, 1, 6), 422, "6 scenarios"),
        (parallel(10, 1, 4), parallel(9, 1, 5), 422, "45 pairs"),
        (with_meta(nested(10)), with_meta(nested(11)), 400, "10 levels"),
        (with_meta(json!(vec!["\",[{"; 193])), with_meta(json!(vec![0; 194])), 413, "--max-json-values"),
    ] {
        server.post("/v1/instances", &fits).json(201);
        server.post("/v1/instances", &too_large).problem(status, mentions);
        for path in ["/v1/jobs", "/v1/evaluations"] {
            let answer = server.post(path, &json!({"instance": too_large}));
            assert!(answer.status == status, "{}", answer.text);
        }
    }
    let chance = json!({"machines": 1, "jobs": [{"duration": {"min": 1, "max": 2}}]});
    let sampled =
        |scenarios| json!({"instance": chance, "model": {"sampling": {"scenarios": scenarios, "validation": 40}}});
    server.submit(&sampled(40));
    server.post("/v1/jobs", &sampled(41)).problem(422, "at most 40");
}

#[test]
fn a_job_keeps_the_limits_of_the_server_that_took_it() {
    let database = Database::sqlite();
    let flags = ["--workers", "0", "--max-time-limit-seconds", "1", "--max-frontier-points", "2"];
    let strict = Server::start(&database, &flags);
    let solver = |solver: Value| with(endless(), json!({"solver": solver}));
    strict.post("/v1/jobs", &solver(json!({"time_limit_seconds": 1.5}))).problem(422, "time_limit_seconds");
    strict.post("/v1/jobs", &solver(json!({"frontier_points": 3}))).problem(422, "from 1 to 2");
    let counted = strict.submit(&solver(json!({"iterations": 1e12, "threads": 1})));
    let frontier = strict.submit(&tiny_frontier());

    let lenient = Server::start(&database, &[]);
    let (counted, frontier) = (lenient.wait(&counted), lenient.wait(&frontier));
    assert!(counted["status"] == "succeeded" && text(&counted["warnings"][0]).contains("time limit"), "{counted}");
    assert_eq!(frontier["results"].as_array().unwrap().len(), 2);
    assert!(text(&frontier["warnings"][0]).contains("cut off after 2"), "{frontier}");
}

#[test]
fn an_evaluation_is_held_to_its_own_time() {
    let database = Database::sqlite();
    let server = Server::start(&database, &["--max-evaluation-seconds", "1"]);
    let job = server.solve(&with(endless(), json!({"solver": {"iterations": 10}})));
    let model = json!({"risk": {"measure": "max_regret"}});
    let asked = json!({"instance_id": job["instance_id"], "schedule": job["result"]["schedule"], "model": model});
    let evaluate = |solver: Value| server.post("/v1/evaluations", &with(asked.clone(), json!({"solver": solver})));
    evaluate(json!({"time_limit_seconds": 2})).problem(422, "time_limit_seconds");
    assert!(text(&evaluate(json!({"iterations": 1e12, "threads": 1})).json(201)["warnings"][0]).contains("time limit"));
}

#[test]
fn what_is_stored_outlives_a_lowering_of_the_limits() {
    let database = Database::sqlite();
    let job = Server::start(&database, &["--workers", "0"]).submit(&tiny());
    let strict = Server::start(&database, &["--max-operations", "1", "--max-machines", "1"]);
    let ended = strict.wait(&job);
    assert_eq!(ended["status"], "succeeded");
    let instance = format!("/v1/instances/{}", text(&ended["instance_id"]));
    assert_eq!(strict.get(&instance).json(200)["instance"], case("parallel-two-scenarios")["instance"]);
    strict.get(&format!("{instance}/ranking?threshold=10")).json(200);
    strict.get(&format!("{job}/history/1")).json(200);
    strict.post("/v1/jobs", &json!({"instance_id": ended["instance_id"]})).problem(422, "");
}
