//! No work starts before its job's release, and nothing starts or sets up before `now`.

use super::schedule::Schedule;
use super::tolerance::is_at_or_after;
use super::{Checked, Rule};

pub fn check(schedule: &Schedule) -> Checked {
    for operation in 0..schedule.operations.len() {
        let (row, now) = (schedule.row(operation), schedule.now);
        let earliest = schedule.job(operation).release.max(now);
        let is_released = is_at_or_after(schedule.work_start(operation), earliest);
        row.require(is_released, Rule::Release, format_args!("starts before {earliest}"))?;
        let sets_up_in_time = row.setup_start.is_none_or(|start| is_at_or_after(start, now));
        row.require(sets_up_in_time, Rule::Release, format_args!("sets up before {now}"))?;
    }
    Ok(())
}
