//! The mean of a duration, from the textbook formulas.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use crate::model::{Distribution, Duration, Scenario};

pub struct Mean {
    pub value: f64,
    /// The largest mean in any one scenario, which sets the rounding error of `value`.
    pub largest_term: f64,
}

impl Mean {
    pub fn of(duration: &Duration, scenarios: &[Scenario]) -> Self {
        if !is_listed(duration) {
            let value = mean_in(duration, 0);
            return Self { value, largest_term: value };
        }
        let mut mean = Self { value: 0.0, largest_term: 0.0 };
        for (index, scenario) in scenarios.iter().enumerate() {
            let term = mean_in(duration, index);
            mean.value += scenario.probability * term;
            mean.largest_term = mean.largest_term.max(term);
        }
        mean
    }
}

fn is_listed(duration: &Duration) -> bool {
    match duration {
        Duration::Listed(_) => true,
        Duration::Interrupted { work, breakdowns } => is_listed(work) || is_listed(&breakdowns.repair),
        Duration::Lot { fixed, per_piece, .. } => is_listed(fixed) || is_listed(per_piece),
        Duration::Known(_) | Duration::Interval { .. } | Duration::Random(_) | Duration::Remaining { .. } => false,
    }
}

fn mean_in(duration: &Duration, scenario: usize) -> f64 {
    match duration {
        Duration::Known(value) => *value,
        Duration::Listed(values) => values[scenario],
        Duration::Interval { min, max } => (min + max) / 2.0,
        Duration::Random(distribution) | Duration::Remaining { rest: distribution, .. } => mean_of(distribution),
        Duration::Lot { fixed, quantity, per_piece } => {
            mean_in(fixed, scenario) + quantity * mean_in(per_piece, scenario)
        }
        Duration::Interrupted { work, breakdowns } => {
            let work = mean_in(work, scenario);
            let failures = work / breakdowns.mtbf;
            work + failures * mean_in(&breakdowns.repair, scenario)
        }
    }
}

fn mean_of(distribution: &Distribution) -> f64 {
    match *distribution {
        Distribution::Uniform { min, max } => (min + max) / 2.0,
        Distribution::Triangular { min, mode, max } => (min + mode + max) / 3.0,
        Distribution::Pert { min, mode, max } => (min + 4.0 * mode + max) / 6.0,
        Distribution::Normal { mean, std_dev } if std_dev > 0.0 => {
            // The curve is cut off at 0, which raises its mean by the inverse Mills ratio.
            let scaled = mean / std_dev * FRAC_1_SQRT_2;
            mean + std_dev * (2.0 / PI).sqrt() * (-scaled * scaled).exp() / (1.0 + libm::erf(scaled))
        }
        Distribution::Normal { mean, .. }
        | Distribution::LogNormal { mean, .. }
        | Distribution::Gamma { mean, .. }
        | Distribution::Exponential { mean } => mean,
        Distribution::Empirical(ref values) => values.iter().sum::<f64>() / values.len() as f64,
    }
}
