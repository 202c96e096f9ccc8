//! The documents that come in and go out, with their validation.

mod fault;
mod hosts;
mod json;
mod limits;

pub use fault::{Fault, Faults};
pub use hosts::CallbackHosts;
pub use json::*;
pub use limits::{LIMITS, Limits};
