//! What the four searches share: a run that stands on one plan at a time, values it and its moves, and books the work.
//!
//! `None` means that the budget has ended.

use rand::prelude::*;

use super::jobs::{Jobs, Place, longest_first};
use super::loads::{Durations, Loads, Move};
use super::moves::{KINDS, another, random_move};
use crate::algorithms::control::{Control, Random};
use crate::algorithms::papers::genetic::Individual;
use crate::algorithms::papers::run::{Record, record_on_threads};
use crate::algorithms::search::Search;

/// The size of each of the thesis' populations.
pub const NESTS: u64 = 16;
/// Trying a move is about the work of adding up this many jobs.
const JOBS_PER_TRIAL: usize = 8;

pub struct Walk<'a> {
    pub jobs: &'a Jobs<'a>,
    pub loads: Loads<'a>,
    search: &'a Search<'a>,
    record: Record<'a>,
    /// The value of the plan that it stands on.
    pub value: f64,
    /// Work that is not booked yet, in jobs added up.
    owed: usize,
}

/// One run on each thread. `algorithm` is called only with at least two jobs and two machines.
pub fn on_threads(
    search: &Search,
    control: &mut Control,
    algorithm: impl Fn(&mut Walk, &mut Random) -> Option<()> + Sync,
) {
    let jobs = &Jobs::of(search.problem);
    if jobs.machines < 2 {
        search.offer(jobs.plan((0..jobs.count).map(|job| (job, 0))));
        return search.prove_optimal();
    }
    let durations = Durations::new(jobs, &search.problem.scenarios);
    record_on_threads(search, control, |record, random| {
        let loads = Loads::new(jobs, &durations);
        algorithm(&mut Walk { jobs, loads, search, record, value: f64::INFINITY, owed: 0 }, random);
    });
}

impl Walk<'_> {
    /// Section 3.2.2: the LPT plans of the first scenarios, and then those again with two random jobs swapped.
    pub fn starts(&mut self, count: usize, random: &mut Random) -> Option<Vec<Individual<Vec<Place>>>> {
        let (jobs, scenarios) = (self.jobs, &self.search.problem.scenarios);
        let start = |index: usize| {
            let durations = jobs.durations(scenarios.durations(index % scenarios.count()));
            let mut places = longest_first(&durations, jobs.machines);
            if index >= scenarios.count() {
                let one = random.random_range(0..jobs.count);
                let other = another(one, jobs.count, random);
                (places[one].0, places[other].0) = (places[other].0, places[one].0);
            }
            self.go_to(places).map(|cost| Individual { genes: self.loads.places().collect(), cost })
        };
        (0..count).map(start).collect()
    }

    /// Stands on this plan, and gives its value.
    pub fn go_to(&mut self, places: impl IntoIterator<Item = Place>) -> Option<f64> {
        self.loads.assign(places);
        self.note();
        self.book(self.jobs.count).map(|()| self.value)
    }

    /// The value that a move would lead to.
    pub fn try_move(&mut self, change: Move) -> Option<f64> {
        let costs = self.search.problem.scenarios.weigh(self.loads.try_move(change));
        let value = self.search.criterion.value(costs);
        self.book(JOBS_PER_TRIAL).map(|()| value)
    }

    pub fn make(&mut self, change: Move) {
        self.loads.make(change);
        self.note();
        self.owed += JOBS_PER_TRIAL;
    }

    /// Those that reach the threshold. All count where none does, or where the measure has no threshold.
    pub fn bad_scenarios(&self) -> impl Iterator<Item = usize> {
        let makespans = self.loads.makespans();
        let is_reached = |threshold: &f64| makespans.iter().any(|makespan| makespan >= threshold);
        let threshold = self.search.criterion.threshold().filter(is_reached).unwrap_or(f64::NEG_INFINITY);
        (0..makespans.len()).filter(move |&scenario| makespans[scenario] >= threshold)
    }

    /// A move of this kind for a random bad scenario, if the drawn machines have the jobs for it.
    pub fn draw_move(&self, kind: [usize; 2], random: &mut Random) -> Option<Move> {
        let drawn = random.random_range(0..self.bad_scenarios().count());
        random_move(&self.loads, self.bad_scenarios().nth(drawn)?, kind, random)
    }

    /// Draws one move of any kind, and makes it if the rise in value is accepted.
    pub fn step(&mut self, random: &mut Random, accepts: impl FnOnce(f64, &mut Random) -> bool) -> Option<()> {
        let Some(change) = self.draw_move(KINDS[random.random_range(0..KINDS.len())], random) else {
            return self.book(JOBS_PER_TRIAL);
        };
        if accepts(self.try_move(change)? - self.value, random) {
            self.make(change);
        }
        Some(())
    }

    /// Books the work of adding up this many jobs. A loop that may value no plan calls this, so that it ends.
    pub fn book(&mut self, jobs: usize) -> Option<()> {
        self.owed += jobs;
        if self.owed < self.jobs.count {
            return Some(());
        }
        self.owed = 0;
        self.record.book()
    }

    fn note(&mut self) {
        let score = self.search.score(self.loads.makespans());
        self.value = score.value;
        self.record.note(score, || self.jobs.plan(self.loads.places()));
    }
}
