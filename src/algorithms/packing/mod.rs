//! Makespan on identical machines with known durations, where a machine's work is just a set of jobs.

mod bound;
mod items;
mod pricing;
#[cfg(test)]
mod tests;

pub use bound::raise_bound;
pub use items::Items;
pub use pricing::Frontier;
