//! Announces each plan that is better than all before it.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use super::solution::Improvement;
use crate::algorithms::{Candidate, Problem};
use crate::model::{Criterion, Plan, Score};

pub type OnImprovement<'a> = &'a (dyn Fn(Improvement) + Sync);

pub struct History<'a> {
    problem: &'a Problem<'a>,
    on_improvement: OnImprovement<'a>,
    started: Instant,
    state: Mutex<State>,
}

struct State {
    stage: &'static str,
    is_looking: bool,
    criterion: Criterion,
    best: Option<(Score, Candidate)>,
    /// The last announcement for each threshold.
    announced: Vec<Improvement>,
}

impl<'a> History<'a> {
    pub fn new(problem: &'a Problem<'a>, on_improvement: OnImprovement<'a>, started: Instant) -> Self {
        let state = State {
            stage: "references",
            is_looking: true,
            criterion: Criterion::Expected,
            best: None,
            announced: Vec::new(),
        };
        Self { problem, on_improvement, started, state: Mutex::new(state) }
    }

    /// From now on, plans are compared by `criterion`.
    pub fn follow(&self, stage: &'static str, criterion: &Criterion) {
        let mut state = self.state();
        (state.stage, state.is_looking) = (stage, true);
        if state.criterion != *criterion {
            state.criterion = criterion.clone();
            state.best = None;
        }
    }

    /// Ignores plans until [`Self::follow`] is next called.
    pub fn look_away(&self) {
        self.state().is_looking = false;
    }

    pub fn see(&self, candidate: &Candidate) {
        let mut state = self.state();
        if !state.is_looking {
            return;
        }
        let score = self.problem.score(&state.criterion, candidate);
        let improves = state.best.as_ref().is_none_or(|(best, _)| score.beats(*best));
        if state.best.as_ref().is_none_or(|(best_score, best)| candidate.displaces(score, best, *best_score)) {
            state.best = Some((score, candidate.clone()));
        }
        if improves {
            let threshold = state.criterion.threshold();
            self.announce(&mut state, threshold, score.value, &candidate.plan);
        }
    }

    pub fn best(&self) -> Option<Candidate> {
        self.state().best.as_ref().map(|(_, best)| best.clone())
    }

    /// Makes a plan the latest word on its threshold, whatever came before.
    pub fn tell(&self, threshold: Option<f64>, value: f64, plan: &Plan) {
        let mut state = self.state();
        state.stage = "search";
        let says_so = |last: &Improvement| (last.threshold, last.value, &last.plan) == (threshold, value, plan);
        if !state.announced.iter().any(|last| last.stage != "references" && says_so(last)) {
            self.announce(&mut state, threshold, value, plan);
        }
    }

    fn announce(&self, state: &mut State, threshold: Option<f64>, value: f64, plan: &Plan) {
        let elapsed_seconds = self.started.elapsed().as_secs_f64();
        let improvement = Improvement { stage: state.stage, elapsed_seconds, threshold, value, plan: plan.clone() };
        state.announced.retain(|last| last.threshold != threshold);
        state.announced.push(improvement.clone());
        (self.on_improvement)(improvement);
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
