//! Parameters and conditions that several algorithms declare alike.

use crate::algorithms::algorithm::{Parameter, ParameterKind};
use crate::model::Feature::{ChargeForChange, FlowShop, Holds, JobShop, Options, ParallelShop};
use crate::model::{Features, Instance, Model};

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

/// What an algorithm handles that orders the work freely, chooses no machines, and values each plan by a replay.
const SEQUENCING: Features = Features::CHAIN_SHOPS.without(&[ParallelShop, Options, Holds, ChargeForChange]);
pub const JOB_SHOP_SEQUENCING: Features = SEQUENCING.without(&[FlowShop]);
pub const FLOW_SHOP_SEQUENCING: Features = SEQUENCING.without(&[JobShop]);

pub const GUARDED_JOB_SHOPS: &str = "job shops with interval durations and `worst_case`, with every objective";

pub fn only_guards_intervals(instance: &Instance, model: &Model) -> Option<String> {
    let lack =
        if instance.has_intervals() { "the risk measure `worst_case`" } else { "durations with `min` and `max`" };
    (!model.guards_intervals(instance)).then(|| format!("it guards intervals, so it needs {lack}"))
}
