//! Runs a request through its stages and reports on the plans. Knows no HTTP, SQL or async runtime.

mod details;
mod findings;
mod history;
mod report;
mod settings;
mod solution;
mod stages;
#[cfg(test)]
mod tests;

pub use report::{Rescorer, schedule};
pub use settings::Settings;
pub use solution::*;
pub use stages::{evaluate, solve};

pub use crate::algorithms::Cancel;
