//! Draws the scenarios that plans are compared on, and fresh ones to report on.

use rand::prelude::*;
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::draws::{draw, draw_nanoseconds};
use super::scenarios::Scenarios;
use crate::model::{Duration, Instance, NO_MACHINE, Sampling, factor};

/// Each run of this many search scenarios is stratified by itself, so the first runs are a good sample too.
const STRATA: usize = 32;
/// A stratum's value is one of this many neighbours among sorted draws. That needs no quantile function, is unbiased,
/// and leaves a sample's mean about as steady as that of a plain sample this many times the size.
const DRAWS_PER_STRATUM: usize = 4;
/// A larger table gains too little from strata to be worth their time.
const MOST_STRATIFIED_CELLS: usize = 1_000_000;
/// A cancel is looked for after this many draws, which take a few milliseconds at most.
const DRAWS_PER_LOOK: usize = 1024;

/// Each has draws of its own.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Search,
    /// Independent draws, as a confidence interval needs.
    Validation,
    /// For choosing between two executions, which must bias neither the search nor the report.
    Choice,
}

impl Scenarios {
    /// The listed scenarios, or else the sample to search on.
    pub fn to_search(instance: &Instance, sampling: Option<Sampling>) -> Self {
        match sampling {
            Some(Sampling { scenarios, seed, .. }) => Self::drawn(instance, scenarios, seed, Purpose::Search),
            None => Self::listed(instance),
        }
    }

    pub fn to_validate(instance: &Instance, sampling: Option<Sampling>) -> Option<Self> {
        sampling.map(|sampling| Self::drawn(instance, sampling.validation, sampling.seed, Purpose::Validation))
    }

    pub fn drawn(instance: &Instance, count: usize, seed: u64, purpose: Purpose) -> Self {
        Self::drawn_unless(instance, count, seed, purpose, &|| false).expect("nothing cancels it")
    }

    /// `None` if it is cancelled.
    pub fn drawn_unless(
        instance: &Instance,
        count: usize,
        seed: u64,
        purpose: Purpose,
        is_cancelled: &dyn Fn() -> bool,
    ) -> Option<Self> {
        let mut seeds = Random::seed_from_u64(seed);
        (0..purpose as usize).for_each(|_| seeds.long_jump());
        let rows = instance.durations.len();
        let stratifies = stratifies(instance, count, purpose);
        let listed = pick_listed(instance, count, stratifies, &mut seeds);
        let mut factors =
            instance.shared_variation.is_some().then(|| Factors::new(instance, count, stratifies, &mut seeds));
        let mut table = vec![0.0; rows * count];
        let (mut column, mut own_factors) = (Vec::with_capacity(count), vec![1.0; count]);
        let of_operations = instance.operations.iter().map(|work| {
            (Some(work.job), work.options.iter().map(|option| (option.duration, option.machine)).collect())
        });
        let of_repairs =
            instance.machines.iter().filter_map(|machine| Some((None, vec![(machine.repair?, NO_MACHINE)])));
        for (job, mut own_rows) in of_operations.chain(of_repairs) {
            // An operation's options share their luck, so that no machine looks better by chance.
            let luck = Random::seed_from_u64(seeds.random());
            own_rows.sort_unstable();
            own_rows.dedup_by_key(|&mut (row, _)| row);
            for (row, machine) in own_rows {
                let (duration, mut random) = (&instance.durations[row], luck.clone());
                if let Some(factors) = &mut factors {
                    factors.of(job, machine, &mut own_factors);
                }
                column.clear();
                let can_be_scaled = factors.is_none() || duration.is_proportional();
                if stratifies && can_be_scaled && !duration.is_given() && !duration.varies_by_scenario() {
                    stratify(duration, count, random, &mut column, is_cancelled)?;
                    column.iter_mut().zip(&own_factors).for_each(|(value, factor)| *value *= factor);
                } else {
                    for (listed, factors) in listed.chunks(DRAWS_PER_LOOK).zip(own_factors.chunks(DRAWS_PER_LOOK)) {
                        if is_cancelled() {
                            return None;
                        }
                        let draws = listed.iter().zip(factors);
                        column.extend(draws.map(|(&scenario, &factor)| draw(duration, scenario, factor, &mut random)));
                    }
                }
                table.iter_mut().skip(row).step_by(rows).zip(&column).for_each(|(cell, &value)| *cell = value);
            }
        }
        Some(Self::equally_likely(count, table))
    }

    /// About how long it takes to draw one scenario of a sample of this size.
    pub fn draw_nanoseconds(instance: &Instance, count: usize, purpose: Purpose) -> f64 {
        let draws = if stratifies(instance, count, purpose) { DRAWS_PER_STRATUM } else { 1 };
        draws as f64 * instance.durations.iter().map(draw_nanoseconds).sum::<f64>()
    }
}

fn stratifies(instance: &Instance, count: usize, purpose: Purpose) -> bool {
    purpose == Purpose::Search && instance.durations.len() * count <= MOST_STRATIFIED_CELLS
}

/// The factors of shared variation, each with a value for every scenario.
struct Factors {
    of_job: Duration,
    stratifies: bool,
    seeds: Random,
    shop: Vec<f64>,
    /// It is empty if machines do not vary.
    machines: Vec<Vec<f64>>,
    /// Operations come job after job, so only the last job's are kept.
    job: Option<(usize, Vec<f64>)>,
}

impl Factors {
    fn new(instance: &Instance, count: usize, stratifies: bool, seeds: &mut Random) -> Self {
        let variation = instance.shared_variation;
        let [of_job, of_machine, of_shop] =
            [variation.job, variation.machine, variation.shop].map(|own| Duration::Random(factor(own).into()));
        let mut seeds = Random::seed_from_u64(seeds.random());
        let shop = column_of(&of_shop, count, stratifies, &mut seeds);
        let machines = instance.machines.iter().filter(|_| variation.machine > 0.0);
        let machines = machines.map(|_| column_of(&of_machine, count, stratifies, &mut seeds)).collect();
        Self { of_job, stratifies, seeds, shop, machines, job: None }
    }

    /// What is not a job's work has none.
    fn of(&mut self, job: Option<usize>, machine: usize, products: &mut [f64]) {
        let Some(job) = job else { return products.fill(1.0) };
        self.job.take_if(|(last, _)| *last != job);
        let draw_job = || (job, column_of(&self.of_job, products.len(), self.stratifies, &mut self.seeds));
        let (_, of_job) = self.job.get_or_insert_with(draw_job);
        for (scenario, product) in products.iter_mut().enumerate() {
            *product =
                self.shop[scenario] * of_job[scenario] * self.machines.get(machine).map_or(1.0, |own| own[scenario]);
        }
    }
}

fn column_of(duration: &Duration, count: usize, stratifies: bool, seeds: &mut Random) -> Vec<f64> {
    let (mut random, mut column) = (Random::seed_from_u64(seeds.random()), Vec::with_capacity(count));
    if stratifies {
        stratify(duration, count, random, &mut column, &|| false);
    } else {
        column.resize_with(count, || draw(duration, 0, 1.0, &mut random));
    }
    column
}

/// `None` if it is cancelled.
fn stratify(
    duration: &Duration,
    count: usize,
    mut random: Random,
    column: &mut Vec<f64>,
    is_cancelled: &dyn Fn() -> bool,
) -> Option<()> {
    // Samplers use up varying amounts of randomness, so the ranks have a generator of their own.
    let mut ranks = Random::seed_from_u64(random.random());
    let mut draws = Vec::new();
    for first in (0..count).step_by(STRATA) {
        if is_cancelled() {
            return None;
        }
        draws.clear();
        draws.resize_with(STRATA.min(count - first) * DRAWS_PER_STRATUM, || draw(duration, 0, 1.0, &mut random));
        draws.sort_unstable_by(f64::total_cmp);
        column.extend(draws.chunks(DRAWS_PER_STRATUM).filter_map(|stratum| stratum.choose(&mut ranks)));
        column[first..].shuffle(&mut ranks);
    }
    Some(())
}

/// The listed scenario behind each sample.
fn pick_listed(instance: &Instance, count: usize, stratifies: bool, random: &mut Random) -> Vec<usize> {
    let mut covered = 0.0;
    let mut edge = |probability: f64| {
        covered += probability;
        covered
    };
    let edges: Vec<f64> = instance.scenarios.iter().map(|scenario| edge(scenario.probability)).collect();
    let last = instance.possible_scenarios().last().unwrap_or(0);
    let pick = |index: usize| {
        let strata = if stratifies { STRATA.min(count - index / STRATA * STRATA) } else { 1 };
        let share = ((index % STRATA % strata) as f64 + random.random::<f64>()) / strata as f64;
        edges.partition_point(|&edge| edge <= share).min(last)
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
            let scenarios = Scenarios::drawn(&instance(), 3200, 0, purpose);
            assert!(scenarios.iter().all(|durations| durations[0] == durations[1]));
            assert!((scenarios.means()[0] - 1.75).abs() < tolerance);
        }
    }

    #[test]
    fn strata_steady_the_mean_without_moving_it() {
        let spread = |purpose| {
            let means: Vec<f64> =
                (0..400).map(|seed| Scenarios::drawn(&instance(), 40, seed, purpose).means()[2]).collect();
            let means = Costs { values: &means, probabilities: &[1.0 / 400.0; 400] };
            assert!((means.expected() - 0.5).abs() < 0.01);
            means.variance()
        };
        assert!(spread(Purpose::Search) < 0.4 * spread(Purpose::Validation));
    }
}
