//! The serial scheme: each operation of a list takes the first gap in which its machine and its resources are free.
//! It runs forwards from time 0, or backwards from the makespan.

use super::profile::{Fields, Load, Profile};
use crate::algorithms::problem::Problem;
use crate::model::Wait;
use crate::simulate::OptionRow;

pub const FORWARDS: usize = 0;
const BACKWARDS: usize = 1;
/// How much later an operation may end on a faster mode, for each unit of work that this saves.
const THRIFT: f32 = 0.5;

/// An operation's options on one machine, the fastest first. The scheme chooses among them.
pub struct Station {
    load: Load,
    pub modes: Vec<Mode>,
}

pub struct Mode {
    pub option: OptionRow,
    pub duration: f32,
    load: Load,
}

/// What an operation waits for in one direction.
#[derive(Default)]
pub struct Before {
    release: f32,
    /// Each with its lag.
    pub operations: Vec<(usize, f32)>,
}

/// A list, and the schedule that it has last given.
#[derive(Clone)]
pub struct Schedule {
    pub direction: usize,
    pub order: Vec<u32>,
    /// For each operation.
    pub placings: Vec<Placing>,
    pub makespan: f32,
    /// The summed durations.
    pub work: f32,
    pub cost: f32,
}

#[derive(Clone, Copy, Default)]
pub struct Placing {
    pub station: u32,
    pub mode: u32,
    /// Whether the next run chooses its station too.
    pub is_open: bool,
    pub start: f32,
    pub end: f32,
    /// How likely a move of it is to pay. It is how long it has waited, or after [`Scheme::justify`] the longest path
    /// through it.
    pub promise: f32,
}

pub struct Scheme {
    /// For each operation.
    pub stations: Vec<Vec<Station>>,
    pub before: [Vec<Before>; 2],
    lags_to_completion: Vec<f32>,
    profile: Profile,
    keys: Vec<u64>,
    starts: Vec<f32>,
}

impl Scheme {
    pub fn new(problem: &Problem, fields: &Fields) -> Self {
        let tables = problem.tables();
        let plant = tables.plant.as_ref().expect("the serial scheme takes only plants");
        let station = |options: &[OptionRow]| {
            let load = fields.of_machine(tables.machine_of(options[0]));
            let mode = |&option: &OptionRow| {
                let needs = plant.options[option.index as usize].staffing.needs.iter();
                let load = needs.fold(load, |load, row| load + fields.of_resource(row.need.resource, row.need.work));
                Mode { option, duration: plant.planned_durations[option.duration as usize], load }
            };
            let mut modes: Vec<_> = options.iter().map(mode).collect();
            modes.sort_by(|a, b| a.duration.total_cmp(&b.duration));
            Station { load, modes }
        };
        let stations =
            |operation| tables.options_of(operation).chunk_by(|a, b| a.machine == b.machine).map(station).collect();
        let forwards = plant.operations.iter().map(|own| Before {
            release: own.wait.release,
            operations: own.wait.links.iter().map(|link| (link.from, link.lag)).collect(),
        });
        let backwards = plant.operations.iter().map(|own| Before {
            release: own.completes.iter().map(|(_, link)| link.lag).fold(0.0, f32::max),
            operations: own.successors.iter().map(|&(successor, link)| (successor, link.lag)).collect(),
        });
        Self {
            stations: (0..plant.operations.len()).map(stations).collect(),
            lags_to_completion: backwards.clone().map(|before| before.release).collect(),
            before: [forwards.collect(), backwards.collect()],
            profile: Profile::new(fields),
            keys: Vec::new(),
            starts: Vec::new(),
        }
    }

    pub fn run(&mut self, schedule: &mut Schedule) {
        let (before, after) = (&self.before[schedule.direction], &self.before[1 - schedule.direction]);
        self.profile.clear();
        (schedule.makespan, schedule.work) = (0.0, 0.0);
        for operation in schedule.order.iter().map(|&operation| operation as usize) {
            let (own, placings) = (&before[operation], &mut schedule.placings);
            let ready = own
                .operations
                .iter()
                .fold(own.release, |ready, &(earlier, lag)| ready.max(placings[earlier].end + lag));
            let (stations, Placing { station, is_open, .. }) = (&self.stations[operation], placings[operation]);
            let (ready_at, mut least) = (self.profile.moment(ready), f32::INFINITY);
            let mut best = (0, 0, ready_at);
            for station in if is_open { 0..stations.len() } else { station as usize..station as usize + 1 } {
                let Station { load, modes } = &stations[station];
                let from =
                    if modes.len() > 1 { self.profile.first_fit(ready_at, modes[0].duration, *load) } else { ready_at };
                for (index, mode) in modes.iter().enumerate() {
                    let weighted = mode.duration * (1.0 + THRIFT);
                    if from.time + weighted >= least {
                        break;
                    }
                    let start = self.profile.first_fit(from, mode.duration, mode.load);
                    if start.time + weighted < least {
                        (best, least) = ((station, index, start), start.time + weighted);
                    }
                }
            }
            let ((station, index, start), mode) = (best, &stations[best.0].modes[best.1]);
            let end = start.time + mode.duration;
            self.profile.add(start, end, mode.load);
            let promise = start.time - ready;
            placings[operation] = Placing {
                station: station as u32,
                mode: index as u32,
                is_open: false,
                start: start.time,
                end,
                promise,
            };
            (schedule.makespan, schedule.work) =
                (schedule.makespan.max(end + after[operation].release), schedule.work + mode.duration);
        }
    }

    /// Runs a schedule again from its other end.
    pub fn justify(&mut self, schedule: &mut Schedule) {
        self.sort(schedule, 1 - schedule.direction);
        self.starts.clear();
        self.starts.extend(schedule.placings.iter().map(|placing| placing.start));
        self.run(schedule);
        schedule
            .placings
            .iter_mut()
            .zip(&self.starts)
            .for_each(|(placing, start)| placing.promise = start + placing.end);
    }

    /// Justifies a forward schedule in both directions, so that no job ends after its deadline. Each job must keep that
    /// already.
    pub fn justify_within(&mut self, schedule: &mut Schedule, completions: &[Wait<f32>], deadlines: &[f32]) {
        let horizon = deadlines.iter().copied().fold(schedule.makespan, f32::max);
        self.before[BACKWARDS].iter_mut().for_each(|before| before.release = 0.0);
        for (wait, deadline) in completions.iter().zip(deadlines) {
            for link in &wait.links {
                let release = &mut self.before[BACKWARDS][link.from].release;
                *release = release.max(horizon - deadline + link.lag);
            }
        }
        self.sort(schedule, BACKWARDS);
        self.run(schedule);
        self.sort(schedule, FORWARDS);
        self.before[BACKWARDS].iter_mut().zip(&self.lags_to_completion).for_each(|(before, &lag)| before.release = lag);
        self.run(schedule);
    }

    /// Lists the operations for a run in `direction` that can keep the schedule's times: by start, or else by end from
    /// the last.
    pub fn sort(&mut self, schedule: &mut Schedule, direction: usize) {
        let turns = direction != schedule.direction;
        // Times are not negative, so they order as their bits do.
        let key = |placing: &Placing| if turns { !placing.end.to_bits() } else { placing.start.to_bits() };
        self.keys.clear();
        if turns {
            schedule.order.reverse();
        }
        self.keys.extend(
            schedule
                .order
                .iter()
                .map(|&operation| u64::from(key(&schedule.placings[operation as usize])) << 32 | u64::from(operation)),
        );
        self.keys.sort_by_key(|&key| key >> 32);
        schedule.order.iter_mut().zip(&self.keys).for_each(|(operation, &key)| *operation = key as u32);
        schedule.direction = direction;
    }
}
