//! Draws the scenarios that plans are compared on, and fresh ones to report on.

use rand::prelude::*;
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::draws::draw;
use super::scenarios::Scenarios;
use crate::model::{Duration, Instance, Sampling};

/// Each run of this many search scenarios is stratified by itself, so the first runs are a good sample too.
const STRATA: usize = 32;
/// A stratum's value is one of this many neighbours among sorted draws. That needs no quantile function, is unbiased,
/// and leaves a sample's mean about as steady as that of a plain sample this many times the size.
const DRAWS_PER_STRATUM: usize = 4;
/// A larger table gains too little from strata to be worth their time.
const MOST_STRATIFIED_CELLS: usize = 1_000_000;

#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Search,
    /// Independent draws, as a confidence interval needs.
    Validation,
}

impl Scenarios {
    /// The listed scenarios, or else the sample to search on.
    pub fn to_search(instance: &Instance, sampling: Option<Sampling>) -> Self {
        match sampling {
            Some(Sampling { scenarios, seed, .. }) => sample(instance, scenarios, seed, Purpose::Search),
            None => Self::listed(instance),
        }
    }

    pub fn to_validate(instance: &Instance, sampling: Option<Sampling>) -> Option<Self> {
        sampling.map(|sampling| sample(instance, sampling.validation, sampling.seed, Purpose::Validation))
    }
}

fn sample(instance: &Instance, count: usize, seed: u64, purpose: Purpose) -> Scenarios {
    let mut seeds = Random::seed_from_u64(seed);
    if purpose == Purpose::Validation {
        seeds.long_jump();
    }
    let rows = instance.durations.len();
    let stratifies = purpose == Purpose::Search && rows * count <= MOST_STRATIFIED_CELLS;
    let listed = pick_listed(instance, count, stratifies, &mut seeds);
    let mut table = vec![0.0; rows * count];
    let mut column = Vec::with_capacity(count);
    let of_operations =
        instance.operations.iter().map(|work| work.options.iter().map(|option| option.duration).collect());
    let of_repairs = instance.machines.iter().filter_map(|machine| Some(vec![machine.repair?]));
    for mut own_rows in of_operations.chain(of_repairs) {
        // An operation's options share their luck, so that no machine looks better by chance.
        let luck = Random::seed_from_u64(seeds.random());
        own_rows.sort_unstable();
        own_rows.dedup();
        for row in own_rows {
            let (duration, mut random) = (&instance.durations[row], luck.clone());
            column.clear();
            if stratifies && !duration.is_given() && !duration.varies_by_scenario() {
                stratify(duration, count, random, &mut column);
            } else {
                column.extend(listed.iter().map(|&scenario| draw(duration, scenario, &mut random)));
            }
            table.iter_mut().skip(row).step_by(rows).zip(&column).for_each(|(cell, &value)| *cell = value);
        }
    }
    Scenarios::equally_likely(count, table)
}

fn stratify(duration: &Duration, count: usize, mut random: Random, column: &mut Vec<f64>) {
    // Samplers use up varying amounts of randomness, so the ranks have a generator of their own.
    let mut ranks = Random::seed_from_u64(random.random());
    let mut draws = Vec::new();
    for first in (0..count).step_by(STRATA) {
        draws.clear();
        draws.resize_with(STRATA.min(count - first) * DRAWS_PER_STRATUM, || draw(duration, 0, &mut random));
        draws.sort_unstable_by(f64::total_cmp);
        column.extend(draws.chunks(DRAWS_PER_STRATUM).filter_map(|stratum| stratum.choose(&mut ranks)));
        column[first..].shuffle(&mut ranks);
    }
}

/// The listed scenario behind each sample.
fn pick_listed(instance: &Instance, count: usize, stratifies: bool, random: &mut Random) -> Vec<usize> {
    let mut covered = 0.0;
    let mut edge = |probability: f64| {
        covered += probability;
        covered
    };
    let edges: Vec<f64> = instance.scenarios.iter().map(|scenario| edge(scenario.probability)).collect();
    let pick = |index: usize| {
        let strata = if stratifies { STRATA.min(count - index / STRATA * STRATA) } else { 1 };
        let share = ((index % STRATA % strata) as f64 + random.random::<f64>()) / strata as f64;
        edges.partition_point(|&edge| edge <= share).min(edges.len() - 1)
    };
    (0..count).map(pick).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Costs, Job, Machine, Shop, Step};

    /// Two listed durations that rise together, and an interval.
    fn instance() -> Instance {
        let mut instance = Instance::new(Shop::Job, vec![Machine::new("saw")], &[0.25, 0.75]);
        let listed = || Duration::Listed([1.0, 2.0].into());
        let durations = [listed(), listed(), Duration::Interval { min: 0.0, max: 1.0 }];
        instance.add_job(Job::new("A"), durations.map(|duration| Step::new("step", duration, [0])).into());
        instance
    }

    #[test]
    fn each_sample_draws_one_listed_scenario_by_its_probability() {
        for (purpose, tolerance) in [(Purpose::Search, 1e-12), (Purpose::Validation, 0.03)] {
            let scenarios = sample(&instance(), 3200, 0, purpose);
            assert!(scenarios.iter().all(|durations| durations[0] == durations[1]));
            assert!((scenarios.means()[0] - 1.75).abs() < tolerance);
        }
    }

    #[test]
    fn strata_steady_the_mean_without_moving_it() {
        let spread = |purpose| {
            let means: Vec<f64> = (0..400).map(|seed| sample(&instance(), 40, seed, purpose).means()[2]).collect();
            let means = Costs { values: &means, probabilities: &[1.0 / 400.0; 400] };
            assert!((means.expected() - 0.5).abs() < 0.01);
            means.variance()
        };
        assert!(spread(Purpose::Search) < 0.4 * spread(Purpose::Validation));
    }
}
