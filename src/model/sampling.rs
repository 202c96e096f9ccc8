//! How many scenarios are drawn, where durations or breakdowns are left to chance.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::instance::Instance;
use super::risk::Risk;

/// The samples that a result rests on. The same sizes and seed always give the same scenarios.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Sampling {
    /// How many scenarios plans are compared on.
    pub scenarios: usize,
    /// How many fresh scenarios the chosen plan is reported on.
    pub validation: usize,
    pub seed: u64,
}

/// Durations drawn by default, over all scenarios. docs/benchmarks.md shows why the search gets no more.
const SEARCH_DRAWS: usize = 1 << 15;
const VALIDATION_DRAWS: usize = 1_000_000;

impl Sampling {
    /// `None` where there is nothing to draw. The budget has no say here, so that an evaluation meets the same
    /// scenarios as the job that made its plan.
    pub fn default_for(instance: &Instance, risk: Risk) -> Option<Self> {
        let rows = instance.durations.len().max(1);
        let (scenarios, validation) =
            ((SEARCH_DRAWS / rows).next_power_of_two().clamp(64, 512), VALIDATION_DRAWS / rows);
        let (scenarios, validation) = match risk {
            // Each scenario needs a search of its own.
            Risk::MaxRegret => (32, validation.clamp(200, 10_000)),
            // Each threshold's plan is validated.
            Risk::ThresholdFrontier { .. } => (scenarios, (validation / 5).clamp(100, 2000)),
            // Only the few costliest scenarios count.
            Risk::Cvar { .. } | Risk::MissProbability { .. } => (2 * scenarios, validation.clamp(200, 10_000)),
            _ => (scenarios, validation.clamp(200, 10_000)),
        };
        instance.needs_sampling().then_some(Self { scenarios, validation, seed: 0 })
    }
}
