//! No work starts before its releases, its pin's time or the time that it is held back to, and nothing starts or sets
//! up before `now`, or before its machine is back.

use super::schedule::Schedule;
use super::tolerance::{is_at_or_after, tolerance};
use super::{Checked, Rule, Status};

pub fn check(schedule: &Schedule) -> Checked {
    let instance = schedule.instance;
    for (operation, own) in instance.operations.iter().enumerate() {
        let (row, now) = (schedule.row(operation), schedule.now);
        let own_release = instance.network.as_ref().map_or(0.0, |network| network.starts[operation].release);
        let earliest = schedule.job(operation).release.max(now).max(own_release);
        row.require(
            is_at_or_after(schedule.begin(operation), earliest),
            Rule::Release,
            format_args!("starts before {earliest}"),
        )?;
        for held in own.pinned_at.into_iter().chain(row.not_before) {
            row.require(is_at_or_after(row.start, held), Rule::Release, format_args!("starts before {held}"))?;
        }
        let sets_up_in_time = row.setup_start.is_none_or(|start| is_at_or_after(start, now));
        row.require(sets_up_in_time, Rule::Release, format_args!("sets up before {now}"))?;
    }
    for (index, (machine, sequence)) in instance.machines.iter().zip(&schedule.sequences).enumerate() {
        let Some(row) = sequence.first().map(|&first| schedule.row(first)).filter(|row| row.status != Status::Running)
        else {
            continue;
        };
        let (back, taken) = (schedule.back_at(index), row.setup_start.unwrap_or(row.start));
        let hours = schedule.open_times.of(instance, index, std::iter::empty());
        let is_free =
            is_at_or_after(taken, back) && hours.between(back, taken) >= machine.setup_remaining - tolerance(taken);
        row.require(
            is_free,
            Rule::Release,
            format_args!("takes its machine before the repair or the setup under way is over"),
        )?;
    }
    Ok(())
}
