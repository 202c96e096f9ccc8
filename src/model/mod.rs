//! What is scheduled, and what makes one schedule better than another. No I/O.

mod buckets;
mod calendar;
mod clock;
mod criterion;
mod distribution;
mod duration;
mod features;
mod goal;
mod histogram;
mod holds;
mod instance;
mod job;
mod machine;
mod metrics;
#[cfg(test)]
pub mod mixed_shops;
mod names;
mod number;
mod objective;
mod orders;
mod plan;
mod plan_parts;
mod precedence;
mod previous;
mod risk;
#[cfg(test)]
pub mod samples;
mod sampling;
mod score;
mod state;

pub use calendar::Calendar;
pub use clock::Clock;
pub use criterion::Criterion;
pub use distribution::Distribution;
pub use duration::{Breakdowns, Duration};
pub use features::{Feature, Features};
pub use goal::{DEFAULT_CONFIDENCE, Model};
pub use histogram::Histogram;
pub use holds::{held_order, held_pairs};
pub use instance::{Hold, Instance, MachineOption, Operation, Scenario, Shop, Step};
pub use job::{FinishedStep, Job, SkippedStep};
pub use machine::{Machine, Setups};
pub use metrics::{Costs, Metrics, is_close};
pub use names::{Names, PlanRow};
pub use number::{Number, Scalar};
pub use objective::{JobRates, Objective, Tally};
pub use orders::{Conflict, merge_orders};
pub use plan::{Placement, Plan};
pub use plan_parts::PlanParts;
pub use previous::{Place, Previous};
pub use risk::{Risk, Threshold};
pub use sampling::Sampling;
pub use score::{Score, Ties};
pub use state::{Progress, at_time};
