//! Estimates the slope of the value from pairs of runs, with all parameters changed at once in opposite directions
//! (simultaneous perturbation, Spall 1992). Both runs of a pair meet the same scenario.

use rand::prelude::*;

use super::descent::{Learner, Runner};
use super::parameters::{Parameters, Steps};
use crate::algorithms::control::Random;
use crate::algorithms::search::Search;
use crate::model::Criterion;

/// On noise alone, a parameter drifts by about this many times the size of its changes in a whole descent.
const DRIFT: f64 = 1.5;
/// A rare, large difference counts as at most this many usual ones.
const LARGEST_SIGNAL: f64 = 3.0;
/// Most scenarios leave a measure of risk as it is, so the cost itself also counts, with this weight.
const COST_WEIGHT: f64 = 0.4;
/// The usual difference is a mean over about this many pairs.
const MEMORY: f64 = 100.0;

pub struct Gradient<'a> {
    search: &'a Search<'a>,
    steps: &'a Steps,
    /// The latest cost in each scenario, beside which a run's cost is valued.
    costs: Vec<f64>,
    signs: Vec<f32>,
    trial: Option<Parameters>,
    of_value: Usual,
    of_cost: Usual,
}

/// The root mean square of recent differences.
#[derive(Default)]
struct Usual {
    mean_square: f64,
    count: f64,
}

impl<'a> Gradient<'a> {
    pub fn new(search: &'a Search<'a>, costs: &[f64], steps: &'a Steps) -> Self {
        let (of_value, of_cost) = Default::default();
        Self { search, steps, costs: costs.to_vec(), signs: vec![0.0; steps.0.len()], trial: None, of_value, of_cost }
    }

    /// How much worse the first of two costs in one scenario is, in usual differences.
    fn signal(&mut self, scenario: usize, costs: [f64; 2]) -> f64 {
        let scenarios = &self.search.problem.scenarios;
        let of_cost = self.of_cost.scale((costs[0] - costs[1]) * scenarios.probabilities()[scenario]);
        if self.search.criterion == Criterion::Expected {
            return of_cost;
        }
        let [one, other] = costs.map(|cost| {
            self.costs[scenario] = cost;
            self.search.criterion.value(scenarios.weigh(&self.costs))
        });
        self.costs[scenario] = costs[0].midpoint(costs[1]);
        self.of_value.scale(one - other) + COST_WEIGHT * of_cost
    }
}

impl Learner for Gradient<'_> {
    const RUNS: u64 = 2;

    fn step(&mut self, runner: &mut Runner, parameters: &mut Parameters, runs: f64, left: f64, random: &mut Random) {
        for (signs, sizes) in self.signs.chunks_mut(64).zip(self.steps.0.chunks(64)) {
            let bits: u64 = random.random();
            for (place, (sign, size)) in signs.iter_mut().zip(sizes).enumerate() {
                *sign = f32::from_bits(size.to_bits() | ((bits >> place) as u32) << 31);
            }
        }
        let scenario = random.random_range(0..self.costs.len());
        let trial = self.trial.get_or_insert_with(|| parameters.clone());
        let [one, other] = [1.0, -1.0].map(|direction: f32| {
            let changed = parameters.steps.iter().zip(&self.signs).map(|(step, sign)| step + direction * sign);
            trial.steps.iter_mut().zip(changed).for_each(|(step, changed)| *step = changed);
            runner.set(trial);
            (runner.pin_delay(), runner.cost_in(scenario))
        });
        let signal = if one.0 == other.0 {
            self.signal(scenario, [one.1, other.1])
        } else {
            LARGEST_SIGNAL.copysign(one.0 - other.0)
        };
        // The steps shrink evenly to nothing, so the mean of their squares is a third of the first.
        let length = (signal * DRIFT * left * (3.0 * Self::RUNS as f64 / runs).sqrt()) as f32;
        parameters.steps.iter_mut().zip(&self.signs).for_each(|(step, sign)| *step -= length.clamp(-1.0, 1.0) * sign);
    }
}

impl Usual {
    /// A difference as a multiple of the usual ones, which it joins.
    fn scale(&mut self, difference: f64) -> f64 {
        if !(difference * difference).is_finite() {
            return 0.0;
        }
        self.count = (self.count + 1.0).min(MEMORY);
        self.mean_square += (difference * difference - self.mean_square) / self.count;
        if self.mean_square > 0.0 {
            (difference / self.mean_square.sqrt()).clamp(-LARGEST_SIGNAL, LARGEST_SIGNAL)
        } else {
            0.0
        }
    }
}
