//! What follows a job's end: its callback, and in time its deletion.

mod courier;
mod retention;
mod sender;

pub use courier::Courier;
pub use retention::delete_old_jobs;
pub use sender::{Secret, Sender};
