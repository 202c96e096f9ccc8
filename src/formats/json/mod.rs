//! Requests, instances, jobs and results as JSON.

mod callback;
mod comparison;
mod events;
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
mod shop;
mod shop_message;
mod solver;
mod values;

pub use callback::{Callback, CallbackStatus};
pub use comparison::{ComparedJob, Comparison};
pub use events::{EventContext, EventType, SentEvent, ShopEvent};
pub use instance::{InstanceFile, InstanceSummary, clock_of, fingerprint, read_instance, seconds_per_unit};
pub use job::{JobDocument, JobEnded, JobStatus, Progress};
pub use model::{EXECUTIONS, ModelDocument, measure_names};
pub use objective::{OBJECTIVES, ObjectiveName, Weights};
pub use parse::{Malformed, count_values, parse_json, parse_json_within};
pub use reader::{as_number, closest, quoted};
pub use replan::follow;
pub use request::{EvaluationRequest, Linked, Links, SolveRequest};
pub use result::{EvaluationDocument, ResultDocument, ResultSummary, model_to_judge};
pub use schema::{
    EvaluationRequestSchema, EventsSchema, InstanceSchema, PlanRequestSchema, ReleaseSchema, ShopRequestSchema,
    SolveRequestSchema,
};
pub use shop::{PlanRequest, ShopClock, ShopSettings, read_events, read_release};
pub use shop_message::{LateJob, ShopMessage, ShopNews};
pub use solver::algorithm_names;
pub use values::{id_in, id_of, keep_links, listed, listed_mut, nominal_duration};

#[cfg(test)]
mod tests;
#[cfg(test)]
pub use tests::{Draws, Size};
