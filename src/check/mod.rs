//! Tests a schedule's timed rows against the instance, from first principles.
//!
//! The checker shares no code with the simulation and calls none of the model's arithmetic, so that one mistake cannot
//! be in both. It reads the instance's raw data only. Each kind of rule has a file with a `check` function, and a new
//! constraint adds one to [`RULES`].

mod durations;
mod flow;
mod holds;
mod means;
mod open_time;
mod overlaps;
#[cfg(test)]
mod plant_tests;
mod precedence;
mod releases;
mod resources;
mod schedule;
mod setup_lengths;
mod setups;
#[cfg(test)]
mod tests;
mod tolerance;

use self::schedule::Schedule;
use crate::model::Instance;

/// One step of a schedule on mean durations. A machine, like a unit, takes its rows in the order of the list.
#[derive(Clone, Copy, Debug)]
pub struct Row<'a> {
    pub job: &'a str,
    pub operation: &'a str,
    pub machine: Option<&'a str>,
    /// Each by its resource's id and its number from 1. Of one resource, those that the setup and the work both hold
    /// come first.
    pub units: &'a [(&'a str, usize)],
    /// Which of its options on that machine, from 1. `None` is the first.
    pub option: Option<usize>,
    pub not_before: Option<f64>,
    pub status: Status,
    /// The length of the setup, in the machine's open time.
    pub setup: f64,
    pub setup_start: Option<f64>,
    pub start: f64,
    pub end: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Planned,
    Pinned,
    Running,
    Finished,
    Skipped,
}

/// What a schedule must obey.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    OneRowPerStep,
    AllowedMachine,
    FinishedAsGiven,
    RunningFirst,
    PinOrder,
    FrozenZone,
    Release,
    Precedence,
    Transfer,
    NoOverlap,
    Needs,
    UnitOverlap,
    NoPause,
    Setup,
    Duration,
    OneJobOrder,
}

#[derive(Clone, Debug, thiserror::Error)]
#[error("{rule:?}: {detail}")]
pub struct Violation {
    pub rule: Rule,
    pub detail: String,
}

type Checked = Result<(), Violation>;

/// The rules that apply once every step is known to have one row, on a machine that it may use.
const RULES: [fn(&Schedule) -> Checked; 8] = [
    holds::check,
    releases::check,
    precedence::check,
    overlaps::check,
    setups::check,
    durations::check,
    resources::check,
    flow::check,
];

/// Returns the first violation. It takes O(n log n) time in the number of rows.
pub fn check(instance: &Instance, rows: &[Row]) -> Result<(), Violation> {
    let schedule = Schedule::match_rows(instance, rows)?;
    RULES.iter().try_for_each(|rule| rule(&schedule))
}

impl Row<'_> {
    fn violation(&self, rule: Rule, fault: impl std::fmt::Display) -> Violation {
        let Self { job, operation, machine, start, end, .. } = self;
        let machine = machine.unwrap_or("no machine");
        let detail = format!("job {job:?} operation {operation:?}, on {machine:?} from {start} to {end}, {fault}");
        Violation { rule, detail }
    }

    fn require(&self, holds: bool, rule: Rule, fault: std::fmt::Arguments) -> Checked {
        if holds { Ok(()) } else { Err(self.violation(rule, fault)) }
    }
}
