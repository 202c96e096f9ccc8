//! Runs a request through its stages and reports on the plans. Knows no HTTP, SQL or async runtime.

mod baseline;
mod cost_parts;
mod delay;
mod details;
mod dispatch_trial;
mod evidence;
mod findings;
mod forecast;
mod frontier;
mod guarantee;
mod history;
mod known_durations;
mod outlook;
mod pins;
mod played;
mod policy_document;
mod promise;
mod proof;
mod report;
mod rescore;
mod rows;
mod run;
mod settings;
mod solution;
mod stages;
#[cfg(test)]
mod tests;
mod verify;
mod warnings;
mod workload;

pub use cost_parts::CostParts;
pub use delay::{Delay, DelayParts};
pub use forecast::Forecast;
pub use frontier::{FRONTIER_POINTS, FRONTIER_ROWS, most_points};
pub use outlook::{Outlook, Solved};
pub use pins::make_room_for_pins;
pub use policy_document::{PolicyDocument, PolicyFrozen, PolicyMachine, PolicyOperation, PolicyOption};
pub use promise::{JobPromise, Punctuality};
pub use rescore::{Rescorer, schedule};
pub use run::{evaluate, solve};
pub use settings::Settings;
pub use solution::*;
#[cfg(test)]
pub use verify::passes_checker;
pub use workload::time_to_dispatch;

pub use crate::algorithms::Cancel;
