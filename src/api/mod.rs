//! The HTTP routes, one file a resource. No SQL and no solving.

mod algorithms;
mod body;
mod evaluations;
mod events;
mod health;
mod history;
mod instances;
mod jobs;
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
mod webhooks;

pub use router::router;
pub use state::{App, Intake};
