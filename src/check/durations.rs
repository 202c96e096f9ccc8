//! The open time between an operation's start and its end is its mean duration.

use super::means::Mean;
use super::schedule::{Placed, Schedule};
use super::tolerance::tolerance;
use super::{Checked, Rule, Status};

pub fn check(schedule: &Schedule) -> Checked {
    for (operation, &Placed { row, machine, duration }) in schedule.operations.iter().enumerate() {
        let start = schedule.work_start(operation);
        let is_span = row.end.is_finite() && start <= row.end;
        row.require(is_span, Rule::Duration, format_args!("does not end at a time after its start"))?;

        let mean = Mean::of(&schedule.instance.durations[duration], &schedule.instance.scenarios);
        // What remains of running work has deteriorated already.
        let is_running = row.status == Status::Running;
        let needed = mean.value + if is_running { 0.0 } else { schedule.job(operation).deterioration * start };
        let slack = tolerance(row.end.max(mean.largest_term));
        let worked = schedule.open_times.between(machine, start, row.end);
        let fault = format_args!("has {worked} of open time for work of {needed}");
        row.require((worked - needed).abs() <= slack, Rule::Duration, fault)?;

        // Work of no length needs no open machine, and running work may wait on a closed one.
        let is_open_at = |time: f64| schedule.open_times.between(machine, time - slack, time + slack) > 0.0;
        let is_in_hours = needed <= slack || (is_open_at(row.end) && (is_running || is_open_at(start)));
        row.require(is_in_hours, Rule::Duration, format_args!("starts or ends while the machine is closed"))?;
    }
    for &(_, _, row) in &schedule.skipped {
        row.require(row.start == row.end, Rule::Duration, format_args!("is skipped, but takes time"))?;
    }
    Ok(())
}
