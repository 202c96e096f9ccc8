//! Draws one duration at random.

use rand::prelude::*;
use rand_distr::{Exp1, Gamma, Pert, Poisson, StandardNormal, Triangular};

use crate::model::{Breakdowns, Distribution, Duration};

/// Beyond this many failures in one operation, these repairs stand for all, scaled to the right mean and variance.
const REPAIRS_DRAWN: f64 = 32.0;

pub fn draw(duration: &Duration, scenario: usize, random: &mut impl Rng) -> f64 {
    match duration {
        Duration::Known(_) | Duration::Listed(_) => duration.mean_in(scenario),
        &Duration::Interval { min, max } => draw_from(&Distribution::Uniform { min, max }, random),
        Duration::Random(distribution) => draw_from(distribution, random),
        Duration::Lot { fixed, quantity, per_piece } => {
            draw(fixed, scenario, random) + quantity * draw(per_piece, scenario, random)
        }
        Duration::Interrupted { work, breakdowns } => {
            let work = draw(work, scenario, random);
            work + repairs(work, breakdowns, scenario, random)
        }
    }
}

fn repairs(work: f64, Breakdowns { mtbf, repair }: &Breakdowns, scenario: usize, random: &mut impl Rng) -> f64 {
    let failures: f64 = Poisson::new(work / mtbf).map_or(0.0, |count| random.sample(count));
    let drawn = failures.min(REPAIRS_DRAWN);
    let total: f64 = (0..drawn as usize).map(|_| draw(repair, scenario, random)).sum();
    if failures == drawn {
        return total;
    }
    let mean = repair.mean_in(scenario);
    (failures * mean + (failures / drawn).sqrt() * (total - drawn * mean)).max(0.0)
}

/// A distribution with no spread, which the samplers refuse, is its mean.
fn draw_from(distribution: &Distribution, random: &mut impl Rng) -> f64 {
    let drawn = match *distribution {
        Distribution::Uniform { min, max } => Some((min + (max - min) * random.random::<f64>()).min(max)),
        Distribution::Triangular { min, mode, max } => {
            Triangular::new(min, max, mode).ok().map(|law| random.sample(law))
        }
        Distribution::Pert { min, mode, max } => Pert::new(min, max).with_mode(mode).ok().map(|law| random.sample(law)),
        Distribution::Normal { mean, std_dev } => {
            random.sample_iter(StandardNormal).map(|normal: f64| mean + std_dev * normal).find(|&value| value >= 0.0)
        }
        Distribution::LogNormal { mean, std_dev } => {
            let variance = (std_dev / mean).powi(2).ln_1p();
            Some(mean * (variance.sqrt() * random.sample::<f64, _>(StandardNormal) - variance / 2.0).exp())
        }
        Distribution::Gamma { mean, std_dev } => {
            let shape = Some((mean / std_dev).powi(2)).filter(|shape| shape.is_normal());
            shape.and_then(|shape| Gamma::new(shape, mean / shape).ok()).map(|law| random.sample(law))
        }
        Distribution::Exponential { mean } => Some(mean * random.sample::<f64, _>(Exp1)),
        Distribution::Empirical(ref values) => values.choose(random).copied(),
    };
    drawn.filter(|value| value.is_finite()).unwrap_or_else(|| distribution.mean())
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;
    use crate::model::Costs;

    #[track_caller]
    fn assert_moments(duration: &Duration, variance: f64) {
        const COUNT: usize = 100_000;
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(1);
        let values: Vec<f64> = (0..COUNT).map(|_| draw(duration, 0, random)).collect();
        let drawn = Costs { values: &values, probabilities: &vec![1.0 / COUNT as f64; COUNT] };
        assert!(drawn.best() >= 0.0, "{duration:?}");
        assert!(
            (drawn.expected() - duration.mean_in(0)).abs() <= 4.0 * (variance / COUNT as f64).sqrt(),
            "{duration:?}"
        );
        assert!((drawn.variance() - variance).abs() <= 0.04 * variance, "{duration:?} has {}", drawn.variance());
    }

    #[test]
    fn every_distribution_has_the_mean_and_variance_of_its_formula() {
        for (distribution, variance) in [
            (Distribution::Uniform { min: 2.0, max: 8.0 }, 3.0),
            (Distribution::Triangular { min: 0.0, mode: 0.0, max: 6.0 }, 2.0),
            (Distribution::Pert { min: 0.0, mode: 3.0, max: 12.0 }, 4.0 * 8.0 / 7.0),
            (Distribution::Normal { mean: 0.0, std_dev: 1.0 }, 1.0 - std::f64::consts::FRAC_2_PI),
            (Distribution::Normal { mean: 50.0, std_dev: 2.0 }, 4.0),
            (Distribution::LogNormal { mean: 10.0, std_dev: 4.0 }, 16.0),
            (Distribution::Gamma { mean: 10.0, std_dev: 12.0 }, 144.0),
            (Distribution::Exponential { mean: 3.0 }, 9.0),
            (Distribution::Empirical(vec![1.0, 1.0, 4.0]), 2.0),
            (Distribution::Triangular { min: 5.0, mode: 5.0, max: 5.0 }, 0.0),
            (Distribution::Pert { min: 5.0, mode: 5.0, max: 5.0 }, 0.0),
            (Distribution::Gamma { mean: 5.0, std_dev: 0.0 }, 0.0),
            (Distribution::LogNormal { mean: 5.0, std_dev: 0.0 }, 0.0),
        ] {
            assert_moments(&Duration::Random(distribution.into()), variance);
        }
    }

    #[test]
    fn repairs_add_up_to_a_compound_poisson_sum_whether_few_or_many() {
        for failures in [0.4, 100.0] {
            let breakdowns = Breakdowns { mtbf: 100.0 / failures, repair: Duration::Interval { min: 20.0, max: 50.0 } };
            let duration =
                Duration::Interrupted { work: Duration::Known(100.0).into(), breakdowns: Arc::new(breakdowns) };
            assert_moments(&duration, failures * 1300.0);
        }
    }
}
