//! The distribution of actual over planned time: lognormal, with effects of the machine, the step, and the step on the
//! machine.
//!
//! Each effect is its group's mean residual, shrunk towards 0 by as much as the groups of its kind turn out to be alike
//! (an empirical Bayes estimate). A group with few bookings so leans on its machine, and that on the plant.

use super::ratios::{Groups, Sample};

/// A machine's variance counts the plant's as this many bookings, and a step's counts its machine's as this many. A
/// variance from fewer than about 30 values is off by a quarter.
const MACHINE_PRIOR: f64 = 10.0;
const STEP_PRIOR: f64 = 30.0;
/// It keeps bookings that all have one ratio from dividing by 0.
const LEAST_VARIANCE: f64 = 1e-12;

/// A normal distribution of the logarithm.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub location: f64,
    pub variance: f64,
}

pub struct Model {
    of_plant: Estimate,
    levels: Vec<Level>,
    /// The squared errors on each machine, and for each step those in units of their machines' variances.
    machine_errors: Vec<Sum>,
    step_errors: Vec<Sum>,
}

/// The effects of one kind of group.
struct Level {
    residuals: Vec<Sum>,
    /// The variance of the true effects, and the bookings at which a group is trusted half.
    between: f64,
    half_trust: f64,
}

#[derive(Clone, Copy, Default)]
struct Sum {
    total: f64,
    count: f64,
}

impl Sum {
    fn add(&mut self, value: f64) {
        (self.total, self.count) = (self.total + value, self.count + 1.0);
    }

    /// The mean, as if there were `weight` more values of `prior`.
    fn shrunk(self, prior: f64, weight: f64) -> f64 {
        (self.total + prior * weight) / (self.count + weight)
    }
}

fn sums(count: usize, values: impl Iterator<Item = (Option<u32>, f64)>) -> Vec<Sum> {
    let mut sums = vec![Sum::default(); count];
    values.for_each(|(group, value)| group.into_iter().for_each(|group| sums[group as usize].add(value)));
    sums
}

fn sum_of(sums: &[Sum], group: Option<u32>) -> Sum {
    group.map_or(Sum::default(), |group| sums[group as usize])
}

impl Level {
    /// By a one-way analysis of variance.
    fn fit(count: usize, values: impl Iterator<Item = (Option<u32>, f64)> + Clone) -> Self {
        let residuals = sums(count, values.clone());
        let filled = || residuals.iter().filter(|sum| sum.count > 0.0);
        let (groups, all) = (filled().count() as f64, filled().map(|sum| sum.count).sum::<f64>());
        let of_means: f64 = filled().map(|sum| sum.total.powi(2) / sum.count).sum();
        let squares: f64 = values.filter(|value| value.0.is_some()).map(|value| value.1.powi(2)).sum();
        let within = ((squares - of_means) / (all - groups)).max(LEAST_VARIANCE);
        let apart = of_means - filled().map(|sum| sum.total).sum::<f64>().powi(2) / all - (groups - 1.0) * within;
        let between = apart / (all - filled().map(|sum| sum.count.powi(2)).sum::<f64>() / all);
        let between = if groups > 1.0 && all > groups { between.max(0.0) } else { 0.0 };
        Self { residuals, between, half_trust: within / between.max(LEAST_VARIANCE * LEAST_VARIANCE) }
    }

    fn effect(&self, group: Option<u32>) -> f64 {
        sum_of(&self.residuals, group).shrunk(0.0, self.half_trust)
    }

    /// The effect as it would be without one booking's residual.
    fn effect_without(&self, group: Option<u32>, residual: f64) -> f64 {
        let Sum { total, count } = sum_of(&self.residuals, group);
        if count > 1.0 { Sum { total: total - residual, count: count - 1.0 }.shrunk(0.0, self.half_trust) } else { 0.0 }
    }
}

impl Model {
    /// `counts` are the numbers of groups of each kind.
    pub fn fit(samples: &[Sample], counts: [usize; 3]) -> Self {
        let size = samples.len().max(1) as f64;
        let location = samples.iter().map(|sample| sample.log_ratio).sum::<f64>() / size;
        let mut residuals: Vec<_> = samples.iter().map(|sample| sample.log_ratio - location).collect();
        // A booking's error is that of a fit without it, so that the variance is the one that new work will meet.
        let (mut errors, mut levels) = (residuals.clone(), Vec::new());
        for (kind, count) in counts.into_iter().enumerate() {
            let groups = samples.iter().map(|sample| sample.groups[kind]);
            let level = Level::fit(count, groups.clone().zip(residuals.iter().copied()));
            for ((group, residual), error) in groups.zip(&mut residuals).zip(&mut errors) {
                *error -= level.effect_without(group, *residual);
                *residual -= level.effect(group);
            }
            levels.push(level);
        }
        let squares = || samples.iter().zip(&errors).map(|(sample, error)| (sample.groups, error * error));
        let variance = (squares().map(|square| square.1).sum::<f64>() / size).max(LEAST_VARIANCE);
        let machine_errors = sums(counts[0], squares().map(|(groups, square)| (groups[0], square)));
        let of_machine = |machine| sum_of(&machine_errors, machine).shrunk(variance, MACHINE_PRIOR);
        let step_errors =
            sums(counts[1], squares().map(|(groups, square)| (groups[1], square / of_machine(groups[0]))));
        Self { of_plant: Estimate { location, variance }, levels, machine_errors, step_errors }
    }

    /// A group without bookings may have any of the effects that others have, which adds to its variance.
    pub fn estimate(&self, groups: Groups) -> Estimate {
        let levels = || self.levels.iter().zip(groups);
        let unknown = levels().filter(|(level, group)| sum_of(&level.residuals, *group).count == 0.0);
        let of_machine = sum_of(&self.machine_errors, groups[0]).shrunk(self.of_plant.variance, MACHINE_PRIOR);
        let own = of_machine * sum_of(&self.step_errors, groups[1]).shrunk(1.0, STEP_PRIOR);
        Estimate {
            location: self.of_plant.location + levels().map(|(level, group)| level.effect(group)).sum::<f64>(),
            variance: own + unknown.map(|(level, _)| level.between).sum::<f64>(),
        }
    }

    pub fn bookings_on(&self, machine: u32) -> usize {
        self.machine_errors[machine as usize].count as usize
    }
}

impl Estimate {
    pub fn mean(self) -> f64 {
        (self.location + self.variance / 2.0).exp()
    }
}

/// The coefficient of variation of a lognormal distribution whose logarithm has this variance.
pub fn variation(variance: f64) -> f64 {
    variance.exp_m1().sqrt()
}

/// To four significant digits, which is more than bookings tell.
pub fn rounded(number: f64) -> f64 {
    format!("{number:.3e}").parse().unwrap_or(number)
}
