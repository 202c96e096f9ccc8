//! An operation holds the units that its option needs, and each unit serves one operation at a time, in the order of
//! the rows.

use super::schedule::{HeldUnit, Placed, Schedule};
use super::tolerance::{is_at_or_after, tolerance};
use super::{Checked, Rule, Status};

pub fn check(schedule: &Schedule) -> Checked {
    let instance = schedule.instance;
    let mut last_uses: Vec<Option<(&Placed, HeldUnit)>> = vec![None; instance.units.len()];
    for &operation in &schedule.in_row_order {
        let placed @ Placed { row, option, units, .. } = &schedule.operations[operation];
        let needs = &instance.demands[option.demand].needs;
        for need in needs {
            let count = |covers: fn(&HeldUnit) -> bool| {
                units.iter().filter(|held| held.resource == need.resource && covers(held)).count()
            };
            let is_met = count(|held| held.for_work) == need.work
                && count(|held| held.for_setup) == if row.setup > 0.0 { need.setup } else { 0 };
            row.require(
                is_met,
                Rule::Needs,
                format_args!("lacks units of {:?}", instance.resources[need.resource].id),
            )?;
        }
        row.require(
            units.iter().all(|held| held.for_setup || held.for_work),
            Rule::Needs,
            format_args!("holds a unit that it does not need"),
        )?;
        let is_running = row.status == Status::Running;
        let keeps_its_units =
            !is_running || units.iter().all(|held| instance.operations[operation].held_units.contains(&held.unit));
        row.require(keeps_its_units, Rule::RunningFirst, format_args!("is running, but has changed its units"))?;

        for &held in units {
            let Some((earlier, its)) = last_uses[held.unit].replace((placed, held)) else { continue };
            row.require(
                !is_running,
                Rule::RunningFirst,
                format_args!("is running, but other work comes before it on a unit"),
            )?;
            let taken = row.setup_start.filter(|_| held.for_setup).unwrap_or(row.start);
            let is_free = match earlier.row.setup_start.filter(|_| !its.for_work) {
                Some(start) => earlier.setup_hours.between(start, taken) >= earlier.row.setup - tolerance(taken),
                None => is_at_or_after(taken, earlier.row.end),
            };
            let fault = format_args!("takes a unit that job {:?} still holds", earlier.row.job);
            row.require(is_free && !std::ptr::eq(earlier, placed), Rule::UnitOverlap, fault)?;
        }
    }
    Ok(())
}
