//! What every algorithm says about itself.

use std::collections::BTreeMap;

use super::control::Control;
use super::minimax::{Minimax, generate_scenarios};
use super::search::Search;
use super::theorems::LONGEST_DURATIONS_ARE_WORST;
use crate::model::{Execution, Feature, Features, Instance, Model, Risk};

/// The name of the algorithm that takes every request.
pub const GENERAL: &str = "auto";

/// The values that a request gives, by name. A flag is 0 or 1.
pub type Parameters = BTreeMap<String, f64>;

pub struct Algorithm {
    pub name: &'static str,
    pub summary: &'static str,
    /// The requests that it takes, in words.
    pub fits: &'static str,
    pub parameters: &'static [Parameter],
    /// Whether it starts from the plans that a job's earlier stages found with `auto`, and may return one of them.
    /// A paper's algorithm does not, so that its result is its own.
    pub builds_on_auto: bool,
    pub(super) handles: Features,
    /// Why it cannot take a request whose features it handles, as for its size or its risk measure.
    pub(super) check: fn(&Instance, &Model) -> Option<String>,
    pub(super) method: Method,
}

/// Each leaves at least one plan, however small the budget.
#[derive(Clone, Copy)]
pub(super) enum Method {
    OnScenarios(fn(&Search, &Parameters, &mut Control)),
    /// On scenarios too. Before a frontier, `first` solves the mean scenario.
    InTwoStages {
        first: &'static Algorithm,
        second: fn(&Search, &Parameters, &mut Control),
    },
    /// Its `check` lets only `worst_case` over intervals through.
    OnIntervals(fn(&Minimax, &Parameters, &mut Control)),
}

pub struct Parameter {
    pub name: &'static str,
    pub about: &'static str,
    pub kind: ParameterKind,
    /// `None` where it depends on the instance.
    pub default: Option<f64>,
}

#[derive(Clone, Copy, Debug)]
pub enum ParameterKind {
    Integer { min: u64, max: u64 },
    Number { min: f64, max: f64 },
    Flag,
}

impl Parameter {
    /// What the request gives, or else the declared default.
    pub(super) fn value(&self, given: &Parameters) -> f64 {
        self.value_or(given, self.default.expect("a default that depends on the instance needs `value_or`"))
    }

    pub(super) fn value_or(&self, given: &Parameters, default: f64) -> f64 {
        given.get(self.name).copied().unwrap_or(default)
    }
}

impl Algorithm {
    /// Why it cannot take this request.
    pub fn misfit(&self, instance: &Instance, model: &Model) -> Option<String> {
        if self.name != GENERAL && model.executions(instance).contains(&Execution::Dispatch) {
            return Some("it cannot honour `execution`, since it searches only fixed orders".into());
        }
        let Some(feature) = Features::of(instance, model.objective).first_beyond(self.handles) else {
            return (self.check)(instance, model);
        };
        let used = feature.describe(instance);
        if !Feature::SHOPS.contains(&feature) {
            return Some(format!("it cannot honour {used}"));
        }
        let shops = Feature::SHOPS.into_iter().filter(|&shop| self.handles.has(shop));
        let shops: Vec<_> = shops.map(|shop| shop.describe(instance)).collect();
        Some(format!("its `shop` must be {}, not {used}", shops.join(" or ")))
    }

    /// What solves the mean scenario in place of `auto`. Its plan is then this algorithm's own.
    pub fn first_stage(&self, risk: Risk) -> Option<&'static Self> {
        match (self.method, risk) {
            (Method::InTwoStages { first, .. }, Risk::ThresholdFrontier { .. }) => Some(first),
            _ => None,
        }
    }

    pub fn run(&self, search: &Search, parameters: &Parameters, control: &mut Control) {
        match self.method {
            Method::OnScenarios(run) | Method::InTwoStages { second: run, .. } => run(search, parameters, control),
            Method::OnIntervals(_) => unreachable!("{} fits only requests that guard intervals", self.name),
        }
    }

    pub fn guard(&self, minimax: &Minimax, parameters: &Parameters, control: &mut Control) {
        match self.method {
            Method::OnScenarios(run) | Method::InTwoStages { second: run, .. } => {
                generate_scenarios(minimax, |search, control| run(search, parameters, control), control)
            }
            Method::OnIntervals(guard) if minimax.intervals.features.within(LONGEST_DURATIONS_ARE_WORST) => {
                guard(minimax, parameters, control)
            }
            // The rest is for the exact worst case of its plan.
            Method::OnIntervals(guard) => control.part(0.6, |control| guard(minimax, parameters, control)),
        }
    }
}
