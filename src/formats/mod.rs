//! The documents that come in and go out, with their validation.

mod fault;
mod json;
mod limits;

pub use fault::{Fault, Faults};
pub use json::*;
pub use limits::LIMITS;
