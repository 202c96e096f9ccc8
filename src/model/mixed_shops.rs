//! Random shops for tests that mix every feature of a chain shop, and are too large to enumerate.
//!
//! Every time is a small whole number, so that much work ends exactly at a break and many plans tie.

use std::ops::RangeInclusive;
use std::sync::Arc;

use rand::prelude::*;
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::{
    Booking, Breakdowns, Calendar, Distribution, Duration, Instance, Job, Machine, MachineOption, Objective, Operation,
    Place, Previous, Progress, Setups, Shop, Step, at_time,
};

const JOBS: RangeInclusive<usize> = 30..=60;
/// Each kind of calendar is then on at least one machine.
const MACHINES: RangeInclusive<usize> = 4..=7;
const FAMILIES: usize = 4;
/// The longest usual duration. Shifts last only a few of these, so that work often meets a break.
const LONGEST: u32 = 8;
/// The length of the cycle of shifts, in units of time.
const DAY: u32 = 24;
/// Releases, due dates and single breaks lie within this time, which is about the makespan of a good plan.
const HORIZON: u32 = 12 * DAY;
/// Shifts are listed for this many days, so that most of a plan lies where they repeat.
const LISTED_DAYS: u32 = 3;
/// In a replan, the present time.
const NOW: u32 = 10;
/// The probability of most features. Shops that lack one also reach the code that is special to its absence.
const USUALLY: f64 = 0.75;
/// The probability of deterioration and of durations left to chance, each of which ends the whole numbers.
const SELDOM: f64 = 0.25;

/// A job shop, flow shop or parallel shop of 30 to 60 jobs, with a random choice of all features.
pub fn mixed_shop(seed: u64) -> Instance {
    let mut draws = Draws::new(seed);
    let machines = draws.machines();
    let odds: Vec<f64> = (0..draws.scenarios).map(|_| draws.whole(1..=3)).collect();
    let mut instance = Instance::new(draws.shop, machines, &odds);
    for id in 0..draws.random.random_range(JOBS) {
        instance.add_job(draws.job(id), draws.route());
    }
    if draws.random.random() {
        instance = at_time(&instance, NOW.into(), &draws.progress(&instance));
    }
    if draws.random.random() {
        instance.previous = Some(draws.previous(&instance));
    }
    instance
}

/// Each term has a weight in about half of these objectives.
pub fn mixed_objective(seed: u64) -> Objective {
    let mut random = Random::seed_from_u64(!seed);
    let mut weight = || *[0.0, 0.0, 0.0, 0.5, 1.0, 3.0].choose(&mut random).unwrap();
    let objective = Objective {
        makespan: weight(),
        weighted_completion: weight(),
        weighted_tardiness: weight(),
        late_jobs: weight(),
        setup_time: weight(),
        option_cost: weight(),
        earliness: weight(),
        holds_back: false,
    };
    if objective == Objective::ZERO { Objective::MAKESPAN } else { objective }
}

/// What has been drawn for the shop as a whole, and the source of the rest.
struct Draws {
    random: Random,
    shop: Shop,
    machines: usize,
    scenarios: usize,
    has_options: bool,
    has_releases: bool,
    deteriorates: bool,
    is_sampled: bool,
}

impl Draws {
    fn new(seed: u64) -> Self {
        let mut random = Random::seed_from_u64(seed);
        let shop =
            *[Shop::Job, Shop::Job, Shop::Job, Shop::Job, Shop::Flow, Shop::Parallel].choose(&mut random).unwrap();
        Self {
            shop,
            machines: random.random_range(MACHINES),
            // The larger counts fill part of one group of vector lanes, and more than one group.
            scenarios: *[1, 1, 3, 19].choose(&mut random).unwrap(),
            has_options: shop == Shop::Parallel || (shop == Shop::Job && random.random_bool(USUALLY)),
            has_releases: random.random_bool(USUALLY),
            deteriorates: random.random_bool(SELDOM),
            is_sampled: random.random_bool(SELDOM),
            random,
        }
    }

    fn whole(&mut self, range: RangeInclusive<u32>) -> f64 {
        self.random.random_range(range).into()
    }

    fn machines(&mut self) -> Vec<Machine> {
        let (has_setups, has_calendars) = (self.random.random_bool(USUALLY), self.random.random_bool(USUALLY));
        let (shared, all_share) = (self.calendar(), self.random.random_ratio(1, 3));
        let ids = 0..self.machines;
        let machine = |id: usize| {
            let calendar = match id {
                _ if !has_calendars => None,
                _ if all_share || id < 2 => Some(shared.clone()),
                2 => None,
                _ => Some(self.calendar()),
            };
            let breaks_down = self.is_sampled && id == 0;
            Machine {
                calendar,
                setups: (has_setups && id != 1).then(|| self.setups()),
                breakdowns: breaks_down
                    .then(|| Arc::new(Breakdowns { mtbf: DAY.into(), repair: Duration::Known(2.0) })),
                ..Machine::new(format!("M{id}"))
            }
        };
        ids.map(machine).collect()
    }

    /// Either single breaks, or shifts that repeat after a first day with one more break.
    fn calendar(&mut self) -> Arc<Calendar> {
        if self.random.random() {
            let closed: Vec<_> = (0..HORIZON / DAY).map(|_| self.window(0..=HORIZON, 1..=LONGEST)).collect();
            return Calendar::without(&closed).into();
        }
        let shift = self.window(0..=DAY / 3, DAY / 3..=2 * DAY / 3);
        let open = (0..LISTED_DAYS).map(|day| shift.map(|time| time + f64::from(day * DAY))).collect();
        let closed = [self.window(0..=DAY, 1..=LONGEST)];
        let calendar = Calendar::repeating(open, &closed, (LISTED_DAYS * DAY).into(), DAY.into());
        calendar.expect("the last listed day has a shift").into()
    }

    fn window(&mut self, starts: RangeInclusive<u32>, lengths: RangeInclusive<u32>) -> [f64; 2] {
        let start = self.whole(starts);
        [start, start + self.whole(lengths)]
    }

    /// The matrix is neither symmetric nor metric, and may charge for staying in a family.
    fn setups(&mut self) -> Setups {
        let pairs = (0..FAMILIES).flat_map(|from| (0..FAMILIES).map(move |to| [from, to]));
        let listed = pairs.sample(&mut self.random, FAMILIES * FAMILIES / 2);
        let times = listed.into_iter().map(|pair| (pair, self.whole(0..=LONGEST))).collect();
        Setups::new(self.whole(0..=LONGEST / 2), times)
    }

    fn job(&mut self, id: usize) -> Job {
        Job {
            release: if self.has_releases { self.whole(0..=HORIZON / 3) } else { 0.0 },
            due: self.random.random_ratio(5, 6).then(|| self.whole(0..=HORIZON)),
            weight: self.whole(0..=3),
            earliness_weight: self.whole(0..=2),
            deterioration: if self.deteriorates { 0.005 * self.whole(0..=2) } else { 0.0 },
            family: self.random.random_ratio(5, 6).then(|| self.random.random_range(0..FAMILIES)),
            ..Job::new(format!("J{id}"))
        }
    }

    fn route(&mut self) -> Vec<Step> {
        let steps = match self.shop {
            Shop::Job => self.random.random_range(1..=5),
            Shop::Flow => self.machines,
            Shop::Parallel => 1,
        };
        (0..steps).map(|position| self.step(position)).collect()
    }

    fn step(&mut self, position: usize) -> Step {
        let count = if self.has_options { self.random.random_range(1..=3) } else { 1 };
        let machines = match self.shop {
            Shop::Flow => vec![position],
            Shop::Job | Shop::Parallel => (0..self.machines).sample(&mut self.random, count),
        };
        let priced = |machine| MachineOption { cost: self.whole(0..=LONGEST), ..MachineOption::on(machine) };
        let machines: Vec<_> = machines.into_iter().map(priced).collect();
        let options = match self.random.random_range(0..12) {
            0 => vec![(Duration::Known(0.0), machines)],
            1..6 => vec![(self.duration(), machines)],
            _ => machines.into_iter().map(|machine| (self.duration(), vec![machine])).collect(),
        };
        Step { options, operation: Operation::new(position.to_string()) }
    }

    /// It never skips its step, but a zero in a list takes no time.
    fn duration(&mut self) -> Duration {
        match self.random.random_range(0..6) {
            0 if self.is_sampled => {
                Duration::Random(Distribution::Exponential { mean: self.whole(1..=LONGEST) }.into())
            }
            0 | 1 => Duration::Known(self.whole(1..=LONGEST)),
            _ => Duration::Listed((0..self.scenarios).map(|_| self.whole(0..=LONGEST)).collect()),
        }
    }

    /// Pins are ranked by their operations' order in the instance, so that they never contradict each other.
    fn progress(&mut self, instance: &Instance) -> Vec<Option<Progress>> {
        let mut progress = vec![None; instance.operations.len()];
        let mut is_busy = vec![false; self.machines];
        for (index, operation) in instance.operations.iter().enumerate() {
            let machine = self.machine_for(operation);
            let is_finished = |before: usize| matches!(progress[before], Some(Progress::Finished { .. }));
            // In a flow shop, a later job that had begun would contradict the order of the pins.
            let may_begin =
                instance.predecessors(index).all(is_finished) && (self.shop != Shop::Flow || operation.job == 0);
            let start = (index - instance.job_of(index).operations.start) as f64;
            progress[index] = match self.random.random_range(0..8) {
                0 | 1 if may_begin => {
                    Some(Progress::Finished { booking: Booking::on(machine, start), end: start + 1.0 })
                }
                2 if may_begin && !is_busy[machine] => {
                    is_busy[machine] = true;
                    Some(Progress::Running { booking: Booking::on(machine, start), remaining: self.duration() })
                }
                3 => Some(Progress::Pinned { machine, rank: index }),
                _ => None,
            };
        }
        progress
    }

    fn previous(&mut self, instance: &Instance) -> Previous {
        let place = |operation: &Operation| {
            let (machine, rank) = (self.machine_for(operation), self.random.random::<u32>() as usize);
            let machine_id = instance.machines[machine].id.clone();
            self.random.random_ratio(4, 5).then_some(Place {
                machine: Some(machine),
                machine_id,
                choice: 0,
                rank,
                start: None,
            })
        };
        Previous { places: instance.operations.iter().map(place).collect(), change_weight: self.whole(0..=LONGEST) }
    }

    fn machine_for(&mut self, operation: &Operation) -> usize {
        operation.options.choose(&mut self.random).expect("an operation has an option").machine
    }
}
