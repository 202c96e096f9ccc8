//! Claims queued jobs, solves them off the async threads, and records what they find.

mod attempt;
mod contact;
mod journal;
mod task;
#[cfg(test)]
mod tests;
mod workers;

pub use workers::Workers;
