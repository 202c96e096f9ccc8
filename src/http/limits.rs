//! What this server lets a new request ask for.

use std::time::Duration;

use crate::formats::Limits;

#[derive(Clone, Copy)]
pub struct RequestLimits {
    /// As sent, and again when unpacked.
    pub body_mib: usize,
    /// A parsed value takes far more memory than its text, so the body's size alone is no bound.
    pub json_values: usize,
    pub body_timeout: Duration,
    pub header_timeout: Duration,
    /// For jobs and instances.
    pub content: Limits,
    pub evaluation_seconds: f64,
}

impl RequestLimits {
    pub fn of_evaluations(&self) -> Limits {
        Limits { time_limit_seconds: self.evaluation_seconds.min(self.content.time_limit_seconds), ..self.content }
    }
}
