//! A step starts only once its predecessors and their lags allow, and so does a setup that waits for its job.

use super::schedule::Schedule;
use super::tolerance::{is_at_or_after, tolerance};
use super::{Checked, Row, Rule, Status};
use crate::model::Link;

pub fn check(schedule: &Schedule) -> Checked {
    let instance = schedule.instance;
    if let Some(network) = &instance.network {
        for (operation, wait) in
            network.starts.iter().enumerate().filter(|&(index, _)| schedule.row(index).status != Status::Running)
        {
            wait.links.iter().try_for_each(|link| {
                require_after(schedule, schedule.row(operation), schedule.begin(operation), link)
            })?;
        }
    } else {
        for job in &instance.jobs {
            for (from, later) in job.operations.clone().zip(job.operations.clone().skip(1)) {
                require_after(
                    schedule,
                    schedule.row(later),
                    schedule.begin(later),
                    &Link { from, lag: 0.0, overlaps: false },
                )?;
            }
        }
    }
    for &(job, step, row) in &schedule.skipped {
        let release = job.release.max(step.wait.release);
        row.require(
            is_at_or_after(row.start, release),
            Rule::Precedence,
            format_args!("starts before its job is ready for it at {release}"),
        )?;
        step.wait
            .links
            .iter()
            .try_for_each(|&link| require_after(schedule, row, row.start, &Link { overlaps: false, ..link }))?;
    }
    Ok(())
}

fn require_after(schedule: &Schedule, row: &Row, begin: f64, &Link { from, lag, overlaps }: &Link) -> Checked {
    if !overlaps {
        let ready = schedule.row(from).end + lag;
        return row.require(
            is_at_or_after(begin, ready),
            Rule::Precedence,
            format_args!("starts before its job is ready for it at {ready}"),
        );
    }
    let (earlier, start) = (&schedule.instance.operations[from], schedule.work_start(from));
    let batch = earlier.transfer * (schedule.work(from) + earlier.done) - earlier.done;
    let slack = tolerance(begin.max(schedule.operations[from].mean.largest_term));
    let has_batch =
        is_at_or_after(begin, start + lag) && schedule.worked(from, start, begin - lag + slack) >= batch - slack;
    row.require(has_batch, Rule::Transfer, format_args!("starts before the first batch of its predecessor has arrived"))
}
