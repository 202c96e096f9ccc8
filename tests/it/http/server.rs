//! The real binary as a server, and a client for it.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use reqwest::Method;
use reqwest::blocking::{Body, Client};
use reqwest::header::{AUTHORIZATION, HeaderMap};
use rustls::ClientConfig;
use rustls_platform_verifier::ConfigVerifierExt;
use serde_json::{Value, json};

use crate::database::Database;

const PATIENCE: Duration = Duration::from_secs(60);

pub struct Server {
    /// With scheme and port, and no slash at the end.
    pub url: String,
    pub process: Child,
    pub client: Client,
}

pub struct Answer {
    pub status: u16,
    pub headers: HeaderMap,
    pub text: String,
}

pub fn with_server(database: Database, test: impl FnOnce(&Server)) {
    test(&Server::start(&database, &[]));
}

pub fn with_database(database: Database, test: impl FnOnce(&Database)) {
    test(&database);
}

/// `steadyshop serve` on a free port, with none of the developer's own settings.
pub fn serve_command() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_steadyshop"));
    command.arg("serve").env_clear().env("STEADYSHOP_LISTEN", "127.0.0.1:0").env("STEADYSHOP_LOG", "error");
    command
}

fn client(headers: HeaderMap) -> Client {
    let tls = ClientConfig::with_platform_verifier().unwrap();
    Client::builder()
        .tls_backend_preconfigured(tls)
        .default_headers(headers)
        .no_proxy()
        .timeout(2 * PATIENCE)
        .build()
        .unwrap()
}

impl Server {
    pub fn start(database: &Database, flags: &[&str]) -> Self {
        Self::spawn(serve_command().env("DATABASE_URL", &database.url).args(flags))
    }

    pub fn spawn(command: &mut Command) -> Self {
        let client = client(HeaderMap::new());
        let mut server = Self { url: String::new(), process: command.stdout(Stdio::piped()).spawn().unwrap(), client };
        let mut line = String::new();
        BufReader::new(server.process.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        server.url = line.trim().strip_prefix("Listening on ").expect("the server did not start").to_owned();
        server
    }

    /// Sends this API key with every request.
    pub fn with_key(mut self, key: &str) -> Self {
        self.client = client(HeaderMap::from_iter([(AUTHORIZATION, format!("Bearer {key}").parse().unwrap())]));
        self
    }

    /// Sends no Content-Type.
    pub fn send(&self, method: Method, path: &str, body: impl Into<String>) -> Answer {
        self.send_with(method, path, &[], body.into())
    }

    pub fn send_with(&self, method: Method, path: &str, headers: &[(&str, &str)], body: impl Into<Body>) -> Answer {
        let request = self.client.request(method, format!("{}{path}", self.url)).body(body.into());
        let response = headers
            .iter()
            .fold(request, |request, &(name, value)| request.header(name, value.as_bytes()))
            .send()
            .unwrap();
        Answer {
            status: response.status().as_u16(),
            headers: response.headers().clone(),
            text: response.text().unwrap(),
        }
    }

    pub fn get(&self, path: &str) -> Answer {
        self.send(Method::GET, path, "")
    }

    pub fn post(&self, path: &str, body: &Value) -> Answer {
        self.send(Method::POST, path, body.to_string())
    }

    pub fn delete(&self, path: &str) -> Answer {
        self.send(Method::DELETE, path, "")
    }

    /// Returns the job's path.
    pub fn submit(&self, request: &Value) -> String {
        let answer = self.post("/v1/jobs", request);
        answer.json(202);
        answer.header("location").to_owned()
    }

    pub fn wait(&self, job_path: &str) -> Value {
        self.get(&format!("{job_path}?wait={}", PATIENCE.as_secs())).json(200)
    }

    pub fn cancel(&self, job_path: &str) -> Value {
        self.post(&format!("{job_path}/cancel"), &json!({})).json(200);
        self.wait(job_path)
    }

    pub fn solve(&self, request: &Value) -> Value {
        let job = self.wait(&self.submit(request));
        assert_eq!(job["status"], "succeeded", "{job}");
        job
    }

    /// Reads `path` until `is_ready` holds for the answer.
    pub fn poll(&self, path: &str, is_ready: impl Fn(&Value) -> bool) -> Value {
        let deadline = Instant::now() + PATIENCE;
        loop {
            let answer = self.get(path).json(200);
            if is_ready(&answer) {
                return answer;
            }
            assert!(Instant::now() < deadline, "{path} stays at {answer}");
            std::thread::sleep(Duration::from_millis(20));
        }
    }

    /// All items of a list, in pages of two.
    pub fn list(&self, path: &str) -> Vec<Value> {
        let first = format!("{path}{}limit=2", if path.contains('?') { '&' } else { '?' });
        let (mut items, mut next) = (Vec::new(), Some(first.clone()));
        while let Some(path) = next {
            let page = self.get(&path).json(200);
            items.extend_from_slice(page["items"].as_array().unwrap());
            next = page["next_cursor"].as_str().map(|cursor| format!("{first}&cursor={cursor}"));
        }
        items
    }
}

impl Drop for Server {
    /// As by `kill -9`.
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}

impl Answer {
    #[track_caller]
    pub fn json(&self, status: u16) -> Value {
        assert_eq!(self.status, status, "{}", self.text);
        serde_json::from_str(&self.text).unwrap()
    }

    /// Checks the form of an error too.
    #[track_caller]
    pub fn problem(&self, status: u16, mentions: &str) -> Value {
        let problem = self.json(status);
        assert_eq!(self.header("content-type"), "application/problem+json");
        assert!(problem["status"] == status && problem["type"].is_string() && problem["title"].is_string());
        assert!(problem["detail"].as_str().unwrap().contains(mentions), "{problem}");
        problem
    }

    pub fn header(&self, name: &str) -> &str {
        self.headers[name].to_str().unwrap()
    }
}
