//! The box of durations, a bound on a plan's cost within it, and a climb to durations that come close.

use rand::prelude::*;

use crate::algorithms::control::{Control, Random};
use crate::algorithms::search::meets;
use crate::model::{Features, Instance, Objective, Plan, Tally, Ties};
use crate::simulate::{Replay, Scenarios, Timeline};

/// A climb costs the square of the intervals, so a small shop gets more of them.
const KICK_BUDGET: usize = 100_000;
const MOST_KICKS: usize = 30;

/// The ends of every duration, in each listed scenario.
pub struct Intervals<'a> {
    pub instance: &'a Instance,
    pub objective: Objective,
    pub features: Features,
    pub shortest: Scenarios,
    pub longest: Scenarios,
}

/// What is known of a plan's highest cost.
#[derive(Clone, Debug)]
pub struct WorstCase {
    /// The costliest durations found, and their cost by the plain replay.
    pub durations: Vec<f64>,
    pub value: f64,
    /// For each listed scenario, a cost that no durations exceed.
    pub(super) ceilings: Vec<f64>,
    /// They are taken on the longest durations, and decide between plans with one guarantee.
    pub(super) ties: Ties,
}

impl WorstCase {
    pub fn upper_bound(&self) -> f64 {
        self.ceilings.iter().copied().fold(self.value, f64::max)
    }

    pub fn is_exact(&self) -> bool {
        meets(self.upper_bound(), self.value)
    }

    /// Whether costlier durations may still lie in this listed scenario.
    pub(super) fn is_open(&self, scenario: usize) -> bool {
        !meets(self.ceilings[scenario], self.value)
    }

    pub(super) fn consider(&mut self, durations: &[f64], cost: f64) {
        if cost > self.value {
            (self.durations, self.value) = (durations.to_vec(), cost);
        }
    }
}

impl<'a> Intervals<'a> {
    pub fn new(instance: &'a Instance, objective: Objective) -> Self {
        let [shortest, longest] = [0, 1].map(|end| {
            Scenarios::listed_with(instance, |duration, scenario| {
                duration.range_in(scenario).expect("intervals are never guarded beside chance")[end]
            })
        });
        Self { instance, objective, features: Features::of(instance, objective), shortest, longest }
    }

    /// From two replays. No job ends earlier than on the shortest durations or later than on the longest, so its cost
    /// is at most the higher of those two. Without earliness that is exact.
    pub fn bracket(&self, plan: &Plan) -> WorstCase {
        let replay = Replay::new(self.instance, plan);
        let (_, ties) = replay.costs_and_ties(self.objective, &self.longest);
        let mut worst = WorstCase { durations: Vec::new(), value: f64::NEG_INFINITY, ceilings: Vec::new(), ties };
        let (mut early, mut late) = (Timeline::new(), Timeline::new());
        for (shortest, longest) in self.shortest.iter().zip(self.longest.iter()) {
            for (durations, timeline) in [(longest, &mut late), (shortest, &mut early)] {
                replay.play(durations, timeline);
                worst.consider(durations, replay.cost(self.objective, timeline));
            }
            let ends = self.instance.jobs.iter().zip(replay.completions(&early).zip(replay.completions(&late)));
            let worse_sides = ends.fold(Tally::default(), |tally, (job, (early, late))| {
                let rates = self.objective.rates(job);
                tally.with_job(late, rates.cost(early).max(rates.cost(late)))
            });
            worst.ceilings.push(replay.cost_of(self.objective, worse_sides));
        }
        worst
    }

    /// Climbs from either corner of the box, and then from the best so far with a run of durations flipped.
    pub fn climb(&self, plan: &Plan, worst: &mut WorstCase, control: &mut Control) {
        let replay = Replay::new(self.instance, plan);
        for (scenario, (shortest, longest)) in self.shortest.iter().zip(self.longest.iter()).enumerate() {
            let rows = replay.steps().iter().map(|step| step.duration).filter(|&row| shortest[row] < longest[row]);
            let rows: Vec<_> = rows.collect();
            let mut climber = Climber {
                replay: &replay,
                objective: self.objective,
                shortest,
                longest,
                rows: &rows,
                timeline: Timeline::new(),
            };
            let (mut top, mut highest) = (Vec::new(), f64::NEG_INFINITY);
            for attempt in 0..2 + (KICK_BUDGET / rows.len().max(1).pow(2)).min(MOST_KICKS) {
                if !worst.is_open(scenario) || !control.has_budget() {
                    break;
                }
                let mut durations = [longest, shortest]
                    .get(attempt)
                    .map_or_else(|| climber.kick(&top, &mut control.random), |corner| corner.to_vec());
                let cost = climber.ascend(&mut durations, control);
                worst.consider(&durations, cost);
                if cost >= highest {
                    (top, highest) = (durations, cost);
                }
            }
        }
    }
}

struct Climber<'a> {
    replay: &'a Replay<'a>,
    objective: Objective,
    shortest: &'a [f64],
    longest: &'a [f64],
    /// The durations that can change, in the order of the plan.
    rows: &'a [usize],
    timeline: Timeline,
}

impl Climber<'_> {
    fn cost(&mut self, durations: &[f64]) -> f64 {
        self.replay.play(durations, &mut self.timeline);
        self.replay.cost(self.objective, &self.timeline)
    }

    /// Flips one duration at a time to its other end, while that raises the cost.
    fn ascend(&mut self, durations: &mut [f64], control: &mut Control) -> f64 {
        let (mut cost, mut idle) = (self.cost(durations), 0);
        for &row in self.rows.iter().cycle() {
            if idle == self.rows.len() || !control.spend(1) {
                break;
            }
            let before = durations[row];
            durations[row] = if before == self.longest[row] { self.shortest[row] } else { self.longest[row] };
            let flipped = self.cost(durations);
            idle = if flipped > cost { 0 } else { idle + 1 };
            if flipped < cost {
                durations[row] = before;
            }
            cost = cost.max(flipped);
        }
        cost
    }

    /// Makes a stretch of the plan all short or all long, which can take several jobs across their due dates.
    fn kick(&self, durations: &[f64], random: &mut Random) -> Vec<f64> {
        let [one, other] = [(); 2].map(|()| random.random_range(0..=self.rows.len()));
        let end = if random.random() { self.shortest } else { self.longest };
        let mut kicked = durations.to_vec();
        self.rows[one.min(other)..one.max(other)].iter().for_each(|&row| kicked[row] = end[row]);
        kicked
    }
}
