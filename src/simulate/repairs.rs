//! Draws the sum of very many repairs, in a time that does not grow with their number, and with the right tail.

use std::f64::consts::SQRT_2;

use rand::prelude::*;
use rand_distr::{Binomial, Exp1, Gamma, StandardNormal};

use crate::model::Distribution;

/// Of lognormal repairs, about the largest few of this many are drawn one by one, since they make the sum's tail.
const TAIL_DRAWS: f64 = 24.0;
/// A sum with less skew is taken as normal.
const LEAST_SKEW: f64 = 1e-4;

/// The mean, the variance and the third central moment.
type Moments = [f64; 3];

/// `count` must be above [`TAIL_DRAWS`].
pub fn sum_of(count: f64, repair: &Distribution, random: &mut impl Rng) -> f64 {
    let mean = repair.mean();
    let moments = match *repair {
        Distribution::Empirical(ref values) => return sum_of_values(count, values, random),
        Distribution::LogNormal { std_dev, .. } if std_dev > 0.0 && mean > 0.0 => {
            return sum_of_lognormal(count, mean, std_dev, random);
        }
        Distribution::LogNormal { .. } => [mean, 0.0, 0.0],
        Distribution::Uniform { min, max } => [mean, (max - min).powi(2) / 12.0, 0.0],
        Distribution::Triangular { min, mode, max } => {
            let offsets = [min, mode, max].map(|corner| corner - mean);
            [
                mean,
                offsets.iter().map(|offset| offset * offset).sum::<f64>() / 12.0,
                offsets.iter().product::<f64>() / 10.0,
            ]
        }
        Distribution::Pert { min, max, .. } => {
            let variance = (mean - min) * (max - mean) / 7.0;
            [mean, variance, variance * (min + max - 2.0 * mean) / 4.0]
        }
        Distribution::Normal { mean: peak, std_dev } => {
            let shift = mean - peak;
            [mean, std_dev * std_dev - shift * mean, shift * (mean * (mean + shift) - std_dev * std_dev)]
        }
        Distribution::Gamma { std_dev, .. } => [mean, std_dev * std_dev, 2.0 * std_dev.powi(4) / mean],
        Distribution::Exponential { .. } => [mean, mean * mean, 2.0 * mean.powi(3)],
    };
    sum_by_moments(count, moments, random)
}

/// A shifted gamma distribution with the sum's first three moments. For gamma and exponential repairs it is exact.
fn sum_by_moments(count: f64, moments: Moments, random: &mut impl Rng) -> f64 {
    let [mean, variance, third] = moments.map(|moment| count * moment);
    if variance <= 0.0 {
        return mean;
    }
    let skew = third / variance.powf(1.5);
    let shape = 4.0 / (skew * skew);
    let deviation = match Gamma::new(shape, 1.0) {
        Ok(gamma) if skew.abs() > LEAST_SKEW => skew.signum() * (random.sample(gamma) - shape) / shape.sqrt(),
        _ => random.sample(StandardNormal),
    };
    (mean + variance.sqrt() * deviation).max(0.0)
}

/// It is exact: it draws how often each value comes, where that is quicker than to draw each repair.
fn sum_of_values(count: f64, values: &[f64], random: &mut impl Rng) -> f64 {
    if count <= values.len() as f64 {
        return (0..count as usize).filter_map(|_| values.choose(random)).sum();
    }
    let (mut left, mut sum) = (count, 0.0);
    for (place, value) in values.iter().enumerate() {
        let times = binomial(left, 1.0 / (values.len() - place) as f64, random);
        (left, sum) = (left - times, sum + times * value);
    }
    sum
}

/// Repairs beyond a cut are drawn one by one. The others are bounded, so their sum goes by its moments.
fn sum_of_lognormal(count: f64, mean: f64, std_dev: f64, random: &mut impl Rng) -> f64 {
    let spread = (std_dev / mean).powi(2).ln_1p().sqrt();
    let (median, cut) = (mean * (-spread * spread / 2.0).exp(), (2.0 * (count / TAIL_DRAWS).ln()).sqrt());
    let below = |deviation: f64| libm::erfc(-deviation / SQRT_2) / 2.0;
    let long_repairs = binomial(count, below(-cut), random);
    // This is Marsaglia's sampler for the tail of a normal distribution.
    let mut beyond_cut = || loop {
        let deviation = (cut * cut + 2.0 * random.sample::<f64, _>(Exp1)).sqrt();
        if random.random::<f64>() * deviation <= cut {
            return median * (spread * deviation).exp();
        }
    };
    let tail: f64 = (0..long_repairs as usize).map(|_| beyond_cut()).sum();
    let raw = |power: f64| {
        median.powf(power) * ((power * spread).powi(2) / 2.0).exp() * below(cut - power * spread) / below(cut)
    };
    let [first, second, third] = [1.0, 2.0, 3.0].map(raw);
    let moments = [first, second - first * first, third - 3.0 * first * second + 2.0 * first.powi(3)];
    tail + sum_by_moments(count - long_repairs, moments, random)
}

fn binomial(count: f64, probability: f64, random: &mut impl Rng) -> f64 {
    Binomial::new(count as u64, probability).map_or(count * probability, |law| random.sample(law) as f64).min(count)
}
