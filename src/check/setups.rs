//! Each setup has the length that its two families call for, and fits in the open time before the work.

use std::collections::HashMap;

use super::schedule::Schedule;
use super::tolerance::tolerance;
use super::{Checked, Rule, Status};
use crate::model::Setups;

pub fn check(schedule: &Schedule) -> Checked {
    for (index, (machine, sequence)) in schedule.instance.machines.iter().zip(&schedule.sequences).enumerate() {
        let changeovers = machine.setups.as_ref().map(Changeovers::new).unwrap_or_default();
        let mut last_family = machine.last_family;
        for &operation in sequence {
            let (row, family) = (schedule.row(operation), schedule.job(operation).family);
            let needed = match (last_family, family) {
                (Some(from), Some(to)) if row.status != Status::Running => changeovers.length(from, to),
                _ => 0.0,
            };
            last_family = family;
            let fault = format_args!("has a setup of {}, but needs one of {needed}", row.setup);
            row.require((row.setup - needed).abs() <= tolerance(needed), Rule::Setup, fault)?;
            let available = row.setup_start.map_or(0.0, |start| schedule.open_times.between(index, start, row.start));
            let fault = format_args!("leaves {available} of open time for a setup of {needed}");
            row.require(available >= needed - tolerance(row.start), Rule::Setup, fault)?;
        }
    }
    Ok(())
}

#[derive(Default)]
struct Changeovers {
    listed: HashMap<[usize; 2], f64>,
    default: f64,
}

impl Changeovers {
    fn new(setups: &Setups) -> Self {
        Self { listed: setups.listed().iter().copied().collect(), default: setups.default_length() }
    }

    fn length(&self, from: usize, to: usize) -> f64 {
        self.listed.get(&[from, to]).copied().unwrap_or(if from == to { 0.0 } else { self.default })
    }
}
