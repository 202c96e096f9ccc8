//! `callback_url`, against receivers that the tests start on loopback.

use std::fs::File;
use std::net::SocketAddr;
use std::process::Command;

use jiff::{SignedDuration, Timestamp};
use serde_json::{Value, json};

use super::receiver::{DownReceiver, Receiver, SECRET};
use super::samples::{endless, text, tiny, with};
use super::server::{Server, serve_command};
use crate::database::Database;

crate::database::on_both_databases!(crate::http::server::with_database:
    a_signed_callback_tells_of_the_result,
    a_cancel_is_told_whether_the_job_ran_or_not,
    a_receiver_that_is_down_is_called_until_it_accepts,
    a_callback_outlives_the_server_that_was_sending_it,
    a_job_that_has_used_up_its_attempts_is_told_as_failed,
);

fn command(database: &Database, hosts: &str) -> Command {
    let mut command = serve_command();
    command.env("DATABASE_URL", &database.url);
    command.env("STEADYSHOP_WEBHOOK_HOSTS", hosts).env("STEADYSHOP_WEBHOOK_SECRET", SECRET);
    command
}

fn start(database: &Database, flags: &[&str]) -> Server {
    Server::spawn(command(database, "127.0.0.1").args(flags))
}

fn calling(address: SocketAddr, request: Value) -> Value {
    with(request, json!({"callback_url": format!("http://{address}/done?token=hush")}))
}

/// The job, once its callback is no longer pending.
fn settled(server: &Server, path: &str) -> Value {
    server.poll(path, |job| job["callback"]["status"] != "pending")
}

#[track_caller]
fn assert_failed(job: &Value, attempts: u32, mentions: &str) {
    let callback = &job["callback"];
    assert!(callback["status"] == "failed" && callback["attempts"] == attempts, "{callback}");
    assert!(text(&callback["error"]).contains(mentions) && callback["next_attempt_at"].is_null(), "{callback}");
}

fn a_signed_callback_tells_of_the_result(database: &Database) {
    let (server, receiver) = (start(database, &[]), Receiver::start());
    let path = server.submit(&calling(receiver.address, with(tiny(), json!({"meta": {"order": "车间 7"}}))));
    let call = receiver.next_call();
    assert_eq!(call.request_line, "POST /done?token=hush HTTP/1.1");
    assert_eq!(call.headers["webhook-id"], text(&call.body["data"]["id"]));
    let message = call.answer("204 No Content");

    let job = settled(&server, &path);
    let callback = &job["callback"];
    assert!(callback["status"] == "delivered" && callback["attempts"] == 1 && callback["delivered_at"].is_string());
    let data = with(job.clone(), json!({"result": null, "callback": null}));
    assert_eq!(message, json!({"type": "job.succeeded", "timestamp": job["finished_at"], "data": data}));
    assert!(receiver.is_untouched());
}

fn a_cancel_is_told_whether_the_job_ran_or_not(database: &Database) {
    let (server, receiver) = (start(database, &["--workers", "1"]), Receiver::start());
    let [running, queued] = [(); 2].map(|()| server.submit(&calling(receiver.address, endless())));
    let callback = &server.poll(&running, |job| job["progress"]["best_value"].is_number())["callback"];
    assert!(callback["status"] == "pending" && callback["attempts"] == 0 && receiver.is_untouched());
    for (path, results) in [(queued, 0), (running, 1)] {
        let job = server.cancel(&path);
        let message = receiver.next_call().answer("200 OK");
        assert_eq!((text(&message["type"]), &message["data"]["id"]), ("job.cancelled", &job["id"]));
        assert_eq!(message["data"]["results"].as_array().unwrap().len(), results);
    }
}

fn a_receiver_that_is_down_is_called_until_it_accepts(database: &Database) {
    let (server, down) = (start(database, &[]), DownReceiver::new());
    let path = server.submit(&calling(down.address, tiny()));
    let job = server.poll(&path, |job| job["callback"]["error"].is_string());
    assert!(job["status"] == "succeeded" && job["callback"]["next_attempt_at"].is_string(), "{job}");
    assert!(text(&job["callback"]["error"]).contains("cannot be reached"), "{job}");

    let receiver = down.start();
    assert_eq!(receiver.next_call().answer("503 Service Unavailable"), receiver.next_call().answer("200 OK"));
    let after = settled(&server, &path);
    assert!(after["callback"]["status"] == "delivered" && after["callback"]["error"].is_null(), "{after}");
    assert_eq!((&after["attempts"], &after["results"]), (&json!(1), &job["results"]));
    assert_eq!(server.list("/v1/results").len(), 1);
}

fn a_callback_outlives_the_server_that_was_sending_it(database: &Database) {
    let (doomed, receiver) = (start(database, &["--webhook-timeout-seconds", "2"]), Receiver::start());
    let path = doomed.submit(&calling(receiver.address, tiny()));
    let unanswered = receiver.next_call();
    drop(doomed);

    let heir = start(database, &["--workers", "0"]);
    let again = receiver.next_call();
    assert_eq!(again.headers["webhook-id"], unanswered.headers["webhook-id"]);
    assert_eq!(again.answer("200 OK"), unanswered.body);
    assert_eq!(settled(&heir, &path)["callback"]["status"], "delivered");
    assert_eq!(heir.list("/v1/results").len(), 1);
}

fn a_job_that_has_used_up_its_attempts_is_told_as_failed(database: &Database) {
    let (api_only, receiver) = (start(database, &["--workers", "0"]), Receiver::start());
    let path = api_only.submit(&calling(receiver.address, endless()));
    // None of the workers has the settings for callbacks.
    let start_worker = || Server::start(database, &["--lease-seconds", "1"]);
    for attempt in 1..=3 {
        let _doomed = start_worker();
        api_only.poll(&path, |job| job["attempts"] == attempt);
    }
    let _last = start_worker();
    let message = receiver.next_call().answer("200 OK");
    assert!(message["type"] == "job.failed" && message["data"]["error"].is_string(), "{message}");
}

#[test]
fn neither_a_redirect_nor_a_proxy_takes_a_callback_elsewhere() {
    let (database, receiver, elsewhere) = (Database::sqlite(), Receiver::start(), Receiver::start());
    let other_url = format!("http://{}", elsewhere.address);
    let proxies = ["http_proxy", "HTTP_PROXY", "ALL_PROXY"].map(|name| (name, &other_url));
    let server = Server::spawn(command(&database, "127.0.0.1").args(["--webhook-attempts", "2"]).envs(proxies));
    let path = server.submit(&calling(receiver.address, tiny()));
    for status in ["302 Found", "307 Temporary Redirect"] {
        receiver.next_call().answer(&format!("{status}\r\nlocation: {other_url}"));
    }
    assert_failed(&settled(&server, &path), 2, "Redirects are not followed");
    assert!(elsewhere.is_untouched());
}

#[test]
fn a_silent_receiver_holds_up_no_other_and_times_out() {
    let (database, silent, gone) = (Database::sqlite(), Receiver::start(), Receiver::start());
    let server = start(&database, &["--webhook-timeout-seconds", "3"]);
    let held = server.submit(&calling(silent.address, tiny()));
    let _unanswered = silent.next_call();

    let path = server.submit(&calling(gone.address, tiny()));
    gone.next_call().answer("410 Gone");
    assert_failed(&settled(&server, &path), 1, "410 Gone");
    let job = server.poll(&held, |job| job["callback"]["error"].is_string());
    assert_eq!(job["callback"]["error"], "The receiver did not answer within 3 s.");
}

#[test]
fn a_host_that_is_not_allowed_is_refused_and_never_called() {
    let (database, allowed, other) = (Database::sqlite(), Receiver::start(), Receiver::start());
    let narrow = || Server::spawn(command(&database, &allowed.address.to_string()).args(["--webhook-attempts", "1"]));
    for server in [Server::start(&database, &[]), narrow()] {
        let problem = server.post("/v1/jobs", &calling(other.address, tiny())).problem(422, "STEADYSHOP_WEBHOOK_HOSTS");
        let fault = &problem["errors"][0];
        assert_eq!((text(&fault["pointer"]), text(&fault["code"])), ("/callback_url", "host_not_allowed"));
        assert!(server.list("/v1/jobs").is_empty());
    }

    let accepted_earlier = start(&database, &["--workers", "0"]).submit(&calling(other.address, tiny()));
    assert_failed(&settled(&narrow(), &accepted_earlier), 1, "STEADYSHOP_WEBHOOK_HOSTS");
    assert!(other.is_untouched());
}

#[test]
fn what_is_no_plain_http_url_is_refused() {
    let (database, receiver) = (Database::sqlite(), Receiver::start());
    let (server, address) = (start(&database, &[]), receiver.address);
    for (url, mentions) in [
        (json!(7), "http://"),
        (json!("/done"), "http://"),
        (json!(format!("ftp://{address}")), "http://"),
        (json!(format!("http://{address}/a\nb")), "http://"),
        (json!(format!("http://planner:hush@{address}")), "password"),
        (json!(format!("http://{address}/{}", "a".repeat(2000))), "2000 characters"),
    ] {
        server.post("/v1/jobs", &with(tiny(), json!({"callback_url": url}))).problem(422, mentions);
    }
}

#[test]
fn hosts_need_a_sound_secret() {
    let database = Database::sqlite();
    for secret in ["", "whsec_aHVzaA==", "hush, this is long enough but it is not base64"] {
        let output = command(&database, "127.0.0.1").env("STEADYSHOP_WEBHOOK_SECRET", secret).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(!output.status.success() && message.contains("STEADYSHOP_WEBHOOK_SECRET"), "{message}");
        assert!(secret.is_empty() || !message.contains(secret), "{message}");
    }
}

#[test]
fn the_log_holds_neither_the_secret_nor_a_urls_token() {
    let (database, down, log) = (Database::sqlite(), DownReceiver::new(), tempfile::NamedTempFile::new().unwrap());
    let mut command = command(&database, "127.0.0.1");
    let server = Server::spawn(command.env("STEADYSHOP_LOG", "trace").stderr(File::create(&log).unwrap()));
    let path = server.submit(&calling(down.address, tiny()));
    server.poll(&path, |job| job["callback"]["error"].is_string());
    down.start().next_call().answer("200 OK");
    settled(&server, &path);
    let log = std::fs::read_to_string(&log).unwrap();
    assert!(log.contains("cannot be reached") && !log.contains(&SECRET[6..30]) && !log.contains("hush"));
}

#[test]
fn a_receiver_may_ask_for_a_pause_of_up_to_a_day() {
    let (database, receiver) = (Database::sqlite(), Receiver::start());
    let server = start(&database, &[]);
    let in_three_hours = (Timestamp::now() + SignedDuration::from_hours(3)).strftime("%a, %d %b %Y %T GMT").to_string();
    for (header, hours) in [("7200", 2.0), (&in_three_hours, 3.0), ("18446744073709551615", 24.0)] {
        let path = server.submit(&calling(receiver.address, tiny()));
        receiver.next_call().answer(&format!("429 Too Many Requests\r\nretry-after: {header}"));
        let job = server.poll(&path, |job| job["callback"]["error"].is_string());
        let next: Timestamp = text(&job["callback"]["next_attempt_at"]).parse().unwrap();
        let share = next.duration_since(Timestamp::now()).as_secs_f64() / 3600.0 / hours;
        assert!((0.95..1.11).contains(&share), "{header}: {next}");
    }
}

#[test]
fn a_secret_may_be_broken_into_lines() {
    let (database, receiver, (first, second)) = (Database::sqlite(), Receiver::start(), SECRET.split_at(20));
    let secret = format!("{first}\n{second}\n");
    let server = Server::spawn(command(&database, "127.0.0.1").env("STEADYSHOP_WEBHOOK_SECRET", secret));
    server.submit(&calling(receiver.address, tiny()));
    assert_eq!(receiver.next_call().answer("200 OK")["type"], "job.succeeded");
}
