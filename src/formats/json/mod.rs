//! Requests, instances, jobs and results as JSON.

mod callback;
mod instance;
mod job;
mod model;
mod objective;
mod parse;
mod policy;
mod reader;
mod replan;
mod request;
mod result;
mod rows;
mod sampling;
mod schedule;
mod schema;
mod solver;

pub use callback::{Callback, CallbackStatus};
pub use instance::{InstanceFile, InstanceSummary, fingerprint};
pub use job::{JobDocument, JobEnded, JobStatus, Progress};
pub use model::{EXECUTIONS, ModelDocument, measure_names};
pub use objective::{OBJECTIVES, ObjectiveName, Weights};
pub use parse::{Malformed, count_values, parse_json, parse_json_within};
pub(super) use reader::{as_number, closest, quoted};
pub use request::{EvaluationRequest, Linked, Links, SolveRequest};
pub use result::{EvaluationDocument, ResultDocument, ResultSummary, model_to_judge};
pub use schema::{EvaluationRequestSchema, InstanceSchema, SolveRequestSchema};
pub use solver::algorithm_names;

#[cfg(test)]
mod tests;
