//! The working time between an operation's start and its end is its mean duration, unless it waits for the last pieces
//! of a predecessor.

use super::schedule::{Placed, Schedule};
use super::tolerance::tolerance;
use super::{Checked, Rule, Status};
use crate::model::Pause;

pub fn check(schedule: &Schedule) -> Checked {
    for (operation, Placed { row, mean, work_hours, .. }) in schedule.operations.iter().enumerate() {
        let (own, start) = (&schedule.instance.operations[operation], schedule.work_start(operation));
        let is_span = row.end.is_finite() && start <= row.end + tolerance(start);
        row.require(is_span, Rule::Duration, format_args!("does not end at a time after its start"))?;

        let (needed, slack) = (schedule.work(operation), tolerance(row.end.max(mean.largest_term)));
        let worked = schedule.worked(operation, start, row.end);
        let mut waits_for_pieces = false;
        for (arrive, share) in last_pieces(schedule, operation) {
            let spare = schedule.worked(operation, arrive, row.end) - share * (needed + own.done);
            let fault = format_args!("ends too soon after the last pieces, which arrive at {arrive}");
            row.require(spare >= -slack && row.end >= arrive - slack, Rule::Transfer, fault)?;
            waits_for_pieces |= spare <= slack;
        }
        let fault = format_args!("has {worked} of open time for work of {needed}");
        row.require(worked >= needed - slack && (waits_for_pieces || worked <= needed + slack), Rule::Duration, fault)?;

        // Work of no length needs no open machine, and running work may wait on a closed one.
        let is_open_at = |time: f64| work_hours.between(time - slack, time + slack) > 0.0;
        let is_running = row.status == Status::Running;
        let is_in_hours = needed <= slack
            || ((own.pause != Pause::Resume || is_open_at(row.end))
                && (is_running || is_open_at(start) || mean.value <= slack));
        row.require(is_in_hours, Rule::Duration, format_args!("starts or ends while the machine is closed"))?;
        let fits = own.pause != Pause::Never
            || is_running
            || work_hours.between(start, start + mean.value) >= mean.value - slack;
        row.require(fits, Rule::NoPause, format_args!("must not pause, but does not fit before the next closing"))?;
    }
    for &(_, _, row) in &schedule.skipped {
        row.require(row.start == row.end, Rule::Duration, format_args!("is skipped, but takes time"))?;
    }
    Ok(())
}

/// When the last pieces of each predecessor that overlaps with it arrive, and their share of its work.
fn last_pieces(schedule: &Schedule, operation: usize) -> Vec<(f64, f64)> {
    let Some(network) = &schedule.instance.network else { return Vec::new() };
    let wait = &network.starts[operation];
    let overlapping = wait.links.iter().filter(|link| link.overlaps);
    let planned = overlapping
        .map(|link| (schedule.row(link.from).end + link.lag, schedule.instance.operations[link.from].transfer));
    planned.chain(wait.last_pieces.map(|last| (last.arrive, last.share))).collect()
}
