//! The shop's one rule: an operation starts as soon as its job and its machine allow.

use crate::model::{Calendar, Instance};

/// When an operation starts and ends.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Span {
    pub start: f64,
    pub end: f64,
}

/// All that times an operation besides its duration and what it waits for.
#[derive(Clone, Copy, Debug)]
pub struct Terms<'a> {
    pub deterioration: f64,
    pub setup: f64,
    calendar: Option<&'a Calendar>,
}

impl<'a> Terms<'a> {
    /// On `machine`, after `previous` or as its first.
    pub fn of(instance: &'a Instance, operation: usize, machine: usize, previous: Option<usize>) -> Self {
        Self {
            deterioration: instance.deterioration_of(operation),
            setup: instance.setup_before(operation, machine, previous),
            calendar: instance.machines[machine].calendar.as_deref(),
        }
    }

    /// Terms that are no worse than those in any plan.
    pub fn at_best(instance: &'a Instance, operation: usize) -> Self {
        let calendar = match instance.operations[operation].options[..] {
            [only] => instance.machines[only.machine].calendar.as_deref(),
            _ => None,
        };
        Self { deterioration: instance.deterioration_of(operation), setup: 0.0, calendar }
    }

    /// A machine sets up as soon as it is free, before the job arrives.
    #[inline]
    pub fn set_up(self, machine_free: f64) -> Span {
        self.work(machine_free, self.setup, 0.0)
    }

    #[inline]
    pub fn time(self, job_ready: f64, machine_free: f64, duration: f64) -> Span {
        self.work(job_ready.max(self.set_up(machine_free).end), duration, self.deterioration)
    }

    #[inline]
    fn work(self, ready: f64, duration: f64, deterioration: f64) -> Span {
        let unbroken = Span { start: ready, end: ready + (duration + deterioration * ready) };
        match self.calendar {
            Some(calendar) if unbroken.end > ready && !calendar.is_surely_open(ready, unbroken.end) => {
                let start = calendar.next_open(ready);
                Span { start, end: calendar.after_work(start, duration + deterioration * start) }
            }
            _ => unbroken,
        }
    }
}
