//! What is scheduled, and what makes one schedule better than another. No I/O.

mod criterion;
mod distribution;
mod duration;
mod goal;
mod instance;
mod job;
mod metrics;
mod objective;
mod orders;
mod plan;
mod risk;
#[cfg(test)]
pub mod samples;
mod sampling;

pub use criterion::{Criterion, Score};
pub use distribution::Distribution;
pub use duration::{Breakdowns, Duration};
pub use goal::Model;
pub use instance::{Instance, Machine, MachineOption, Operation, Shop, Step};
pub use job::Job;
pub use metrics::{Costs, Metrics, is_close};
pub use objective::Objective;
pub use plan::{Placement, Plan, PlanRow};
pub use risk::{Risk, Threshold};
pub use sampling::Sampling;
