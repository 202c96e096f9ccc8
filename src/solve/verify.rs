//! Holds a result's rows to the checker before the result leaves.

use super::solution::{Outcome, RowStatus, ScheduleRow};
use crate::bugs;
use crate::check::{self, Row, Status};
use crate::model::Instance;

/// The warning of a result that took the place of one which failed.
pub const REPLACED: &str = "the best plan that was found failed the final check, which is a bug in Steadyshop; this is \
                            the best plan that passed";

/// The panic, and thus the failure of the job, when there is no plan to fall back on.
pub const NONE_PASSES: &str = "no schedule passed the final check, which is a bug in Steadyshop";

/// The index of the first solution whose schedule fails. The failure is logged as a bug.
pub fn first_failure(instance: &Instance, outcome: &Outcome) -> Option<usize> {
    let schedule = |index: usize| &outcome.solutions[index].details.schedule;
    // Neighbours on a frontier often share a schedule.
    let mut distinct = (0..outcome.solutions.len()).filter(|&at| at == 0 || schedule(at) != schedule(at - 1));
    distinct.find(|&index| !passes_checker(instance, schedule(index)))
}

pub fn passes_checker<'a>(instance: &Instance, schedule: &'a [ScheduleRow]) -> bool {
    let units_of = |row: &'a ScheduleRow| row.resources.iter().map(|held| (&*held.resource, held.unit)).collect();
    let units: Vec<Vec<_>> = schedule.iter().map(units_of).collect();
    let rows: Vec<_> = schedule.iter().zip(&units).map(|(row, units)| to_check(row, units)).collect();
    check::check(instance, &rows)
        .inspect_err(|violation| bugs::report(format_args!("a schedule breaks a rule: {violation}")))
        .is_ok()
}

fn to_check<'a>(row: &'a ScheduleRow, units: &'a [(&'a str, usize)]) -> Row<'a> {
    Row {
        job: &row.job,
        operation: &row.operation,
        machine: row.machine.as_deref(),
        units,
        option: row.option,
        not_before: row.not_before,
        status: match row.status {
            None if row.skipped => Status::Skipped,
            None => Status::Planned,
            Some(RowStatus::Pinned) => Status::Pinned,
            Some(RowStatus::Running) => Status::Running,
            Some(RowStatus::Finished) => Status::Finished,
        },
        setup: row.setup.unwrap_or(0.0),
        setup_start: row.setup_start,
        start: row.start,
        end: row.end,
    }
}
