//! The shop's one rule: an operation starts as soon as its job and its machine allow.

use crate::model::Instance;

/// When an operation starts and ends.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Span {
    pub start: f64,
    pub end: f64,
}

/// All that times an operation besides its duration and what it waits for.
#[derive(Clone, Copy, Debug)]
pub struct Terms {
    pub deterioration: f64,
}

impl Terms {
    pub fn of(instance: &Instance, operation: usize) -> Self {
        Self { deterioration: instance.job_of(operation).deterioration }
    }

    #[inline]
    pub fn time(self, job_ready: f64, machine_free: f64, duration: f64) -> Span {
        let start = job_ready.max(machine_free);
        Span { start, end: start + (duration + self.deterioration * start) }
    }
}
