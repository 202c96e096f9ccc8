//! Runs a request through its stages and reports on the plans. Knows no HTTP, SQL or async runtime.

mod cost_parts;
mod details;
mod evidence;
mod findings;
mod guarantee;
mod history;
mod outlook;
mod played;
mod proof;
mod report;
mod rows;
mod run;
mod settings;
mod solution;
mod stages;
#[cfg(test)]
mod tests;
mod verify;
mod warnings;

pub use outlook::{Outlook, Solved};
pub use report::{Rescorer, schedule};
pub use run::{evaluate, solve};
pub use settings::{FRONTIER_POINTS, Settings};
pub use solution::*;

pub use crate::algorithms::Cancel;
