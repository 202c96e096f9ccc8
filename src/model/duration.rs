//! How long an operation takes, and how sure that is.

use std::sync::Arc;

use super::distribution::Distribution;

#[derive(Clone, Debug)]
pub struct Scenario {
    pub probability: f64,
}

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
    /// A fixed part, and `quantity` times one draw of `per_piece`. At least one of the two is left to chance.
    Lot {
        fixed: Box<Duration>,
        quantity: f64,
        per_piece: Box<Duration>,
    },
    /// Work on a machine that breaks down, with its repairs.
    Interrupted {
        work: Box<Duration>,
        breakdowns: Arc<Breakdowns>,
    },
    /// Running work under shared variation: what is left of `whole`, with its factors, once `done` is. Where a draw of
    /// that is over already, one of `rest` stands in, which is the distribution of what is left.
    Remaining {
        whole: Box<Duration>,
        done: f64,
        rest: Arc<Distribution>,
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
    /// This duration, with the time for some pieces added.
    pub fn plus_pieces(self, quantity: f64, per_piece: &Self) -> Self {
        let total = |scenario| self.mean_in(scenario) + quantity * per_piece.mean_in(scenario);
        match (&self, per_piece) {
            _ if quantity == 0.0 => self,
            (Self::Known(_), Self::Known(_)) => Self::Known(total(0)),
            (Self::Listed(values), Self::Known(_) | Self::Listed(_)) | (Self::Known(_), Self::Listed(values)) => {
                Self::Listed((0..values.len()).map(total).collect())
            }
            _ => Self::Lot { fixed: self.into(), quantity, per_piece: per_piece.clone().into() },
        }
    }

    /// This work on a machine that may break down.
    pub fn on(self, breakdowns: Option<&Arc<Breakdowns>>) -> Self {
        match breakdowns {
            Some(breakdowns) => Self::Interrupted { work: self.into(), breakdowns: breakdowns.clone() },
            None => self,
        }
    }

    /// The work itself.
    pub fn without_repairs(&self) -> &Self {
        if let Self::Interrupted { work, .. } = self { work } else { self }
    }

    /// Only a plain zero skips a step. A zero in a list still queues for its machine.
    pub fn is_skip(&self) -> bool {
        matches!(self, Self::Known(value) if *value == 0.0)
    }

    /// Whether the listed scenario settles it.
    pub fn is_given(&self) -> bool {
        matches!(self, Self::Known(_) | Self::Listed(_))
    }

    /// Whether a factor on its work is a factor on all of it.
    pub fn is_proportional(&self) -> bool {
        !matches!(self, Self::Interrupted { .. } | Self::Remaining { .. })
    }

    pub fn is_interval(&self) -> bool {
        match self {
            Self::Interrupted { work, .. } => work.is_interval(),
            Self::Lot { fixed, per_piece, .. } => fixed.is_interval() || per_piece.is_interval(),
            _ => matches!(self, Self::Interval { .. }),
        }
    }

    pub fn varies_by_scenario(&self) -> bool {
        match self {
            Self::Interrupted { work, breakdowns } => {
                work.varies_by_scenario() || breakdowns.repair.varies_by_scenario()
            }
            Self::Lot { fixed, per_piece, .. } => fixed.varies_by_scenario() || per_piece.varies_by_scenario(),
            _ => matches!(self, Self::Listed(_)),
        }
    }

    pub fn mean(&self, scenarios: &[Scenario]) -> f64 {
        if !self.varies_by_scenario() {
            return self.mean_in(0);
        }
        // It is measured from the first scenario, so that equal values have exactly that mean.
        let first = self.mean_in(0);
        let offset = |(index, scenario): (usize, &Scenario)| scenario.probability * (self.mean_in(index) - first);
        (first + scenarios.iter().enumerate().map(offset).sum::<f64>()).max(0.0)
    }

    /// Its mean, given the listed scenario.
    #[inline]
    pub fn mean_in(&self, scenario: usize) -> f64 {
        match self {
            Self::Known(value) => *value,
            Self::Listed(values) => values[scenario],
            &Self::Interval { min, max } => Distribution::Uniform { min, max }.mean(),
            Self::Random(distribution) | Self::Remaining { rest: distribution, .. } => distribution.mean(),
            Self::Lot { fixed, quantity, per_piece } => {
                fixed.mean_in(scenario) + quantity * per_piece.mean_in(scenario)
            }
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
            Self::Lot { ref fixed, quantity, ref per_piece } => {
                let (fixed, per_piece) = fixed.range_in(scenario).zip(per_piece.range_in(scenario))?;
                Some([0, 1].map(|end| fixed[end] + quantity * per_piece[end]))
            }
            _ => self.is_given().then(|| [self.mean_in(scenario); 2]),
        }
    }
}
