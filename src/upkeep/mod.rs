//! Sends the callbacks of jobs and shops, and in time deletes ended jobs.

mod courier;
mod retention;
mod sender;

pub use courier::Courier;
pub use retention::delete_old_jobs;
pub use sender::{Secret, Sender};
