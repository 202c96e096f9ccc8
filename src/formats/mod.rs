//! The documents that come in and go out, with their validation.

mod export;
mod fault;
mod hosts;
mod import;
mod json;
mod limits;

pub use export::{schedule_csv, schedule_xlsx};
pub use fault::{Fault, Faults};
pub use hosts::CallbackHosts;
pub use import::{Content, Draft, ImportOptions, apply_actuals, as_json, json_as_utf8, read_content, read_schedule};
pub use json::*;
pub use limits::{LIMITS, Limits};
