//! One plan with each machine's load in each scenario, so that a move is costed from its two machines.

use super::jobs::{Jobs, Place};
use crate::simulate::Scenarios;

/// Each of two machines gives the other up to two jobs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Move {
    machines: [usize; 2],
    jobs: [[Option<usize>; 2]; 2],
}

impl Move {
    /// The lower machine goes first, so that equal moves compare equal.
    pub fn new(mut sides: [(usize, [Option<usize>; 2]); 2]) -> Self {
        sides.sort_unstable();
        Self { machines: sides.map(|side| side.0), jobs: sides.map(|side| side.1) }
    }
}

/// A row for each job, of its duration in each scenario.
pub struct Durations {
    scenarios: usize,
    rows: Vec<f64>,
}

impl Durations {
    pub fn new(jobs: &Jobs, scenarios: &Scenarios) -> Self {
        let count = scenarios.count();
        let mut rows = vec![0.0; jobs.count * count];
        for (scenario, durations) in scenarios.iter().enumerate() {
            for (job, duration) in jobs.durations(durations).into_iter().enumerate() {
                rows[job * count + scenario] = duration;
            }
        }
        Self { scenarios: count, rows }
    }

    pub fn of(&self, job: usize) -> &[f64] {
        &self.rows[job * self.scenarios..][..self.scenarios]
    }
}

pub struct Loads<'a> {
    pub durations: &'a Durations,
    release: f64,
    sets: Vec<Vec<usize>>,
    /// A row for each machine, of when it ends in each scenario.
    ends: Vec<f64>,
    makespans: Vec<f64>,
    /// For the move that was tried last: the time that passes from its first machine to its second, and the makespans.
    shifts: Vec<f64>,
    trial: Vec<f64>,
}

impl<'a> Loads<'a> {
    pub fn new(jobs: &Jobs, durations: &'a Durations) -> Self {
        let row = vec![0.0; durations.scenarios];
        Self {
            durations,
            release: jobs.release,
            sets: vec![Vec::new(); jobs.machines],
            ends: row.repeat(jobs.machines),
            makespans: row.clone(),
            shifts: row.clone(),
            trial: row,
        }
    }

    /// Each machine's jobs.
    pub fn sets(&self) -> &[Vec<usize>] {
        &self.sets
    }

    /// Machine after machine.
    pub fn places(&self) -> impl Iterator<Item = Place> {
        self.sets.iter().enumerate().flat_map(|(machine, set)| set.iter().map(move |&job| (job, machine)))
    }

    pub fn makespans(&self) -> &[f64] {
        &self.makespans
    }

    /// Each machine, and when it ends in this scenario.
    pub fn ends_in(&self, scenario: usize) -> impl Iterator<Item = (usize, f64)> {
        self.ends.chunks_exact(self.makespans.len()).map(move |row| row[scenario]).enumerate()
    }

    pub fn assign(&mut self, places: impl IntoIterator<Item = Place>) {
        let scenarios = self.makespans.len();
        self.sets.iter_mut().for_each(Vec::clear);
        self.ends.fill(self.release);
        for (job, machine) in places {
            self.sets[machine].push(job);
            add(&mut self.ends[machine * scenarios..], 1.0, self.durations.of(job));
        }
        self.makespans.fill(0.0);
        for row in self.ends.chunks_exact(scenarios) {
            self.makespans.iter_mut().zip(row).for_each(|(makespan, &end)| *makespan = makespan.max(end));
        }
    }

    /// The makespans if the move were made.
    pub fn try_move(&mut self, Move { machines, jobs }: Move) -> &[f64] {
        self.shifts.fill(0.0);
        for (given, sign) in jobs.iter().zip([1.0, -1.0]) {
            given.iter().flatten().for_each(|&job| add(&mut self.shifts, sign, self.durations.of(job)));
        }
        let scenarios = self.makespans.len();
        let [first, second] = machines.map(|machine| &self.ends[machine * scenarios..][..scenarios]);
        for (scenario, (&makespan, &shift)) in self.makespans.iter().zip(&self.shifts).enumerate() {
            let (first, second) = (first[scenario], second[scenario]);
            let later = (first - shift).max(second + shift);
            // Only where the last machine to end is relieved do the others matter.
            let makespan = if later < makespan && first.max(second) >= makespan {
                let others = self.ends_in(scenario).filter(|(machine, _)| !machines.contains(machine));
                others.fold(later, |makespan, (_, end)| makespan.max(end))
            } else {
                later.max(makespan)
            };
            self.trial[scenario] = makespan;
        }
        &self.trial
    }

    /// A job takes the place of the one that it is swapped for, or else goes last.
    pub fn make(&mut self, change: Move) {
        self.try_move(change);
        std::mem::swap(&mut self.makespans, &mut self.trial);
        for (side, sign) in [(0, -1.0), (1, 1.0)] {
            let machine = change.machines[side];
            add(&mut self.ends[machine * self.makespans.len()..], sign, &self.shifts);
            let set = &mut self.sets[machine];
            for (leaving, coming) in change.jobs[side].into_iter().zip(change.jobs[1 - side]) {
                match leaving.and_then(|leaving| set.iter().position(|&job| job == leaving)) {
                    Some(at) => drop(set.splice(at..=at, coming)),
                    None => set.extend(coming),
                }
            }
        }
    }
}

fn add(sums: &mut [f64], sign: f64, row: &[f64]) {
    sums.iter_mut().zip(row).for_each(|(sum, value)| *sum += sign * value);
}
