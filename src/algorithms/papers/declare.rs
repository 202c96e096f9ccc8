//! Parameters and conditions that several algorithms declare alike.

use crate::algorithms::algorithm::{Parameter, ParameterKind};
use crate::model::{Instance, Model, Objective, Shop};

/// With the most operations that a request may have, a population is then no larger than its scenarios may be.
const LARGEST_POPULATION: u64 = 200;
const MOST_ROUNDS: u64 = 1_000_000_000;

pub const fn population(default: u64) -> Parameter {
    let kind = ParameterKind::Integer { min: 2, max: LARGEST_POPULATION };
    Parameter {
        name: "population",
        about: "How many individuals evolve together.",
        kind,
        default: Some(default as f64),
    }
}

pub const fn generations(default: u64) -> Parameter {
    rounds("generations", "After how many generations a run ends, if the budget lasts.", Some(default as f64))
}

/// How often something is repeated. It costs time, but no memory.
pub const fn rounds(name: &'static str, about: &'static str, default: Option<f64>) -> Parameter {
    Parameter { name, about, kind: ParameterKind::Integer { min: 0, max: MOST_ROUNDS }, default }
}

pub const fn share(name: &'static str, about: &'static str, default: Option<f64>) -> Parameter {
    Parameter { name, about, kind: ParameterKind::Number { min: 0.0, max: 1.0 }, default }
}

/// The misfit of an algorithm that only orders the work of one kind of shop.
pub fn only_sequences(shop: Shop, instance: &Instance) -> Option<String> {
    let name = |shop| match shop {
        Shop::Job => "a job shop",
        Shop::Flow => "a flow shop",
        Shop::Parallel => "parallel machines",
    };
    if instance.shop != shop {
        return Some(format!("it plans {}, not {}", name(shop), name(instance.shop)));
    }
    let field = instance.is_flexible().then_some("`options`").or_else(|| instance.replan_field());
    field.map(|field| format!("it cannot honour {field}"))
}

/// The misfit of an algorithm that only shares jobs out among identical machines, for the makespan.
pub fn only_fills_identical_machines(instance: &Instance, model: &Model) -> Option<String> {
    let jobs = &instance.jobs;
    let reason = if instance.shop != Shop::Parallel {
        "it plans parallel machines, so `shop` must be `parallel`".into()
    } else if model.objective != Objective::Makespan {
        "its `objective` must be `makespan`".into()
    } else if let Some(field) = instance.floor_field() {
        format!("it cannot honour {field}")
    } else if !instance.has_identical_machines() {
        "it needs identical machines, so all `machines` must have the same `breakdowns`, and no job `options`".into()
    } else {
        let other = jobs.iter().find(|job| job.release != jobs[0].release)?;
        format!("it needs one `release` for all jobs, but \"{}\" and \"{}\" differ", jobs[0].id, other.id)
    };
    Some(reason)
}

pub const GUARDED_JOB_SHOPS: &str = "job shops with interval durations and `worst_case`, with every objective";

pub fn only_guards_job_shops(instance: &Instance, model: &Model) -> Option<String> {
    let lack =
        if instance.has_intervals() { "the risk measure `worst_case`" } else { "durations with `min` and `max`" };
    let unguarded = || (!model.guards_intervals(instance)).then(|| format!("it guards intervals, so it needs {lack}"));
    only_sequences(Shop::Job, instance).or_else(unguarded)
}
