//! A criterion in lanes, with a smooth stand-in for the search to descend.

use fearless_simd::{Simd, f32x16, prelude::*};

use super::kernel::Kernel;
use super::lanes::{LANES, Lanes, lane, rough_exp2};
use crate::model::{Costs, Criterion};

/// Measures that ignore good scenarios still feel this share of the expected cost, which settles their ties.
const PULL_OF_EXPECTED: f32 = 0.02;

/// The most that a stand-in rounds its corners, in standard deviations of the cost.
const BLUR: f32 = 0.3;

/// `value` orders plans as the criterion does, and `expected` settles ties. `energy` has a slope where `value` is flat.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LaneScore {
    pub energy: f32,
    pub value: f32,
    pub expected: f32,
}

impl LaneScore {
    pub const WORST: Self = Self { energy: f32::INFINITY, value: f32::INFINITY, expected: f32::INFINITY };

    #[inline(always)]
    pub fn beats(self, other: Self) -> bool {
        (self.value, self.expected) < (other.value, other.expected)
    }
}

#[derive(Clone)]
pub struct Scorer {
    shape: Shape,
    probabilities: Vec<f64>,
    weights: Vec<Lanes>,
    /// How far the stand-ins round their corners, in cost.
    blur: f32,
}

#[derive(Clone)]
enum Shape {
    Expected,
    /// The largest cost above `offsets`.
    Worst {
        offsets: Vec<Lanes>,
    },
    Variance {
        mean: f32,
        squares: f32,
    },
    Deviation {
        mean: f32,
        root: f32,
    },
    BadSet {
        mean: f32,
        squares: f32,
        threshold: f32,
        centre: f32,
    },
    Penalty {
        threshold: f32,
    },
    /// Exact when `edge` is the quantile at `level`, and too high otherwise (Rockafellar and Uryasev).
    Tail {
        level: f64,
        edge: f32,
    },
    Miss {
        threshold: f32,
    },
}

/// The probability-weighted sum of an expression. A macro, because a closure would lose the instruction set.
macro_rules! mean_of {
    ($scorer:ident, $simd:ident, $costs:ident, $cost:ident => $term:expr) => {{
        let mut sum = f32x16::splat($simd, 0.0);
        for (cost, weight) in $costs.iter().zip(&$scorer.weights) {
            let $cost = cost.load($simd);
            sum += weight.load($simd) * $term;
        }
        sum.reduce_sum()
    }};
}

impl Scorer {
    pub fn new(kernel: &Kernel, probabilities: &[f64], criterion: &Criterion) -> Self {
        let count = probabilities.len();
        let in_lanes = |cost| kernel.cost_in_lanes(cost);
        // Squares are in the cost unit twice, and the mean only once.
        let mix = |alpha: f64| {
            let squares = alpha * kernel.cost_unit / (1.0 - alpha + alpha * kernel.cost_unit);
            (((1.0 - alpha) / (1.0 - alpha + alpha * kernel.cost_unit)) as f32, squares as f32)
        };
        let worst = |offset: &dyn Fn(usize) -> f32| Shape::Worst { offsets: Lanes::pack(count, 1e30, offset) };
        let shape = match *criterion {
            Criterion::Expected => Shape::Expected,
            Criterion::WorstCase => worst(&|_| 0.0),
            Criterion::MaxRegret { ref optima } => worst(&|scenario| in_lanes(optima[scenario])),
            Criterion::MeanVariance { alpha } => Shape::Variance { mean: mix(alpha).0, squares: mix(alpha).1 },
            Criterion::MeanStd { gamma } => {
                let bessel = (count as f64 / (count as f64 - 1.0).max(1.0)).sqrt();
                Shape::Deviation { mean: gamma as f32, root: ((1.0 - gamma) * bessel) as f32 }
            }
            Criterion::BadScenarioSet { alpha, threshold, best_expected } => {
                let (mean, squares) = mix(alpha);
                Shape::BadSet { mean, squares, threshold: in_lanes(threshold), centre: in_lanes(best_expected) }
            }
            Criterion::ThresholdPenalty { threshold } => Shape::Penalty { threshold: in_lanes(threshold) },
            Criterion::Cvar { level } => Shape::Tail { level, edge: 0.0 },
            Criterion::MissProbability { threshold } => Shape::Miss { threshold: in_lanes(threshold) },
        };
        let weights = Lanes::pack(count, 0.0, |scenario| probabilities[scenario] as f32);
        Self { shape, probabilities: probabilities.to_vec(), weights, blur: 1e-6 }
    }

    /// Whether a higher cost in any scenario can never lower the energy.
    pub fn is_monotone(&self) -> bool {
        !matches!(self.shape, Shape::Variance { .. } | Shape::Deviation { .. } | Shape::BadSet { .. })
    }

    /// Fits the stand-in to the search's present costs. It is sharp at `heat` 0 and smoothest at 1.
    pub fn refit(&mut self, costs: &[Lanes], heat: f32) {
        if matches!(self.shape, Shape::Expected | Shape::Variance { .. } | Shape::Deviation { .. }) {
            return;
        }
        let values: Vec<f64> = (0..self.probabilities.len()).map(|scenario| lane(costs, scenario).into()).collect();
        let costs = Costs { values: &values, probabilities: &self.probabilities };
        self.blur = (BLUR * heat * costs.variance().sqrt() as f32).max(1e-6);
        if let Shape::Tail { level, edge } = &mut self.shape {
            *edge = costs.quantile(*level) as f32;
        }
    }

    /// How much each scenario counts: the energy's slope in its cost, scaled to sum to 1. Where the slope is 0 or
    /// negative, a scenario still has the pull of the expected cost.
    pub fn scenario_weights(&self, costs: &[Lanes], weights: &mut [Lanes]) {
        weights.copy_from_slice(&self.weights);
        if matches!(self.shape, Shape::Expected) {
            return;
        }
        let scenarios = 0..self.probabilities.len();
        let mean_of =
            |term: &dyn Fn(usize) -> f32| scenarios.clone().map(|at| lane(&self.weights, at) * term(at)).sum();
        let expected: f32 = mean_of(&|at| lane(costs, at));
        let deviation = mean_of(&|at| (lane(costs, at) - expected).powi(2)).sqrt().max(self.blur);
        let worst = match &self.shape {
            Shape::Worst { offsets } => {
                scenarios.clone().map(|at| lane(costs, at) - lane(offsets, at)).fold(f32::MIN, f32::max)
            }
            _ => 0.0,
        };
        let slope = |at: usize| {
            let cost = lane(costs, at);
            let step = |edge: f32| ((cost - edge) * (0.25 / self.blur) + 0.5).clamp(0.0, 1.0);
            let slope = match self.shape {
                Shape::Expected => 1.0,
                Shape::Worst { ref offsets } => {
                    ((cost - lane(offsets, at) - worst) / self.blur).exp2() / lane(&self.weights, at).max(f32::EPSILON)
                }
                Shape::Variance { mean, squares } => mean + 2.0 * squares * (cost - expected),
                Shape::Deviation { mean, root } => mean + root * (cost - expected) / deviation,
                Shape::BadSet { mean, squares, threshold, centre } => {
                    mean + 2.0 * squares * (cost - centre) * step(threshold)
                }
                Shape::Penalty { threshold } => cost - threshold + self.blur,
                Shape::Tail { edge, .. } => step(edge),
                Shape::Miss { threshold } => (self.blur / ((cost - threshold).abs() + self.blur)).powi(2),
            };
            slope.max(0.0)
        };
        let total = mean_of(&slope).max(f32::MIN_POSITIVE);
        let pulled = |at: usize| slope(at) / total + PULL_OF_EXPECTED;
        let sum = mean_of(&pulled);
        scenarios.clone().for_each(|at| weights[at / LANES].0[at % LANES] *= pulled(at) / sum);
    }

    #[inline(always)]
    pub fn score<S: Simd>(&self, simd: S, costs: &[Lanes]) -> LaneScore {
        let expected = mean_of!(self, simd, costs, cost => cost);
        let plain = |value| LaneScore { energy: value, value, expected };
        let pulled = |energy, value| LaneScore { energy: energy + PULL_OF_EXPECTED * expected, value, expected };
        let (zero, one) = (f32x16::splat(simd, 0.0), f32x16::splat(simd, 1.0));
        match self.shape {
            Shape::Expected => plain(expected),
            Shape::Worst { ref offsets } => {
                let (soft, worst) = self.soft_maximum(simd, costs, offsets);
                pulled(soft, worst)
            }
            Shape::Variance { mean, squares } => plain(mean * expected + squares * self.spread(simd, costs, expected)),
            Shape::Deviation { mean, root } => {
                plain(mean * expected + root * self.spread(simd, costs, expected).sqrt())
            }
            Shape::BadSet { mean, squares, threshold, centre } => {
                let bad = mean_of!(self, simd, costs, cost => {
                    cost.simd_ge(threshold).select((cost - centre) * (cost - centre), zero)
                });
                let nearly_bad = mean_of!(self, simd, costs, cost => {
                    let step = ((cost - threshold) * (0.25 / self.blur) + 0.5).max(zero).min(one);
                    step * (cost - centre) * (cost - centre)
                });
                let energy = (mean + PULL_OF_EXPECTED * squares) * expected + squares * nearly_bad;
                LaneScore { energy, value: mean * expected + squares * bad, expected }
            }
            Shape::Penalty { threshold } => {
                let squares = mean_of!(self, simd, costs, cost => (cost - threshold).max(zero) * (cost - threshold));
                pulled(squares.sqrt(), squares)
            }
            Shape::Tail { level, edge } => {
                let excess = mean_of!(self, simd, costs, cost => (cost - edge).max(zero));
                let value = edge + excess / (1.0 - level) as f32;
                pulled(value, value)
            }
            Shape::Miss { threshold } => {
                let misses = mean_of!(self, simd, costs, cost => cost.simd_gt(threshold).select(one, zero));
                let step =
                    mean_of!(self, simd, costs, cost => (cost - threshold) / ((cost - threshold).abs() + self.blur));
                pulled(step * self.blur * 3.0, misses)
            }
        }
    }

    #[inline(always)]
    fn spread<S: Simd>(&self, simd: S, costs: &[Lanes], expected: f32) -> f32 {
        mean_of!(self, simd, costs, cost => (cost - expected) * (cost - expected))
    }

    /// A maximum that also feels the runners-up, and the true one.
    #[inline(always)]
    fn soft_maximum<S: Simd>(&self, simd: S, costs: &[Lanes], offsets: &[Lanes]) -> (f32, f32) {
        let mut highest = f32x16::splat(simd, f32::MIN);
        for (cost, offset) in costs.iter().zip(offsets) {
            highest = highest.max(cost.load(simd) - offset.load(simd));
        }
        let worst = highest.reduce_max();
        let mut sum = f32x16::splat(simd, 0.0);
        for (cost, offset) in costs.iter().zip(offsets) {
            sum += rough_exp2((cost.load(simd) - offset.load(simd) - worst) * self.blur.recip());
        }
        (worst + self.blur * sum.reduce_sum().log2(), worst)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::{prop_assert, proptest};
    use rand::prelude::*;
    use rand_xoshiro::Xoshiro256PlusPlus as Random;

    use super::*;
    use crate::model::samples::{self, MODEST};
    use crate::simulate::Scenarios;
    use crate::simulate::lanes::{levels, with_simd};

    /// The lanes leave out a factor and a constant of each measure, which change no order. This puts them back.
    fn in_true_units(kernel: &Kernel, criterion: &Criterion, scenarios: usize, value: f32) -> f64 {
        let (origin, unit, value) = (kernel.cost_of_lane(0.0), kernel.cost_unit, f64::from(value));
        match *criterion {
            Criterion::Expected | Criterion::WorstCase | Criterion::Cvar { .. } => origin + unit * value,
            Criterion::MaxRegret { .. } => unit * value,
            Criterion::MeanVariance { alpha } | Criterion::BadScenarioSet { alpha, .. } => {
                (1.0 - alpha) * origin + (1.0 - alpha + alpha * unit) * unit * value
            }
            Criterion::MeanStd { gamma } => gamma * origin + unit * value,
            Criterion::ThresholdPenalty { .. } => scenarios as f64 * unit * unit * value,
            Criterion::MissProbability { .. } => value,
        }
    }

    proptest! {
        #![proptest_config(samples::seeded(200))]

        #[test]
        fn every_measure_in_lanes_has_the_value_of_the_exact_one(seed: u64, objective in 0..8_usize) {
            let (instance, random) = (samples::instance(seed, MODEST), &mut Random::seed_from_u64(seed));
            let scenarios = Scenarios::listed(&instance);
            let kernel = Kernel::new(&instance, &scenarios, samples::OBJECTIVES[objective]);
            let count = scenarios.count();
            // With so few different costs, some often lie exactly at the threshold.
            let mut draw = || kernel.cost_of_lane(random.random_range(8..40) as f32 / 4.0);
            let (threshold, best_expected) = (draw(), draw());
            let [costs, optima] = [(); 2].map(|()| (0..count).map(|_| draw()).collect::<Vec<_>>());
            let lanes = Lanes::pack(count, kernel.cost_in_lanes(costs[0]), |at| kernel.cost_in_lanes(costs[at]));
            for criterion in [
                Criterion::Expected,
                Criterion::WorstCase,
                Criterion::MaxRegret { optima },
                Criterion::MeanVariance { alpha: 0.3 },
                Criterion::MeanStd { gamma: 0.4 },
                Criterion::BadScenarioSet { alpha: 0.6, threshold, best_expected },
                Criterion::ThresholdPenalty { threshold },
                Criterion::Cvar { level: 0.7 },
                Criterion::MissProbability { threshold },
            ] {
                let mut scorer = Scorer::new(&kernel, scenarios.probabilities(), &criterion);
                scorer.refit(&lanes, 0.5);
                let exact = criterion.score(scenarios.weigh(&costs));
                let true_value = |value| in_true_units(&kernel, &criterion, count, value);
                for level in levels() {
                    let found = with_simd!(level, simd => scorer.score(simd, &lanes));
                    let value = true_value(found.value);
                    let tolerance = true_value(found.value + 1e-5 * (1.0 + found.value.abs())) - value;
                    prop_assert!((value - exact.value).abs() <= tolerance, "{criterion:?}: {value} is not {exact:?}");
                    prop_assert!((found.expected - kernel.cost_in_lanes(exact.expected)).abs() <= 1e-4);
                }
            }
        }
    }
}
