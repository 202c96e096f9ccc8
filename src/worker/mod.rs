//! Claims queued jobs, solves them off the async threads, and records what they find.

mod attempt;
mod contact;
mod dispatch;
mod journal;
mod task;
#[cfg(test)]
mod tests;

pub use dispatch::Workers;
