//! A result with its instance, and how its numbers are written.

use crate::figures::{amount, moment};
use crate::formats::{InstanceFile, ResultDocument};
use crate::model::{DEFAULT_CONFIDENCE, Instance, Objective};

#[derive(Clone, Copy)]
pub struct Shown<'a> {
    pub file: &'a InstanceFile,
    pub result: &'a ResultDocument,
}

impl<'a> Shown<'a> {
    pub fn instance(self) -> &'a Instance {
        &self.file.instance
    }

    /// A date, or a number with its unit.
    pub(super) fn time(self, time: f64) -> String {
        match self.file.time_unit().filter(|_| self.instance().clock.is_none()) {
            Some(unit) => format!("{} {unit}", amount(time)),
            None => moment(self.instance(), time),
        }
    }

    /// In percent.
    pub(super) fn confidence(self) -> String {
        amount(100.0 * self.result.head.model.confidence.unwrap_or(DEFAULT_CONFIDENCE))
    }

    pub(super) fn is_certain(self) -> bool {
        self.instance().scenarios.len() == 1 && self.result.head.model.sampling.is_none()
    }

    pub(super) fn is_about_makespan(self) -> bool {
        self.result.head.model.objective == Objective::Makespan
    }
}
