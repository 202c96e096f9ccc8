//! How long an operation takes, and how sure that is.

#[derive(Clone, Debug, PartialEq)]
pub enum Duration {
    Known(f64),
    /// One value for each of the instance's scenarios.
    Listed(Vec<f64>),
}

impl Duration {
    /// Only a plain zero skips a step. A zero in a list still queues for its machine.
    pub fn is_skip(&self) -> bool {
        matches!(self, Self::Known(value) if *value == 0.0)
    }

    pub fn in_scenario(&self, scenario: usize) -> f64 {
        match self {
            Self::Known(value) => *value,
            Self::Listed(values) => values[scenario],
        }
    }
}
