//! Plans for interval durations, valued by the highest cost that any durations in the intervals give them.

mod adversary;
mod intervals;
mod leads;
mod pool;
mod rounds;
#[cfg(test)]
mod tests;

pub use intervals::Intervals;
pub use pool::{Guarded, Minimax};
pub use rounds::generate_scenarios;
