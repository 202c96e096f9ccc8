//! How long an operation takes, and how sure that is.

use std::sync::Arc;

use super::distribution::Distribution;

#[derive(Clone, Debug, PartialEq)]
pub enum Duration {
    Known(f64),
    /// One value for each of the instance's scenarios.
    Listed(Arc<[f64]>),
    /// `worst_case` guards all of it, and other measures sample it evenly.
    Interval {
        min: f64,
        max: f64,
    },
    Random(Arc<Distribution>),
    /// Work on a machine that breaks down, with its repairs.
    Interrupted {
        work: Box<Duration>,
        breakdowns: Arc<Breakdowns>,
    },
}

/// Failures come at exponential gaps of processing time. So they have no memory, and the repairs that an operation
/// meets do not depend on the plan.
#[derive(Clone, Debug, PartialEq)]
pub struct Breakdowns {
    pub mtbf: f64,
    pub repair: Duration,
}

impl Duration {
    /// This work on a machine that may break down.
    pub fn on(self, breakdowns: Option<&Arc<Breakdowns>>) -> Self {
        match breakdowns {
            Some(breakdowns) => Self::Interrupted { work: self.into(), breakdowns: breakdowns.clone() },
            None => self,
        }
    }

    /// Only a plain zero skips a step. A zero in a list still queues for its machine.
    pub fn is_skip(&self) -> bool {
        matches!(self, Self::Known(value) if *value == 0.0)
    }

    /// Whether the listed scenario settles it.
    pub fn is_given(&self) -> bool {
        matches!(self, Self::Known(_) | Self::Listed(_))
    }

    pub fn is_interval(&self) -> bool {
        match self {
            Self::Interrupted { work, .. } => work.is_interval(),
            _ => matches!(self, Self::Interval { .. }),
        }
    }

    pub fn varies_by_scenario(&self) -> bool {
        match self {
            Self::Interrupted { work, breakdowns } => {
                work.varies_by_scenario() || breakdowns.repair.varies_by_scenario()
            }
            _ => matches!(self, Self::Listed(_)),
        }
    }

    /// Its mean, given the listed scenario.
    #[inline]
    pub fn mean_in(&self, scenario: usize) -> f64 {
        match self {
            Self::Known(value) => *value,
            Self::Listed(values) => values[scenario],
            &Self::Interval { min, max } => Distribution::Uniform { min, max }.mean(),
            Self::Random(distribution) => distribution.mean(),
            Self::Interrupted { work, breakdowns } => {
                let work = work.mean_in(scenario);
                work + work / breakdowns.mtbf * breakdowns.repair.mean_in(scenario)
            }
        }
    }

    /// The least and the most that it can be in the listed scenario. `None` where it is left to chance.
    pub fn range_in(&self, scenario: usize) -> Option<[f64; 2]> {
        match *self {
            Self::Interval { min, max } => Some([min, max]),
            _ => self.is_given().then(|| [self.mean_in(scenario); 2]),
        }
    }
}
