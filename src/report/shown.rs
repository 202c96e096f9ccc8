//! A result with its instance, and how its numbers are written.

use crate::figures::{amount, bound, deadline, moment};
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
        match (self.instance().clock, self.file.time_unit()) {
            (Some(_), _) => moment(self.instance(), time),
            (None, Some(unit)) => format!("{} {unit}", amount(time)),
            (None, None) => amount(time),
        }
    }

    /// Like [`Self::time`], but never earlier than the time that it promises.
    pub(super) fn deadline(self, time: f64) -> String {
        match (self.instance().clock, self.file.time_unit()) {
            (Some(_), _) => deadline(self.instance(), time),
            (None, Some(unit)) => format!("{} {unit}", bound(time, f64::ceil)),
            (None, None) => bound(time, f64::ceil),
        }
    }

    /// In percent.
    pub(super) fn confidence(self) -> String {
        amount(100.0 * self.result.head.model.confidence.unwrap_or(DEFAULT_CONFIDENCE))
    }

    pub(super) fn is_certain(self) -> bool {
        !self.instance().is_uncertain()
    }

    pub(super) fn is_about_makespan(self) -> bool {
        self.result.head.model.objective() == Objective::MAKESPAN
    }
}
