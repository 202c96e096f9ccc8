//! What Prometheus reads. The figures about jobs come from the database, so they cover workers that have no port.

use std::collections::HashSet;
use std::sync::Arc;
use std::time::Duration;

use axum::http::{Method, StatusCode};
use jiff::Timestamp;
use metrics::{counter, describe_counter, describe_gauge, describe_histogram, gauge, histogram};
use metrics_exporter_prometheus::{BuildError, PrometheusBuilder, PrometheusHandle};
use tokio::sync::Mutex;
use uuid::Uuid;

use super::problem::Result;
use crate::store::Store;

const REQUESTS: &str = "steadyshop_http_requests_total";
const REQUEST_SECONDS: &str = "steadyshop_http_request_duration_seconds";
const JOBS: &str = "steadyshop_jobs";
const QUEUE_DEPTH: &str = "steadyshop_queue_depth";
const WAIT_SECONDS: &str = "steadyshop_job_wait_seconds";
const SOLVE_SECONDS: &str = "steadyshop_job_solve_seconds";
const SHOPS: &str = "steadyshop_shops";
const SHOP_EVENTS: &str = "steadyshop_shop_events";
const OPEN_EVENTS: &str = "steadyshop_shop_open_events";
const SHOP_CALLBACKS: &str = "steadyshop_shop_callbacks_pending";

const STATUSES: [&str; 5] = ["queued", "running", "succeeded", "failed", "cancelled"];
const BUCKETS: [f64; 14] = [0.001, 0.005, 0.025, 0.05, 0.1, 0.25, 1.0, 2.5, 5.0, 15.0, 60.0, 300.0, 1800.0, 14400.0];
/// The exporter keeps every sample until it is asked to sort them into buckets.
const UPKEEP: Duration = Duration::from_secs(5);
/// A job's end shows only when its transaction commits, so each scrape looks back this far before the last end seen.
const OVERLAP_MILLISECONDS: i64 = 60_000;

pub struct Metrics {
    exporter: PrometheusHandle,
    timed: Mutex<Timed>,
}

/// The jobs whose times are recorded: all that ended before `since`, and `ids`.
struct Timed {
    since: i64,
    ids: HashSet<Uuid>,
}

impl Metrics {
    /// Once a process.
    pub fn start() -> std::result::Result<Arc<Self>, BuildError> {
        let exporter = PrometheusBuilder::new().set_buckets(&BUCKETS)?.install_recorder()?;
        describe_counter!(REQUESTS, "Requests that this process has answered.");
        describe_histogram!(REQUEST_SECONDS, "The time to an answer's first byte.");
        describe_gauge!(JOBS, "Jobs in the database.");
        describe_gauge!(QUEUE_DEPTH, "Jobs that wait for a worker.");
        describe_histogram!(WAIT_SECONDS, "From a job's submission to its start.");
        describe_histogram!(SOLVE_SECONDS, "From a job's start to its end.");
        describe_gauge!(SHOPS, "Shops in the database.");
        describe_gauge!(SHOP_EVENTS, "Events in the logs of all shops.");
        describe_gauge!(OPEN_EVENTS, "Those of them that are read to see where their shop stands.");
        describe_gauge!(SHOP_CALLBACKS, "Callbacks of shops that are still to be sent.");
        let samples = exporter.clone();
        tokio::spawn(async move {
            loop {
                tokio::time::sleep(UPKEEP).await;
                samples.run_upkeep();
            }
        });
        let timed = Timed { since: Timestamp::now().as_millisecond(), ids: HashSet::new() };
        Ok(Arc::new(Self { exporter, timed: Mutex::new(timed) }))
    }

    pub async fn render(&self, store: &Store) -> Result<String> {
        let counts = store.job_counts().await?;
        let count = |status| counts.iter().find(|(name, _)| name == status).map_or(0.0, |&(_, count)| count as f64);
        for status in STATUSES {
            gauge!(JOBS, "status" => status).set(count(status));
        }
        gauge!(QUEUE_DEPTH).set(count("queued"));
        let own = store.shop_counts().await?;
        for (name, count) in [
            (SHOPS, own.shops),
            (SHOP_EVENTS, own.events),
            (OPEN_EVENTS, own.open_events),
            (SHOP_CALLBACKS, own.messages),
        ] {
            gauge!(name).set(count as f64);
        }
        self.time_ended_jobs(store).await?;
        Ok(self.exporter.render())
    }

    async fn time_ended_jobs(&self, store: &Store) -> Result<()> {
        let mut timed = self.timed.lock().await;
        let ended = store.jobs_ended_since(timed.since).await?;
        let seconds = |from: i64, to: i64| (to - from).max(0) as f64 / 1000.0;
        for job in ended.iter().filter(|job| !timed.ids.contains(&job.id)) {
            histogram!(WAIT_SECONDS).record(seconds(job.created_at, job.started_at));
            histogram!(SOLVE_SECONDS, "status" => job.status.clone()).record(seconds(job.started_at, job.finished_at));
        }
        let since = ended.iter().map(|job| job.finished_at - OVERLAP_MILLISECONDS).fold(timed.since, i64::max);
        *timed = Timed { since, ids: ended.iter().filter(|job| job.finished_at >= since).map(|job| job.id).collect() };
        Ok(())
    }
}

/// No label takes its value from the caller, who could otherwise add series without end.
pub fn count_request(method: &Method, route: Option<&str>, status: StatusCode, seconds: f64) {
    let method = ["GET", "HEAD", "POST", "PUT", "DELETE"].into_iter().find(|known| method == known).unwrap_or("other");
    let route = route.unwrap_or("unknown").to_owned();
    counter!(REQUESTS, "method" => method, "route" => route.clone(), "status" => status.as_u16().to_string())
        .increment(1);
    histogram!(REQUEST_SECONDS, "method" => method, "route" => route).record(seconds);
}
