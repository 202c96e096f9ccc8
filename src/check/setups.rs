//! Each setup has the length that its two families and its option call for, and fits in the open time before the work.

use super::schedule::{Placed, Schedule};
use super::tolerance::tolerance;
use super::{Checked, Rule};

pub fn check(schedule: &Schedule) -> Checked {
    for Placed { row, setup, setup_hours, .. } in &schedule.operations {
        let needed = setup.changeover + setup.own;
        let fault = format_args!("has a setup of {}, but needs one of {needed}", row.setup);
        row.require((row.setup - needed).abs() <= tolerance(needed), Rule::Setup, fault)?;
        let available = row.setup_start.map_or(0.0, |start| setup_hours.between(start, row.start));
        let fault = format_args!("leaves {available} of open time for a setup of {needed}");
        row.require(available >= needed - tolerance(row.start), Rule::Setup, fault)?;
    }
    Ok(())
}
