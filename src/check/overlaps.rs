//! A machine does one thing at a time, be it work or a setup.

use super::schedule::Schedule;
use super::tolerance::is_at_or_after;
use super::{Checked, Rule};

pub fn check(schedule: &Schedule) -> Checked {
    for &[earlier, later] in schedule.sequences.iter().flat_map(|sequence| sequence.array_windows()) {
        let (free, row) = (schedule.row(earlier).end, schedule.row(later));
        let is_clear = row.setup_start.into_iter().chain([row.start]).all(|time| is_at_or_after(time, free));
        row.require(is_clear, Rule::NoOverlap, format_args!("takes the machine before it is free at {free}"))?;
    }
    Ok(())
}
