//! Random instances, and every plan of a tiny one, for tests.

use proptest::test_runner::{Config, RngSeed};
use rand::prelude::*;
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::{
    Booking, Calendar, Duration, Instance, Job, Machine, MachineOption, Objective, Place, Plan, Previous, Progress,
    Setups, Shop, Step, at_time,
};

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() }
}

/// The most that a sample has of each.
#[derive(Clone, Copy)]
pub struct Size {
    pub jobs: usize,
    pub steps: usize,
    pub machines: usize,
    pub scenarios: usize,
}

pub const TINY: Size = Size { jobs: 3, steps: 3, machines: 3, scenarios: 4 };
pub const MODEST: Size = Size { jobs: 8, steps: 5, machines: 4, scenarios: 40 };

/// The presets, and then weights that mix every term.
pub const OBJECTIVES: [Objective; 8] = [
    Objective::MAKESPAN,
    Objective::WEIGHTED_COMPLETION,
    Objective::WEIGHTED_TARDINESS,
    Objective::EARLINESS_TARDINESS,
    Objective { makespan: 2.0, weighted_tardiness: 0.5, option_cost: 1.5, ..Objective::ZERO },
    Objective { late_jobs: 1.0, ..Objective::ZERO },
    Objective { makespan: 1.0, weighted_completion: 0.25, late_jobs: 3.0, setup_time: 2.0, ..Objective::ZERO },
    Objective { setup_time: 1.0, option_cost: 0.5, ..Objective::ZERO },
];

/// Any shop, with revisits, skipped steps, zeros, releases, due dates, weights, deterioration and option costs mixed
/// at random.
pub fn instance(seed: u64, size: Size) -> Instance {
    instance_of([Shop::Job, Shop::Job, Shop::Flow, Shop::Parallel][seed as usize % 4], seed, size)
}

pub fn instance_of(shop: Shop, seed: u64, size: Size) -> Instance {
    let random = &mut Random::seed_from_u64(seed);
    let machines = random.random_range(1..=size.machines);
    let scenarios = if random.random_ratio(1, 4) { 1 } else { random.random_range(2..=size.scenarios) };
    let odds: Vec<f64> = (0..scenarios).map(|_| random.random_range(1..4).into()).collect();
    let unit = *[1.0, 1.0, 0.37, 1e-3, 1e8].choose(random).unwrap();
    let time = |random: &mut Random, most: u32| unit * f64::from(random.random_range(0..=most));
    let (has_releases, deteriorates) = (random.random_ratio(1, 3), random.random_ratio(1, 4));
    let mut instance = Instance::new(shop, (0..machines).map(|id| Machine::new(format!("M{id}"))).collect(), &odds);
    let most_jobs = if shop == Shop::Parallel { size.jobs * 5 / 3 } else { size.jobs };
    for id in 0..random.random_range(most_jobs - 1..=most_jobs) {
        let job = Job {
            release: if has_releases { time(random, 20) } else { 0.0 },
            due: random.random_ratio(4, 5).then(|| time(random, 60)),
            weight: random.random_range(0..4).into(),
            earliness_weight: random.random_range(0..4).into(),
            deterioration: if deteriorates { 0.1 * f64::from(random.random_range(0..4)) } else { 0.0 },
            ..Job::new(format!("J{id}"))
        };
        let steps = match shop {
            Shop::Job => random.random_range(size.steps - 1..=size.steps),
            Shop::Flow => machines,
            Shop::Parallel => 1,
        };
        let step = |id: usize| {
            let duration = match random.random_range(0..10) {
                0 => Duration::Known(0.0),
                1 | 2 => Duration::Known(time(random, 20)),
                _ => Duration::Listed((0..scenarios).map(|_| time(random, 20)).collect()),
            };
            let machine = if shop == Shop::Flow { machines - 1 - id } else { random.random_range(0..machines) };
            Step::new(id.to_string(), duration, if shop == Shop::Parallel { 0..machines } else { machine..machine + 1 })
        };
        instance.add_job(job, (0..steps).map(step).collect());
    }
    let options = instance.operations.iter_mut().flat_map(|operation| &mut operation.options);
    options.for_each(|option| option.cost = time(random, 6));
    instance
}

/// Table 3.1 of Xie's thesis: seven jobs in two scenarios, for three machines.
pub const XIE_TABLE: [[f64; 7]; 2] = [[2.0, 4.0, 7.0, 5.0, 3.0, 3.0, 4.0], [4.0, 5.0, 3.0, 7.0, 2.0, 1.0, 4.0]];

/// Identical machines, with the jobs' durations in each of some equally likely scenarios.
pub fn parallel(machines: usize, scenarios: &[impl AsRef<[f64]>]) -> Instance {
    let named = (0..machines).map(|id| Machine::new(format!("M{id}"))).collect();
    let mut instance = Instance::new(Shop::Parallel, named, &vec![1.0; scenarios.len()]);
    for job in 0..scenarios[0].as_ref().len() {
        let duration = Duration::Listed(scenarios.iter().map(|durations| durations.as_ref()[job]).collect());
        instance.add_job(Job::new(format!("J{job}")), vec![Step::new("1", duration, 0..machines)]);
    }
    instance
}

/// Turns up to `count` durations into intervals.
pub fn with_intervals(mut instance: Instance, seed: u64, count: usize) -> Instance {
    let random = &mut Random::seed_from_u64(seed);
    for duration in instance.durations.iter_mut().sample(random, count) {
        let max = 2.0 * duration.mean_in(0);
        *duration = Duration::Interval { min: max * f64::from(random.random_range(0..4)) / 4.0, max };
    }
    instance
}

/// Adds machine options, setups, calendars, work under way, pins and a charge for change, each at random.
pub fn on_a_real_floor(mut instance: Instance, seed: u64) -> Instance {
    let random = &mut Random::seed_from_u64(!seed);
    let longest = instance.durations.iter().map(|duration| duration.mean_in(0)).fold(0.0, f64::max);
    // Durations seldom add up to these times, so that 32 and 64 bits agree on which side of a break work ends.
    let time = |random: &mut Random, most: f64| longest.max(1e-3) * random.random_range(0.0..most);
    instance.jobs.iter_mut().for_each(|job| job.family = random.random_ratio(5, 6).then(|| random.random_range(0..3)));
    for machine in &mut instance.machines {
        let times = vec![([0, 1], time(random, 2.0)), ([2, 2], time(random, 0.5))];
        machine.setups = random.random_ratio(1, 3).then(|| Setups::new(time(random, 0.5), times));
        let window = |random: &mut Random| [time(random, 4.0), time(random, 1.0)];
        let closed = [(); 3].map(|()| window(random)).map(|[start, length]| [start, start + length]);
        machine.calendar = random.random_ratio(1, 3).then(|| Calendar::without(&closed).into());
    }
    for index in (0..instance.operations.len()).sample(random, if instance.shop == Shop::Flow { 0 } else { 2 }) {
        let (machine, options) =
            (random.random_range(0..instance.machines.len()), &mut instance.operations[index].options);
        options.retain(|option| option.machine != machine);
        options.insert(
            options.partition_point(|option| option.machine < machine),
            MachineOption { machine, duration: instance.durations.len(), demand: 0, cost: 0.1 * longest },
        );
        instance.durations.push(Duration::Known(time(random, 1.0)));
    }
    if random.random() {
        return instance;
    }
    let now = time(random, 1.0);
    let progress = instance.operations.iter().enumerate().map(|(index, operation)| {
        let (machine, is_first) =
            (operation.options.choose(random)?.machine, instance.predecessors(index).next().is_none());
        match random.random_range(0..5) {
            0 if is_first => Some(Progress::Finished { booking: Booking::on(machine, 0.0), end: now }),
            1 if index == 0 => Some(Progress::Running {
                booking: Booking::on(machine, 0.0),
                remaining: Duration::Known(time(random, 1.0)),
            }),
            2 | 3 => Some(Progress::Pinned { machine, rank: index }),
            _ => None,
        }
    });
    let mut left = at_time(&instance, now, &progress.collect::<Vec<_>>());
    let place = |operation: &super::Operation| {
        let machine = Some(operation.options.choose(random)?.machine);
        random.random_ratio(4, 5).then(|| Place {
            machine,
            machine_id: String::new(),
            choice: 0,
            rank: random.random::<u32>() as usize,
            start: None,
        })
    };
    let places = left.operations.iter().map(place).collect();
    left.previous = random.random::<bool>().then(|| Previous { places, change_weight: time(random, 1.0) });
    left
}

/// A plain shop or a real floor, by the seed.
pub fn any_floor(seed: u64, size: Size) -> Instance {
    if (seed / 4).is_multiple_of(2) { instance(seed, size) } else { on_a_real_floor(instance(seed, size), seed) }
}

/// By brute force: each operation at each place of each of its machines.
pub fn all_plans(instance: &Instance) -> Vec<Plan> {
    let mut plans = vec![Plan::from_assignments(instance.machines.len(), [])];
    for (index, operation) in instance.operations.iter().enumerate() {
        let mut longer = Vec::new();
        for (plan, option) in plans.iter().flat_map(|plan| operation.options.iter().map(move |option| (plan, option))) {
            let sequence = &plan.sequences[option.machine];
            let after_own_job = sequence.iter().rposition(|&other| instance.operations[other].job == operation.job);
            for place in after_own_job.map_or(0, |place| place + 1)..=sequence.len() {
                let mut plan = plan.clone();
                plan.sequences[option.machine].insert(place, index);
                longer.push(plan);
            }
        }
        plans = longer;
    }
    plans.retain(|plan| plan.check(instance).is_ok());
    plans
}
