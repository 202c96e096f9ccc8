//! A request to solve, and how far it has come.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;
use uuid::Uuid;

use super::callback::Callback;
use super::result::{ResultDocument, ResultSummary};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = SolveJob)]
pub struct JobDocument {
    pub id: Uuid,
    pub status: JobStatus,
    pub instance_id: Uuid,
    /// The shop that it plans for.
    #[serde(default)]
    pub shop_id: Option<Uuid>,
    pub label: Option<String>,
    /// The request's `meta`.
    pub meta: Option<Value>,
    pub priority: i32,
    /// How often a worker has taken the job up, at most 3. A worker that hands it back on shutdown does not count.
    pub attempts: u32,
    #[schema(value_type = String, format = DateTime)]
    pub created_at: Timestamp,
    #[schema(value_type = Option<String>, format = DateTime)]
    pub started_at: Option<Timestamp>,
    #[schema(value_type = Option<String>, format = DateTime)]
    pub finished_at: Option<Timestamp>,
    pub progress: Option<Progress>,
    pub warnings: Vec<String>,
    /// Why the job failed.
    pub error: Option<String>,
    /// Null without a `callback_url`.
    pub callback: Option<Callback>,
    /// One summary, or a frontier's by rising threshold.
    pub results: Vec<ResultSummary>,
    /// The first of `results` in full, once the job has ended.
    pub result: Option<ResultDocument>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum JobStatus {
    Queued,
    Running,
    Succeeded,
    Failed,
    Cancelled,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Progress {
    /// What the solver is doing.
    pub stage: String,
    pub elapsed_seconds: f64,
    /// The value of the best plan so far.
    pub best_value: Option<f64>,
}

/// What a `callback_url` is sent. It is the same in every attempt.
#[derive(Debug, Serialize, ToSchema)]
pub struct JobEnded {
    /// `job.succeeded`, `job.failed` or `job.cancelled`.
    r#type: &'static str,
    /// When the job ended.
    #[schema(value_type = String, format = DateTime)]
    timestamp: Timestamp,
    /// The job, with `result` and `callback` null.
    data: JobDocument,
}

impl JobEnded {
    /// `None` until the job has ended.
    pub fn of(job: JobDocument) -> Option<Self> {
        let r#type = match job.status {
            JobStatus::Queued | JobStatus::Running => return None,
            JobStatus::Succeeded => "job.succeeded",
            JobStatus::Failed => "job.failed",
            JobStatus::Cancelled => "job.cancelled",
        };
        Some(Self { r#type, timestamp: job.finished_at?, data: JobDocument { callback: None, result: None, ..job } })
    }
}
