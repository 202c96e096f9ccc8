//! Turns the costs of all scenarios into the one value to minimise.

use super::metrics::{Costs, is_close};
use super::score::{Score, Ties};

/// A risk measure whose thresholds and references are numbers.
#[derive(Clone, Debug, PartialEq)]
pub enum Criterion {
    Expected,
    WorstCase,
    MaxRegret { optima: Vec<f64> },
    MeanVariance { alpha: f64 },
    MeanStd { gamma: f64 },
    BadScenarioSet { alpha: f64, threshold: f64, best_expected: f64 },
    ThresholdPenalty { threshold: f64 },
    Cvar { level: f64 },
    MissProbability { threshold: f64 },
}

impl Criterion {
    pub fn threshold(&self) -> Option<f64> {
        match *self {
            Self::BadScenarioSet { threshold, .. }
            | Self::ThresholdPenalty { threshold }
            | Self::MissProbability { threshold } => Some(threshold),
            _ => None,
        }
    }

    /// Whether a higher cost in one scenario can never lower the value.
    pub fn is_monotone(&self) -> bool {
        match *self {
            Self::MeanVariance { alpha } => alpha == 0.0,
            Self::MeanStd { gamma } => gamma == 1.0,
            Self::BadScenarioSet { alpha, threshold, best_expected } => alpha == 0.0 || threshold >= best_expected,
            _ => true,
        }
    }

    /// Costs say nothing of the ties, so this score wins none.
    pub fn score(&self, costs: Costs) -> Score {
        Score { value: self.value(costs), expected: costs.expected(), ties: Ties::WORST }
    }

    pub fn value(&self, costs: Costs) -> f64 {
        match *self {
            Self::Expected => costs.expected(),
            Self::WorstCase => costs.worst(),
            Self::MaxRegret { ref optima } => {
                let regret = |(&cost, &best): (&f64, &f64)| if is_close(cost, best) { 0.0 } else { cost - best };
                costs.values.iter().zip(optima).map(regret).fold(f64::NEG_INFINITY, f64::max)
            }
            Self::MeanVariance { alpha } => (1.0 - alpha) * costs.expected() + alpha * costs.variance(),
            Self::MeanStd { gamma } => gamma * costs.expected() + (1.0 - gamma) * costs.sample_std_dev(),
            Self::BadScenarioSet { alpha, threshold, best_expected } => {
                (1.0 - alpha) * costs.expected() + alpha * costs.bad_squares(threshold, best_expected)
            }
            Self::ThresholdPenalty { threshold } => costs.penalty(threshold),
            Self::Cvar { level } => costs.tail_mean(level),
            Self::MissProbability { threshold } => costs.miss_probability(threshold),
        }
    }

    /// A value that no plan undercuts whose expected cost is at least `expected`.
    pub fn bound_by_mean(&self, expected: f64, probabilities: &[f64]) -> f64 {
        match *self {
            Self::MaxRegret { ref optima } => expected - Costs { values: optima, probabilities }.expected(),
            Self::BadScenarioSet { alpha, .. } => (1.0 - alpha) * expected,
            Self::MissProbability { .. } => 0.0,
            // These are convex, so equal costs are the best case.
            _ => self.bound(Costs { values: &vec![expected; probabilities.len()], probabilities }).value,
        }
    }

    /// A value and an expected cost that no plan beats whose costs are at least `lower_bounds`, scenario by scenario.
    pub fn bound(&self, lower_bounds: Costs) -> Score {
        let expected = lower_bounds.expected();
        let value = match *self {
            Self::MeanVariance { alpha } => (1.0 - alpha) * expected,
            Self::MeanStd { gamma } => gamma * expected,
            Self::BadScenarioSet { alpha, threshold, best_expected } => {
                // Below the best expected cost, a scenario's square shrinks as its cost rises.
                (1.0 - alpha) * expected + alpha * lower_bounds.bad_squares(threshold.max(best_expected), best_expected)
            }
            _ => self.value(lower_bounds),
        };
        Score { value, expected, ties: Ties::WORST }
    }
}
