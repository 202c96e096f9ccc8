//! Stored shops.

mod four_weeks;
mod kills;
mod log;
mod plans;
mod upkeep;

use serde_json::{Value, json};

use super::samples::{text, with};
use super::server::Server;

/// A shop of a server.
struct Shop<'a> {
    server: &'a Server,
    path: String,
}

/// Its best plan has A before B on both machines. A is complete at 50 and B at 90.
fn two_orders() -> Value {
    let job = |id: &str, due: u32, [cut, mill]: [u32; 2]| {
        json!({"id": id, "due": due, "part": "bracket", "quantity": 5, "operations": [
            {"id": "cut", "machine": "saw", "duration": cut}, {"id": "mill", "machine": "mill", "duration": mill}]})
    };
    json!({"machines": ["saw", "mill"], "jobs": [job("A", 50, [20, 30]), job("B", 100, [25, 40])]})
}

fn booking(id: &str, kind: &str, at: f64, job: &str, operation: &str) -> Value {
    json!({"id": id, "type": kind, "at": at, "job": job, "operation": operation})
}

impl<'a> Shop<'a> {
    /// `fields` add to those of a shop with two orders.
    fn create(server: &'a Server, fields: Value) -> Self {
        let usual = json!({"instance": two_orders(), "model": {"objective": "weighted_tardiness"}, "solver": {"iterations": 300}});
        let answer = server.post("/v1/shops", &with(usual, fields));
        answer.json(201);
        Self { server, path: answer.header("location").into() }
    }

    fn id(&self) -> &str {
        self.path.rsplit('/').next().unwrap()
    }

    #[track_caller]
    fn get(&self, rest: &str) -> Value {
        self.server.get(&format!("{}{rest}", self.path)).json(200)
    }

    fn post(&self, rest: &str, body: Value) -> super::server::Answer {
        self.server.post(&format!("{}{rest}", self.path), &body)
    }

    #[track_caller]
    fn send(&self, events: Value) -> Value {
        self.post("/events", json!({"events": events})).json(200)
    }

    /// The job, when it has succeeded.
    #[track_caller]
    fn plan(&self, request: Value) -> Value {
        let job = self.server.wait(&format!("/v1/jobs/{}", text(&self.post("/plans", request).json(202)["id"])));
        assert_eq!(job["status"], "succeeded", "{job}");
        job
    }

    /// Each job's id and promise.
    fn forecast(&self) -> Value {
        self.get("/forecast")["jobs"]
            .as_array()
            .unwrap()
            .iter()
            .map(|job| json!([job["id"], job["promised_completion"]]))
            .collect()
    }

    fn queue(&self, machine: &str) -> Vec<Value> {
        self.get(&format!("/machines/{machine}/queue"))["items"].as_array().unwrap().clone()
    }

    /// Waits until all shops together have at most this many events in their working sets.
    fn wait_until_open_events(&self, most: usize) {
        let open = || {
            let metrics = self.server.get("/metrics").text;
            metrics
                .lines()
                .find_map(|line| line.strip_prefix("steadyshop_shop_open_events ")?.parse::<usize>().ok())
                .unwrap()
        };
        self.server.poll(&self.path, |_| open() <= most);
    }
}
