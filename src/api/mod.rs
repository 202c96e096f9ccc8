//! The HTTP routes, one file a resource. No SQL and no solving.

mod access;
mod algorithms;
mod body;
mod connections;
mod downloads;
mod evaluations;
mod events;
mod health;
mod history;
mod instances;
mod jobs;
mod limits;
mod metrics;
mod observe;
mod openapi;
mod outage;
mod page;
mod parameters;
mod problem;
mod ranking;
mod results;
mod router;
mod state;
mod submission;
mod upload;
mod webhooks;

pub use access::{Audience, Gate, Sites};
pub use connections::serve;
pub use limits::RequestLimits;
pub use metrics::Metrics;
pub use router::router;
pub use state::{App, Intake};
