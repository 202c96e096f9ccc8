//! What is scheduled, and what makes one schedule better than another. No I/O.

mod calendar;
mod clock;
mod criterion;
mod distribution;
mod duration;
mod goal;
mod histogram;
mod holds;
mod instance;
mod job;
mod machine;
mod metrics;
mod names;
mod objective;
mod orders;
mod plan;
mod previous;
mod risk;
#[cfg(test)]
pub mod samples;
mod sampling;
mod state;

pub use calendar::Calendar;
pub use clock::Clock;
pub use criterion::{Criterion, Score};
pub use distribution::Distribution;
pub use duration::{Breakdowns, Duration};
pub use goal::{DEFAULT_CONFIDENCE, Model};
pub use histogram::Histogram;
pub use holds::{held_order, held_pairs};
pub use instance::{Hold, Instance, MachineOption, Operation, Scenario, Shop, Step};
pub use job::{FinishedStep, Job, SkippedStep};
pub use machine::{Machine, Setups};
pub use metrics::{Costs, Metrics, is_close};
pub use names::{Names, PlanRow};
pub use objective::Objective;
pub use orders::merge_orders;
pub use plan::{Placement, Plan};
pub use previous::{Place, Previous};
pub use risk::{Risk, Threshold};
pub use sampling::Sampling;
pub use state::{Progress, at_time};
