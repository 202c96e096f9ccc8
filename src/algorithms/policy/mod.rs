//! Searches for a dispatching policy by simulation.
//!
//! A run under a policy is chaotic, so the best of many policies on a few scenarios is mostly the luckiest. The search
//! therefore moves by averages over runs on changing scenarios, and only a handful of policies are ever compared on
//! all.

mod descent;
mod family;
mod gradient;
mod leads;
mod parameters;

use std::time::Instant;

use rand::prelude::*;

use self::descent::{RUN_ITERATIONS, Runner, descend};
use self::family::Family;
use self::gradient::Gradient;
use self::leads::Leads;
use self::parameters::{Parameters, Steps};
use super::control::Control;
use super::problem::{Candidate, Problem};
use super::search::Search;
use crate::model::{Plan, Score};

/// Each stage's share of the budget that is left when it begins.
const STARTS_SHARE: f64 = 0.06;
const CONSTANTS_SHARE: f64 = 0.2;
const LEADS_SHARE: f64 = 0.15;
const POLISH_SHARE: f64 = 0.4;
/// The first stages are run again when a call has this many times the budget that they had.
const WARM_UP_AGAIN: f64 = 3.0;
/// The last stage is run this many times, each from the best policy so far.
const LAST_STAGES: usize = 2;
/// The starting points are compared on this many scenarios.
const START_SCENARIOS: usize = 4;
/// Runs for each operation and scenario after which more gain next to nothing, counting from 8 to 32 scenarios.
const FRUITFUL_RUNS: u64 = 150;
/// So few listed scenarios are no sample of something larger, so a policy may as well fit them.
const FEW_SCENARIOS: usize = 4;

pub struct PolicySearch<'a> {
    problem: &'a Problem<'a>,
    family: Family<'a>,
    /// Each has been the best for some criterion.
    found: Vec<(Parameters, Candidate)>,
    /// The iterations that were left when the first stages were last run.
    warmed_up_with: f64,
    /// The seconds that an iteration takes.
    pace: f64,
}

impl<'a> PolicySearch<'a> {
    /// `on_means` is the problem with mean durations, and `guide` a good fixed order for it.
    pub fn new(problem: &'a Problem<'a>, on_means: &Problem, guide: Option<&Plan>) -> Self {
        Self {
            problem,
            family: Family::new(problem, on_means, guide),
            found: Vec::new(),
            warmed_up_with: 0.0,
            pace: 0.0,
        }
    }

    /// Offers at least one policy, however small the budget. A later call goes on from what this one has found.
    pub fn improve(&mut self, search: &Search, control: &mut Control) {
        self.found.iter().for_each(|(_, candidate)| _ = search.admit(candidate));
        if self.found.is_empty() {
            self.offer(search, self.family.starts().swap_remove(0), control);
        }
        let size = self.problem.instance.operations.len() * self.problem.scenarios.count().clamp(8, 32);
        control.capped_part(1.0, FRUITFUL_RUNS * RUN_ITERATIONS * size as u64, |control| {
            let iterations = control.iterations_left(self.pace);
            if iterations > WARM_UP_AGAIN * self.warmed_up_with {
                self.warmed_up_with = iterations;
                self.warm_up(search, control);
            }
            let polishes = self.problem.scenarios.count() <= FEW_SCENARIOS && !self.problem.instance.needs_sampling();
            control.part(if polishes { 1.0 - POLISH_SHARE } else { 1.0 }, |control| {
                for left in (1..=LAST_STAGES).rev() {
                    self.stage(search, 1.0 / left as f64, control, |this, start, costs, runs, control| {
                        let steps = Steps::for_runs(&this.family.shape, runs);
                        descend(&this.family, start, runs, control, || Gradient::new(search, costs, &steps))
                    });
                }
            });
            if polishes {
                self.stage(search, 1.0, control, |this, start, _, _, control| this.climb(search, start, control));
            }
        });
    }

    fn warm_up(&mut self, search: &Search, control: &mut Control) {
        self.stage(search, STARTS_SHARE, control, |this, start, _, _, control| {
            this.best_start(control).unwrap_or(start)
        });
        self.stage(search, CONSTANTS_SHARE, control, |this, start, costs, runs, control| {
            let steps = Steps::of_constants(&this.family.shape);
            descend(&this.family, start, runs, control, || Gradient::new(search, costs, &steps))
        });
        if self.problem.objective.needs_due_dates() {
            self.stage(search, LEADS_SHARE, control, |this, start, _, runs, control| {
                descend(&this.family, start, runs, control, || Leads)
            });
        }
    }

    /// Lets `search_from` work on the best parameters, and offers what it ends on. It gets that policy's costs, and the
    /// runs that fit its budget.
    fn stage(
        &mut self,
        search: &Search,
        share: f64,
        control: &mut Control,
        search_from: impl FnOnce(&Self, Parameters, &[f64], f64, &mut Control) -> Parameters,
    ) {
        // The policy that it ends on is played in every scenario, on one thread.
        let last_runs = (self.problem.scenarios.count() * control.threads()) as f64;
        let runs_left = control.iterations_left(self.pace) / RUN_ITERATIONS as f64;
        let runs = (share * runs_left).min(runs_left - last_runs);
        if search.is_settled() || !control.has_budget() || runs < last_runs / 2.0 {
            return;
        }
        let (start, best) = self.best(search);
        let found =
            control.part(runs / runs_left, |control| search_from(self, start.clone(), &best.costs, runs, control));
        self.offer(search, found, control);
    }

    fn best(&self, search: &Search) -> &(Parameters, Candidate) {
        let score = |(_, candidate): &(_, Candidate)| self.problem.score(&search.criterion, candidate);
        let better = |best, next| if score(next).beats(score(best)) { next } else { best };
        self.found.iter().reduce(better).expect("the first policy is always offered")
    }

    fn offer(&mut self, search: &Search, parameters: Parameters, control: &mut Control) {
        let (started, iterations) = (Instant::now(), RUN_ITERATIONS * self.problem.scenarios.count() as u64);
        let candidate = self.problem.replay(Plan::of_policy(self.family.policy(&parameters)));
        self.pace = started.elapsed().as_secs_f64() / iterations as f64;
        control.spend(iterations);
        let score = search.admit(&candidate);
        if self.found.is_empty() || score.beats(self.problem.score(&search.criterion, &self.best(search).1)) {
            self.found.push((parameters, candidate));
        }
    }

    fn best_start(&self, control: &mut Control) -> Option<Parameters> {
        let scenarios = 0..self.problem.scenarios.count().min(START_SCENARIOS);
        let mut shares = vec![Vec::new(); control.threads()];
        self.family
            .starts()
            .into_iter()
            .enumerate()
            .for_each(|(index, start)| shares[index % control.threads()].push(start));
        let tried = control.for_each(shares, |starts, control| {
            let mut runner = Runner::new(&self.family);
            let try_out = |start: Parameters| {
                control.spend(RUN_ITERATIONS * scenarios.len() as u64).then(|| {
                    runner.set(&start);
                    (
                        (runner.pin_delay(), scenarios.clone().map(|scenario| runner.cost_in(scenario)).sum::<f64>()),
                        start,
                    )
                })
            };
            starts.into_iter().map_while(try_out).collect::<Vec<_>>()
        });
        let best = tried.into_iter().flatten().min_by(|(a, _), (b, _)| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
        best.map(|(_, start)| start)
    }

    /// Hill climbing on all scenarios.
    fn climb(&self, search: &Search, start: Parameters, control: &mut Control) -> Parameters {
        let scenarios = self.problem.scenarios.count();
        let found = control.on_threads(|_, control| {
            let (mut runner, mut best, mut trial) =
                (Runner::new(&self.family), (Score::WORST, start.clone()), start.clone());
            loop {
                runner.set(&trial);
                let mut score =
                    search.score(&(0..scenarios).map(|scenario| runner.cost_in(scenario)).collect::<Vec<_>>());
                score.ties.pin_delay = runner.pin_delay();
                if !best.0.beats(score) {
                    best = (score, trial.clone());
                }
                if !control.spend(RUN_ITERATIONS * scenarios as u64) {
                    return best;
                }
                trial.clone_from(&best.1);
                (0..control.random.random_range(1..=3)).for_each(|_| trial.jolt(&mut control.random));
            }
        });
        found
            .into_iter()
            .reduce(|best, next| if next.0.beats(best.0) { next } else { best })
            .map_or(start, |best| best.1)
    }
}
