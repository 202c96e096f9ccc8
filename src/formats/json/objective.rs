//! The objective, read and written.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::reader::Node;
use crate::model::Objective;

/// In the order of [`Objective::PRESETS`].
pub const OBJECTIVES: [&str; 4] = ["makespan", "weighted_completion", "weighted_tardiness", "earliness_tardiness"];

/// The cost of a schedule in one scenario. A job without `due` is never early or late.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = Objective)]
pub enum ObjectiveName {
    /// The time at which the last job is complete.
    #[default]
    Makespan,
    /// The sum of weight × completion time.
    WeightedCompletion,
    /// The sum of weight × time past the due date.
    WeightedTardiness,
    /// Weighted tardiness, plus the sum of earliness_weight × time before the due date.
    EarlinessTardiness,
}

impl ObjectiveName {
    /// In the order of [`Objective::PRESETS`].
    pub const PRESETS: [Self; 4] =
        [Self::Makespan, Self::WeightedCompletion, Self::WeightedTardiness, Self::EarlinessTardiness];

    pub fn of(objective: Objective) -> Self {
        Self::PRESETS.into_iter().find(|name| name.preset() == objective).expect("requests name a preset")
    }

    pub fn preset(self) -> Objective {
        Objective::PRESETS[self as usize]
    }
}

pub fn read(node: Node, lacks_due_dates: bool) -> Option<Objective> {
    let index = node.choice("objective", &OBJECTIVES)?;
    if Objective::PRESETS[index].needs_due_dates() && lacks_due_dates {
        let name = OBJECTIVES[index];
        let detail = format_args!("`{name}` needs due dates, and no job has one; add `due`, or use another objective");
        return node.refuse("no_due_dates", detail);
    }
    Some(Objective::PRESETS[index])
}
