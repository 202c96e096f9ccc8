//! A job's steps follow each other in the order of its route.

use super::schedule::Schedule;
use super::tolerance::is_at_or_after;
use super::{Checked, Row, Rule};

pub fn check(schedule: &Schedule) -> Checked {
    for job in &schedule.instance.jobs {
        for (earlier, later) in job.operations.clone().zip(job.operations.clone().skip(1)) {
            require_after(schedule.row(later), schedule.row(earlier).end)?;
        }
    }
    for &(job, step, row) in &schedule.skipped {
        require_after(row, step.after.map_or(job.release, |earlier| schedule.row(earlier).end))?;
    }
    Ok(())
}

fn require_after(row: &Row, ready: f64) -> Checked {
    let fault = format_args!("starts before its job is ready for it at {ready}");
    row.require(is_at_or_after(row.start, ready), Rule::Precedence, fault)
}
