//! Statistics of one quantity over weighted scenarios.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// Sums of the same numbers in another order differ by about this share, and must count as equal.
pub(super) const ROUNDING: f64 = 1e-12;

/// Standard errors on either side of a mean that cover it 95% of the time.
pub const Z_95: f64 = 1.959_964;

pub fn is_close(a: f64, b: f64) -> bool {
    a == b || (a - b).abs() <= ROUNDING * a.abs().min(b.abs())
}

/// A value and a probability for each scenario.
#[derive(Clone, Copy, Debug)]
pub struct Costs<'a> {
    pub values: &'a [f64],
    pub probabilities: &'a [f64],
}

/// How a plan's cost is spread over the scenarios.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Metrics {
    pub expected: f64,
    pub variance: f64,
    pub std_dev: f64,
    pub best: f64,
    pub worst: f64,
    /// The least cost that is not exceeded with a probability of 50%.
    pub p50: f64,
    pub p90: f64,
    pub p95: f64,
    /// With a threshold T: how many scenarios cost T or more.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bad_scenarios: Option<usize>,
    /// With a threshold T: the value of `threshold_penalty` at T.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub penalty: Option<f64>,
    /// With a threshold T: the probability of a cost above T.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub miss_probability: Option<f64>,
}

fn reaches(cost: f64, threshold: f64) -> bool {
    cost >= threshold || is_close(cost, threshold)
}

impl Costs<'_> {
    /// The probability-weighted sum of `term` over the scenarios.
    fn mean_of(self, term: impl Fn(f64) -> f64) -> f64 {
        self.values.iter().zip(self.probabilities).fold(0.0, |sum, (&cost, probability)| sum + probability * term(cost))
    }

    /// Measured from the first cost, so that equal costs have exactly that mean and no variance.
    pub fn expected(self) -> f64 {
        let first = self.values[0];
        first + self.mean_of(|cost| cost - first)
    }

    pub fn variance(self) -> f64 {
        let expected = self.expected();
        self.mean_of(|cost| (cost - expected).powi(2))
    }

    /// With Bessel's correction; 0 for one scenario.
    pub fn sample_std_dev(self) -> f64 {
        let count = self.values.len() as f64;
        if count > 1.0 { (self.variance() * count / (count - 1.0)).sqrt() } else { 0.0 }
    }

    pub fn best(self) -> f64 {
        self.values.iter().copied().fold(f64::INFINITY, f64::min)
    }

    pub fn worst(self) -> f64 {
        self.values.iter().copied().fold(f64::NEG_INFINITY, f64::max)
    }

    pub fn bad_scenarios(self, threshold: f64) -> usize {
        self.values.iter().filter(|&&cost| reaches(cost, threshold)).count()
    }

    /// The mean squared distance from `centre`, counting only scenarios that reach the threshold.
    pub fn bad_squares(self, threshold: f64, centre: f64) -> f64 {
        let counts = |cost| reaches(cost, threshold) && !is_close(cost, centre);
        self.mean_of(|cost| if counts(cost) { (cost - centre).powi(2) } else { 0.0 })
    }

    pub fn penalty(self, threshold: f64) -> f64 {
        self.values.len() as f64 * self.bad_squares(threshold, threshold)
    }

    pub fn miss_probability(self, threshold: f64) -> f64 {
        let misses = |cost| !reaches(threshold, cost);
        if misses(self.best()) { 1.0 } else { self.mean_of(|cost| f64::from(misses(cost))).min(1.0) }
    }

    /// The least value that is not exceeded with probability `level`.
    pub fn quantile(self, level: f64) -> f64 {
        let level = level - 1e-9;
        if self.probabilities.iter().all(|&probability| probability == self.probabilities[0]) {
            let rank = ((level * self.values.len() as f64).ceil() as usize).clamp(1, self.values.len()) - 1;
            return *self.values.to_vec().select_nth_unstable_by(rank, f64::total_cmp).1;
        }
        let mut rising: Vec<_> = self.values.iter().copied().zip(self.probabilities).collect();
        rising.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut covered = 0.0;
        let reached = rising.into_iter().find(|&(_, probability)| {
            covered += probability;
            covered >= level
        });
        reached.map_or_else(|| self.worst(), |(value, _)| value)
    }

    /// The mean of the worst `1 - level` of the probability.
    pub fn tail_mean(self, level: f64) -> f64 {
        let edge = self.quantile(level);
        (edge + self.mean_of(|cost| (cost - edge).max(0.0)) / (1.0 - level)).min(self.worst())
    }

    pub fn metrics(self, threshold: Option<f64>) -> Metrics {
        let variance = self.variance();
        Metrics {
            expected: self.expected(),
            variance,
            std_dev: variance.sqrt(),
            best: self.best(),
            worst: self.worst(),
            p50: self.quantile(0.5),
            p90: self.quantile(0.9),
            p95: self.quantile(0.95),
            bad_scenarios: threshold.map(|threshold| self.bad_scenarios(threshold)),
            penalty: threshold.map(|threshold| self.penalty(threshold)),
            miss_probability: threshold.map(|threshold| self.miss_probability(threshold)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const COSTS: Costs = Costs { values: &[30.0, 10.0, 20.0], probabilities: &[0.1, 0.5, 0.4] };

    #[test]
    fn a_quantile_is_the_first_cost_that_covers_the_level() {
        assert_eq!([0.5, 0.51, 0.9, 0.95].map(|level| COSTS.quantile(level)), [10.0, 20.0, 20.0, 30.0]);
        let even = Costs { values: &[4.0, 1.0, 3.0, 2.0], probabilities: &[0.25; 4] };
        assert_eq!([0.0, 0.5, 0.51, 1.0].map(|level| even.quantile(level)), [1.0, 2.0, 3.0, 4.0]);
    }

    #[test]
    fn the_tail_mean_splits_the_scenario_at_its_edge() {
        assert!(is_close(COSTS.tail_mean(0.8), 25.0));
        assert!(is_close(COSTS.tail_mean(0.0), COSTS.expected()));
    }

    #[test]
    fn a_cost_at_the_threshold_is_bad_but_no_miss() {
        let threshold = 20.0 * (1.0 + 1e-15);
        assert_eq!(COSTS.bad_scenarios(threshold), 2);
        assert_eq!(COSTS.miss_probability(threshold), 0.1);
        assert!(is_close(COSTS.penalty(threshold), 30.0));
    }
}
