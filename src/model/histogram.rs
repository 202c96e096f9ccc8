//! A cost's distribution, small enough to store and to draw.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::metrics::Costs;

const BINS: usize = 40;

/// How probable each stretch of cost is.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Histogram {
    pub from: f64,
    pub to: f64,
    /// One for each of the equal stretches between `from` and `to`.
    pub probabilities: Vec<f64>,
}

impl Histogram {
    /// Its range covers the costs `beside` it too, so that the two have the same bins.
    pub fn of(costs: Costs, beside: Option<Costs>) -> Self {
        let beside = beside.unwrap_or(costs);
        let (from, to) = (costs.best().min(beside.best()), costs.worst().max(beside.worst()));
        let mut probabilities = vec![0.0; if to > from { BINS } else { 1 }];
        let last = probabilities.len() - 1;
        for (cost, probability) in costs.values.iter().zip(costs.probabilities) {
            probabilities[(((cost - from) / (to - from) * BINS as f64) as usize).min(last)] += probability;
        }
        probabilities.iter_mut().for_each(|sum| *sum = (*sum * 1e12).round() / 1e12);
        Self { from, to, probabilities }
    }

    pub fn bin_width(&self) -> f64 {
        (self.to - self.from) / self.probabilities.len() as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_cost_falls_in_its_bin_of_the_shared_range() {
        let costs = Costs { values: &[10.0, 30.5], probabilities: &[0.75, 0.25] };
        let histogram = Histogram::of(costs, Some(Costs { values: &[50.0], probabilities: &[1.0] }));
        assert_eq!((histogram.from, histogram.bin_width()), (10.0, 1.0));
        assert_eq!((histogram.probabilities[0], histogram.probabilities[20]), (0.75, 0.25));
        assert_eq!(Histogram::of(Costs { values: &[7.0; 2], ..costs }, None).probabilities, [1.0]);
    }
}
