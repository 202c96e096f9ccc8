//! What is scheduled, and what makes one schedule better than another. No I/O.

mod criterion;
mod duration;
mod instance;
mod metrics;
mod objective;
mod plan;
mod risk;
#[cfg(test)]
pub mod samples;

pub use criterion::{Criterion, Score, is_close};
pub use duration::Duration;
pub use instance::{Instance, Job, Machine, MachineOption, Operation, Shop, Step};
pub use metrics::{Costs, Metrics};
pub use objective::Objective;
pub use plan::{Plan, PlanRow};
pub use risk::{Model, Risk, Threshold};
