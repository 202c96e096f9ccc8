//! Production schedules that hold up when durations and machines do not behave as planned.

mod algorithms;
mod formats;
mod model;
mod simulate;
mod solve;
