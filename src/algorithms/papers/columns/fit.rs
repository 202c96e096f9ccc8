//! The requests that column generation takes.

use crate::algorithms::papers::declare::only_fills_identical_machines;
use crate::model::{Instance, Model};

/// Past this the master is far from solved when any sensible budget ends.
const MOST_JOBS: usize = 500;
pub const FITS: &str =
    "the makespan of up to 500 jobs on identical parallel machines, with known durations and one release";

pub fn misfit(instance: &Instance, model: &Model) -> Option<String> {
    let jobs = &instance.jobs;
    let reason = if let Some(reason) = only_fills_identical_machines(instance, model) {
        reason
    } else if instance.machines.iter().any(|machine| machine.breakdowns.is_some()) {
        "it needs known durations, so no machine may have `breakdowns`".into()
    } else if instance.needs_sampling() {
        "it needs each `duration` as a number, not as an interval or a distribution".into()
    } else if instance.scenarios.len() > 1 {
        format!("it needs known durations, not {} `scenarios`", instance.scenarios.len())
    } else if jobs.len() > MOST_JOBS {
        format!("it takes at most {MOST_JOBS} `jobs`, not {}", jobs.len())
    } else {
        return None;
    };
    Some(reason)
}
