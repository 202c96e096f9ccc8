//! What a lower bound proves about a value that a plan has reached.

use crate::algorithms::meets;
use crate::bugs;
use crate::model::{Costs, Criterion, Instance, Job, Objective};

/// A bound sums the same durations as a replay in another order, so the two may differ by this share of the cost.
const COST_ROUNDING: f64 = 1e-9;
/// Lateness is a difference of two times, so its error is this share of the due date however small the cost is.
const TIME_ROUNDING: f64 = 1e-13;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Proof {
    pub lower_bound: f64,
    /// Whether the bound shows that no plan has a lower value.
    pub is_optimal: bool,
}

impl Proof {
    /// A bound that exceeds the value by more than `rounding` is false. It stays as it is, so that tests can see it.
    pub fn new(value: f64, lower_bound: f64, rounding: f64) -> Self {
        let is_false = lower_bound > value + rounding;
        if is_false {
            bugs::report(format_args!("the lower bound {lower_bound} is above the value {value} of a plan"));
        }
        let is_optimal = !is_false && meets(value, lower_bound);
        Self { lower_bound: if is_optimal { value } else { lower_bound }, is_optimal }
    }
}

/// How far a true bound may lie above a cost.
pub struct Rounding {
    of_lateness: f64,
}

impl Rounding {
    pub fn new(instance: &Instance, objective: Objective) -> Self {
        let at_stake = |job: &Job| {
            let rates = objective.rates(job);
            rates.tardiness.max(rates.earliness) * rates.due.abs()
        };
        let dates = instance.jobs.iter().map(at_stake);
        Self { of_lateness: TIME_ROUNDING * dates.sum::<f64>() }
    }

    pub fn of_cost(&self, cost: f64) -> f64 {
        COST_ROUNDING * cost.abs() + self.of_lateness
    }

    /// Regrets and penalties are differences of costs, so their error follows from that of the costs.
    pub fn of_value(&self, criterion: &Criterion, costs: Costs) -> f64 {
        let raised: Vec<_> = costs.values.iter().map(|&cost| cost + self.of_cost(cost)).collect();
        let value = criterion.value(costs);
        (criterion.value(Costs { values: &raised, ..costs }) - value).abs() + COST_ROUNDING * value.abs()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_bound_that_meets_the_value_is_a_proof() {
        let proof = |bound| bugs::collect(|| Proof::new(10.0, bound, 1e-8));
        assert_eq!(proof(9.0), (Proof { lower_bound: 9.0, is_optimal: false }, vec![]));
        assert_eq!(proof(10.0 + 1e-9), (Proof { lower_bound: 10.0, is_optimal: true }, vec![]));
        let (above, faults) = proof(10.001);
        assert_eq!((above, faults.len()), (Proof { lower_bound: 10.001, is_optimal: false }, 1));
    }
}
