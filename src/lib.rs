//! Production schedules that hold up when durations and machines do not behave as planned.

mod model;
mod solve;
