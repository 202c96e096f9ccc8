//! The HTTP routes, one file a resource. No SQL and no solving.

mod algorithms;
mod downloads;
mod evaluations;
mod events;
mod explanations;
mod health;
mod history;
mod instances;
mod jobs;
mod openapi;
mod page;
mod ranking;
mod results;
mod router;
mod shops;
mod submission;
mod webhooks;

pub use router::routes;
