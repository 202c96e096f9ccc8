//! All that decides what a plan is worth, apart from the instance.

use super::instance::Instance;
use super::objective::Objective;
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
}

impl Model {
    #[cfg(test)]
    pub fn new(instance: &Instance, objective: Objective, risk: Risk) -> Self {
        Self {
            objective,
            is_weighted_sum: !Objective::PRESETS.contains(&objective),
            risk,
            sampling: Sampling::default_for(instance, risk),
            confidence: None,
        }
    }

    /// Whether the value is the highest cost over whole intervals, and not over scenarios.
    pub fn guards_intervals(&self, instance: &Instance) -> bool {
        self.risk == Risk::WorstCase && instance.has_intervals()
    }
}
