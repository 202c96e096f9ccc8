//! Estimates how much the durations of one job, of one machine and of the whole shop rise and fall together.
//!
//! A factor's variance is the covariance of the residuals of bookings that share it, and no other. A machine and the
//! shop are taken to keep their factors for a week, which is about what a plan spans.

use std::collections::HashMap;
use std::hash::Hash;
use std::ops::Sub;

use super::model::{Model, rounded, variation};
use super::ratios::Sample;
use crate::model::SharedVariation;

/// A covariance counts only if it is this many standard errors above 0.
const STANDARD_ERRORS: f64 = 2.5;

/// The pairs of bookings that have something in common.
#[derive(Clone, Copy, Default)]
struct Pairs {
    count: f64,
    /// The sums over them of the product of their residuals, and of that of their variances.
    products: f64,
    noise: f64,
}

impl Sub for Pairs {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self {
            count: self.count - other.count,
            products: self.products - other.products,
            noise: self.noise - other.noise,
        }
    }
}

impl Pairs {
    /// `residuals` has each sample's residual and variance.
    fn sharing<K: Hash + Eq>(samples: &[Sample], residuals: &[[f64; 2]], key: impl Fn(&Sample) -> Option<K>) -> Self {
        let (mut earlier, mut pairs) = (HashMap::<K, [f64; 3]>::new(), Self::default());
        for (key, &[residual, variance]) in
            samples.iter().zip(residuals).filter_map(|(sample, own)| Some((key(sample)?, own)))
        {
            let [count, sum, variances] = earlier.entry(key).or_default();
            pairs = Self {
                count: pairs.count + *count,
                products: pairs.products + *sum * residual,
                noise: pairs.noise + *variances * variance,
            };
            (*count, *sum, *variances) = (*count + 1.0, *sum + residual, *variances + variance);
        }
        pairs
    }

    /// Their covariance less what is `explained` already, or 0 if that may be chance.
    fn covariance(self, explained: f64) -> f64 {
        let (own, error) = (self.products / self.count - explained, self.noise.max(0.0).sqrt() / self.count);
        if self.count > 0.5 && own > STANDARD_ERRORS * error { own } else { 0.0 }
    }
}

pub fn estimate(samples: &[Sample], model: &Model) -> SharedVariation {
    let residual = |sample: &Sample| {
        let estimate = model.estimate(sample.groups);
        [sample.log_ratio - estimate.location, estimate.variance]
    };
    let residuals: Vec<_> = samples.iter().map(residual).collect();
    // Each flag asks that a pair has the same period, machine or job.
    let sharing = |period: bool, machine: bool, job: bool| {
        Pairs::sharing(samples, &residuals, |sample| {
            let part = |is_asked: bool, own: Option<i64>| if is_asked { own } else { Some(0) };
            Some([
                part(period, sample.period)?,
                part(machine, sample.groups[0].map(i64::from))?,
                part(job, sample.job.map(i64::from))?,
            ])
        })
    };
    let (all_three, in_period_and_job) = (sharing(true, true, true), sharing(true, false, true));
    let (on_machine, only_in_job) =
        (sharing(true, true, false) - all_three, sharing(false, false, true) - sharing(false, true, true));
    let shop = (sharing(true, false, false) - on_machine - in_period_and_job).covariance(0.0);
    let share_in_one_period = (in_period_and_job - all_three).count / only_in_job.count.max(1.0);
    let [job, machine, shop] = [only_in_job.covariance(shop * share_in_one_period), on_machine.covariance(shop), shop];
    SharedVariation {
        job: rounded(variation(job)),
        machine: rounded(variation(machine)),
        shop: rounded(variation(shop)),
    }
}
