//! The box of durations, a bound on a plan's cost within it, and a climb to durations that come close.

use crate::algorithms::control::Control;
use crate::algorithms::search::meets;
use crate::model::{Instance, Objective, Plan};
use crate::simulate::{Replay, Scenarios, Timeline};

/// The ends of every duration, in each listed scenario.
pub struct Intervals<'a> {
    pub instance: &'a Instance,
    pub objective: Objective,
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
        Self { instance, objective, shortest, longest }
    }

    /// From two replays. No job ends earlier than on the shortest durations or later than on the longest, so its cost
    /// is at most the higher of those two. Without earliness that is exact.
    pub fn bracket(&self, plan: &Plan) -> WorstCase {
        let replay = Replay::new(self.instance, plan);
        let mut worst = WorstCase { durations: Vec::new(), value: f64::NEG_INFINITY, ceilings: Vec::new() };
        let (mut early, mut late) = (Timeline::new(), Timeline::new());
        for (shortest, longest) in self.shortest.iter().zip(self.longest.iter()) {
            for (durations, timeline) in [(longest, &mut late), (shortest, &mut early)] {
                replay.play(durations, timeline);
                worst.consider(durations, replay.cost(self.objective, timeline));
            }
            let ends = self.instance.jobs.iter().zip(replay.completions(&early).zip(replay.completions(&late)));
            let worse_sides = ends.map(|(job, (early, late))| {
                self.objective.job_cost(job, early).max(self.objective.job_cost(job, late))
            });
            worst.ceilings.push(worse_sides.fold(0.0, |cost, side| self.objective.combine(cost, side)));
        }
        worst
    }

    /// Flips one duration at a time to its other end while that raises the cost, from either corner of the box.
    pub fn climb(&self, plan: &Plan, worst: &mut WorstCase, control: &mut Control) {
        let (replay, mut timeline) = (Replay::new(self.instance, plan), Timeline::new());
        let mut cost_of = |durations: &[f64]| {
            replay.play(durations, &mut timeline);
            replay.cost(self.objective, &timeline)
        };
        for (scenario, (shortest, longest)) in self.shortest.iter().zip(self.longest.iter()).enumerate() {
            let rows = replay.steps().iter().map(|step| step.duration).filter(|&row| shortest[row] < longest[row]);
            for corner in [longest, shortest] {
                let mut durations = corner.to_vec();
                let (mut cost, mut rose) = (cost_of(corner), worst.is_open(scenario));
                while std::mem::take(&mut rose) {
                    for row in rows.clone().take_while(|_| control.spend(1)) {
                        let before = durations[row];
                        durations[row] = if before == longest[row] { shortest[row] } else { longest[row] };
                        let flipped = cost_of(&durations);
                        if flipped > cost {
                            (cost, rose) = (flipped, true);
                        } else {
                            durations[row] = before;
                        }
                    }
                }
                worst.consider(&durations, cost);
            }
        }
    }
}
