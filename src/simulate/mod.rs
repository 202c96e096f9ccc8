//! Plays plans through scenarios: plainly in 64 bits for every reported number, and in vector lanes for the search.

mod breaks;
mod draws;
mod feasibility;
mod graph;
mod kernel;
mod lane_replay;
mod lanes;
mod replay;
mod sampling;
mod scenarios;
mod scorer;
mod timing;

#[cfg(test)]
pub use kernel::assert_same;
pub use kernel::{Kernel, LaneTiming};
pub use lane_replay::LaneReplay;
pub(crate) use lanes::with_simd;
pub use lanes::{LANES, Lanes, Rows, rough_exp2, rough_log2};
#[cfg(test)]
pub use lanes::{lane, levels};
pub use replay::{Replay, Step, Timeline};
pub use scenarios::Scenarios;
pub use scorer::{LaneScore, Scorer};
pub use timing::{ExactTiming, Span};
