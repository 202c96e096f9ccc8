//! Draws one duration at random.

use rand::prelude::*;
use rand_distr::{Exp1, Gamma, Pert, Poisson, StandardNormal, Triangular};

use super::repairs::sum_of;
use crate::model::{Breakdowns, Distribution, Duration};

/// Up to this many failures in one operation, each repair is drawn by itself.
const REPAIRS_DRAWN: f64 = 32.0;

/// About how long it takes to draw and store one value: of a simple distribution, of a gamma and of a PERT. A sum of
/// many repairs takes as long as [`SUM_DRAWS`] of them.
const PLAIN_NANOSECONDS: f64 = 12.0;
const GAMMA_NANOSECONDS: f64 = 30.0;
const PERT_NANOSECONDS: f64 = 60.0;
const SUM_DRAWS: f64 = 12.0;

/// `factor` multiplies the work, and so brings more failures but no longer repairs.
pub fn draw(duration: &Duration, scenario: usize, factor: f64, random: &mut impl Rng) -> f64 {
    match duration {
        Duration::Known(_) | Duration::Listed(_) => factor * duration.mean_in(scenario),
        &Duration::Interval { min, max } => factor * draw_from(&Distribution::Uniform { min, max }, random),
        Duration::Random(distribution) => factor * draw_from(distribution, random),
        Duration::Lot { fixed, quantity, per_piece } => {
            draw(fixed, scenario, factor, random) + quantity * draw(per_piece, scenario, factor, random)
        }
        Duration::Interrupted { work, breakdowns } => {
            let work = draw(work, scenario, factor, random);
            work + repairs(work, breakdowns, scenario, random)
        }
        Duration::Remaining { whole, done, rest } => {
            let left = draw(whole, scenario, factor, random) - done;
            if left >= 0.0 { left } else { draw_from(rest, random) }
        }
    }
}

fn repairs(work: f64, Breakdowns { mtbf, repair }: &Breakdowns, scenario: usize, random: &mut impl Rng) -> f64 {
    let failures: f64 = Poisson::new(work / mtbf).map_or(0.0, |count| random.sample(count));
    match *repair {
        _ if failures <= REPAIRS_DRAWN => (0..failures as usize).map(|_| draw(repair, scenario, 1.0, random)).sum(),
        Duration::Interval { min, max } => sum_of(failures, &Distribution::Uniform { min, max }, random),
        Duration::Random(ref distribution) => sum_of(failures, distribution, random),
        _ => failures * repair.mean_in(scenario),
    }
}

/// About how long [`draw`] takes.
pub fn draw_nanoseconds(duration: &Duration) -> f64 {
    match duration {
        Duration::Random(distribution) => match **distribution {
            Distribution::Pert { .. } => PERT_NANOSECONDS,
            Distribution::Gamma { .. } | Distribution::LogNormal { .. } => GAMMA_NANOSECONDS,
            _ => PLAIN_NANOSECONDS,
        },
        Duration::Lot { fixed, per_piece, .. } => draw_nanoseconds(fixed) + draw_nanoseconds(per_piece),
        Duration::Remaining { whole, .. } => draw_nanoseconds(whole) + PLAIN_NANOSECONDS,
        Duration::Interrupted { work, breakdowns } => {
            let failures = work.mean_in(0) / breakdowns.mtbf;
            let draws = match &breakdowns.repair {
                // Counts scatter, so up to twice the limit some draws still take each repair by itself.
                _ if failures <= 2.0 * REPAIRS_DRAWN => failures.min(REPAIRS_DRAWN),
                Duration::Random(law) if let Distribution::Empirical(values) = &**law => {
                    if failures <= values.len() as f64 { failures } else { SUM_DRAWS * values.len() as f64 }
                }
                _ => SUM_DRAWS,
            };
            draw_nanoseconds(work) + PERT_NANOSECONDS + draws * draw_nanoseconds(&breakdowns.repair)
        }
        _ => PLAIN_NANOSECONDS,
    }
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
    use crate::model::{Costs, Running, Scenario, factor};

    #[track_caller]
    fn assert_moments(duration: &Duration, variance: f64) {
        const COUNT: usize = 100_000;
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(1);
        let values: Vec<f64> = (0..COUNT).map(|_| draw(duration, 0, 1.0, random)).collect();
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

    fn sorted_draws(count: usize, mut draw: impl FnMut() -> f64) -> Vec<f64> {
        let mut values: Vec<_> = (0..count).map(|_| draw()).collect();
        values.sort_by(f64::total_cmp);
        values
    }

    /// Each quantile of one sample must cover about as much of the other.
    #[track_caller]
    fn assert_alike(found: &[f64], expected: &[f64], what: &dyn std::fmt::Debug) {
        for (level, tolerance) in [(0.05, 0.012), (0.5, 0.02), (0.8, 0.016), (0.95, 0.009), (0.99, 0.004)] {
            let quantile = expected[(level * expected.len() as f64) as usize];
            let share = |count: usize| count as f64 / found.len() as f64;
            let below = share(found.partition_point(|&value| value < quantile));
            let up_to = share(found.partition_point(|&value| value <= quantile));
            assert!(below - tolerance <= level && level <= up_to + tolerance, "{what:?} covers {below} at {level}");
        }
    }

    fn shapes() -> [Distribution; 8] {
        [
            Distribution::Uniform { min: 2.0, max: 30.0 },
            Distribution::Triangular { min: 0.0, mode: 1.0, max: 30.0 },
            Distribution::Pert { min: 0.0, mode: 28.0, max: 30.0 },
            Distribution::Normal { mean: 2.0, std_dev: 10.0 },
            Distribution::LogNormal { mean: 10.0, std_dev: 40.0 },
            Distribution::Gamma { mean: 10.0, std_dev: 25.0 },
            Distribution::Exponential { mean: 10.0 },
            Distribution::Empirical([vec![1.0; 59], vec![200.0]].concat()),
        ]
    }

    #[test]
    fn the_sum_of_many_repairs_has_the_quantiles_of_drawing_each() {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(1);
        for (repair, count) in shapes().iter().flat_map(|repair| [(repair, 33), (repair, 90)]) {
            let each = sorted_draws(20_000, || (0..count).map(|_| draw_from(repair, random)).sum());
            assert_alike(&sorted_draws(20_000, || sum_of(f64::from(count), repair, random)), &each, &(repair, count));
        }
    }

    #[test]
    fn what_remains_of_running_work_has_the_quantiles_of_the_draws_that_last_as_long() {
        let (random, done) = (&mut Xoshiro256PlusPlus::seed_from_u64(1), 12.0);
        let plain = shapes().map(|shape| Duration::Random(shape.into()));
        let lots = [Duration::Known(3.0), plain[0].clone()].map(|fixed| fixed.plus_pieces(2.0, &plain[5]));
        let varied = [Duration::Known(10.0), plain[1].clone()].map(|work| (work, 0.4));
        for (work, variation) in plain.into_iter().chain(lots).map(|work| (work, 0.0)).chain(varied) {
            let mut with_factor = |work: &Duration| draw(work, 0, draw_from(&factor(variation), random), random);
            let lasting = || std::iter::repeat_with(|| with_factor(&work) - done).find(|&left| left >= 0.0).unwrap();
            let expected = sorted_draws(20_000, lasting);
            let running = Running { operation: 0, work, done, factor: (variation > 0.0).then(|| factor(variation)) };
            let remaining = running.remaining(&[Scenario { probability: 1.0 }]).unwrap();
            assert_alike(&sorted_draws(20_000, || with_factor(&remaining)), &expected, &running.work);
        }
    }
}
