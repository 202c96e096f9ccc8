//! The requests that column generation takes.

use crate::model::{Instance, Model, Objective, Shop};

/// Past this the master is far from solved when any sensible budget ends.
const MOST_JOBS: usize = 500;
pub const FITS: &str =
    "the makespan of up to 500 jobs on identical parallel machines, with known durations and one release";

pub fn misfit(instance: &Instance, model: &Model) -> Option<String> {
    let jobs = &instance.jobs;
    let reason = if instance.shop != Shop::Parallel {
        "it plans parallel machines, so `shop` must be `parallel`".into()
    } else if model.objective != Objective::Makespan {
        "its `objective` must be `makespan`".into()
    } else if instance.machines.iter().any(|machine| machine.breakdowns.is_some()) {
        "it needs known durations, so no machine may have `breakdowns`".into()
    } else if instance.needs_sampling() {
        "it needs each `duration` as a number, not as an interval or a distribution".into()
    } else if instance.scenarios.len() > 1 {
        format!("it needs known durations, not {} `scenarios`", instance.scenarios.len())
    } else if !instance.has_identical_machines() {
        "it needs identical machines, so each job must have one `duration` for all `machines`".into()
    } else if let Some(other) = jobs.iter().find(|job| job.release != jobs[0].release) {
        format!("it needs one `release` for all jobs, but \"{}\" and \"{}\" differ", jobs[0].id, other.id)
    } else if jobs.len() > MOST_JOBS {
        format!("it takes at most {MOST_JOBS} `jobs`, not {}", jobs.len())
    } else {
        return None;
    };
    Some(reason)
}
