//! All that decides what a plan is worth, apart from the instance.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::instance::Instance;
use super::objective::Objective;
use super::policy::Execution;
use super::risk::Risk;
use super::sampling::Sampling;

pub const DEFAULT_CONFIDENCE: f64 = 0.9;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Model {
    pub objective: Objective,
    /// Whether the caller gave weights and not a name. Only answers heed it, which spell the objective likewise.
    pub is_weighted_sum: bool,
    pub risk: Risk,
    /// Present exactly where the instance needs it.
    pub sampling: Option<Sampling>,
    /// The probability with which promised dates hold, if the caller has chosen one.
    pub confidence: Option<f64>,
    /// `None` if the caller has named none, which is a fixed order.
    pub execution: Option<ExecutionChoice>,
    pub spacing: Spacing,
}

/// What the floor does when durations differ from the plan. `best` is whichever of the others has the lower value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum ExecutionChoice {
    FixedOrder,
    Dispatch,
    Best,
}

/// Where the thresholds of a frontier lie.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Spacing {
    /// At the measure's step.
    #[default]
    Stepped,
    /// At the measure's step, unless that gives too few or does not reach the best worst case.
    Automatic,
    /// Rising, and never empty.
    Listed(Vec<f64>),
}

impl Model {
    #[cfg(test)]
    pub fn new(instance: &Instance, objective: Objective, risk: Risk) -> Self {
        Self {
            objective,
            is_weighted_sum: !Objective::PRESETS.contains(&objective),
            risk,
            sampling: Sampling::default_for(instance, risk),
            ..Self::default()
        }
    }

    /// Those that a result may have. A guarantee needs a fixed order.
    pub fn executions(&self, instance: &Instance) -> &'static [Execution] {
        match self.execution {
            Some(ExecutionChoice::Dispatch) => &[Execution::Dispatch],
            Some(ExecutionChoice::Best) if !self.guards_intervals(instance) => {
                &[Execution::FixedOrder, Execution::Dispatch]
            }
            _ => &[Execution::FixedOrder],
        }
    }

    /// Whether the value is the highest cost over whole intervals, and not over scenarios.
    pub fn guards_intervals(&self, instance: &Instance) -> bool {
        self.risk == Risk::WorstCase && instance.has_intervals()
    }
}
