//! Production schedules that hold up when durations and machines do not behave as planned.
//!
//! Steadyshop is mainly a service and a command line. As a library, it takes the service's JSON request and answers
//! with its job document, with no server or database:
//!
//! ```
//! let request = steadyshop::Request::from_json(
//!     r#"{
//!         "instance": {"machines": 2, "jobs": [{"duration": [3, 5]}, {"duration": [4, 2]}, {"duration": 3}]},
//!         "model": {"risk": {"measure": "worst_case"}}
//!     }"#,
//! )?;
//! let job = request.solve();
//! assert_eq!(job["result"]["value"], 7.0);
//! # Ok::<(), steadyshop::Error>(())
//! ```
//!
//! A request that is refused says where and why:
//!
//! ```
//! use steadyshop::{Error, Request};
//!
//! let Err(Error::Invalid(faults)) = Request::from_json(r#"{"instance": {"machines": 2, "jobs": []}}"#) else {
//!     panic!("an instance needs a job");
//! };
//! assert_eq!((&*faults.0[0].pointer, &*faults.0[0].code), ("/instance/jobs", "empty_list"));
//! ```

#![warn(missing_docs)]

mod algorithms;
mod api;
mod app;
mod blocking;
mod bugs;
mod charts;
mod check;
mod cli;
#[cfg(test)]
#[path = "../tests/it/database.rs"]
mod database;
mod figures;
mod floor;
mod formats;
mod generate;
mod http;
mod library;
mod local;
mod model;
mod report;
mod simulate;
mod solve;
mod store;
mod upkeep;
mod web;
mod worker;

pub use cli::run_command_line;
pub use formats::{Fault, Faults, Malformed};
pub use library::{Error, Request};
