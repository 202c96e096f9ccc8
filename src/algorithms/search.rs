//! One minimisation: what is asked, the best plan so far, and what is proven about it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::control::Control;
use super::problem::{Candidate, Problem};
use crate::bugs;
use crate::model::{Criterion, Plan, Score, is_close};

/// Hears of every plan that is offered, since which of them improve depends on the order of the threads.
pub type Listener<'a> = &'a (dyn Fn(&Candidate) + Sync);

/// Shared by all threads of an algorithm. Plans are admitted by the plain replay alone.
pub struct Search<'a> {
    pub problem: &'a Problem<'a>,
    pub criterion: Criterion,
    listener: Listener<'a>,
    state: Mutex<State>,
    settled: AtomicBool,
}

struct State {
    best: Option<Candidate>,
    score: Score,
    /// No plan has a lower value, and no plan of that value has a lower expected cost.
    bound: Score,
    /// Whether every plan has been tried.
    is_exhausted: bool,
}

impl State {
    fn is_optimal(&self) -> bool {
        self.score.ties.pin_delay == 0.0 && meets(self.score.value, self.bound.value)
    }
}

impl<'a> Search<'a> {
    pub fn new(problem: &'a Problem<'a>, criterion: Criterion, listener: Listener<'a>) -> Self {
        let bound = criterion.bound(problem.scenarios.weigh(problem.lower_bounds()));
        let state = Mutex::new(State { best: None, score: Score::WORST, bound, is_exhausted: false });
        Self { problem, criterion, listener, state, settled: AtomicBool::new(false) }
    }

    /// The score of costs alone, which wins no tie.
    pub fn score(&self, costs: &[f64]) -> Score {
        self.criterion.score(self.problem.scenarios.weigh(costs))
    }

    /// Keeps the plan if it is the best so far. An invalid plan is a bug, and gets the worst score.
    pub fn offer(&self, plan: Plan) -> Score {
        if self.is_valid(&plan) { self.update_best(&self.problem.replay(plan)) } else { Score::WORST }
    }

    /// Like [`Self::offer`], for a plan whose costs are known.
    pub fn admit(&self, candidate: &Candidate) -> Score {
        if self.is_valid(&candidate.plan) { self.update_best(candidate) } else { Score::WORST }
    }

    fn is_valid(&self, plan: &Plan) -> bool {
        let checked = plan.check(self.problem.instance);
        checked
            .inspect_err(|error| bugs::report(format_args!("a search offered an invalid plan: {}", error.detail)))
            .is_ok()
    }

    fn update_best(&self, candidate: &Candidate) -> Score {
        let score = self.problem.score(&self.criterion, candidate);
        (self.listener)(candidate);
        let mut state = self.state();
        if state.best.as_ref().is_none_or(|best| candidate.displaces(score, best, state.score)) {
            state.best = Some(candidate.clone());
            state.score = score;
            self.update_settled(&state);
        }
        score
    }

    /// Records a proof that no plan beats the best one by value or by expected cost.
    pub fn prove_optimal(&self) {
        let mut state = self.state();
        // An earlier bound that is higher is false, and must stay in sight of the report.
        state.bound = Score { value: state.bound.value.max(state.score.value), ..state.score };
        self.update_settled(&state);
    }

    /// Records that no plan is better, where that gives no bound on the value.
    pub fn conclude(&self) {
        let mut state = self.state();
        state.is_exhausted = true;
        self.update_settled(&state);
    }

    /// Records a proof that no plan has a lower value.
    pub fn raise_bound(&self, value: f64) {
        let mut state = self.state();
        state.bound.value = state.bound.value.max(value);
        if self.criterion == Criterion::Expected {
            state.bound.expected = state.bound.value;
        }
        self.update_settled(&state);
    }

    /// With one scenario: records a proof that no plan has a lower cost, whatever the criterion.
    pub fn raise_cost_bound(&self, cost: f64) {
        let mut state = self.state();
        if cost > state.bound.expected {
            state.bound = self.criterion.bound(self.problem.scenarios.weigh(&[cost]));
            self.update_settled(&state);
        }
    }

    /// With one scenario: a cost that no plan undercuts.
    pub fn cost_bound(&self) -> f64 {
        self.state().bound.expected
    }

    pub fn best(&self) -> Candidate {
        self.best_so_far().expect("a search starts from a plan")
    }

    pub fn best_so_far(&self) -> Option<Candidate> {
        self.state().best.clone()
    }

    pub fn best_score(&self) -> Score {
        self.state().score
    }

    pub fn lower_bound(&self) -> f64 {
        self.state().bound.value
    }

    /// Whether all pins are punctual and the best value is proven. A plan of equal value and lower expected cost may
    /// still exist.
    pub fn is_optimal(&self) -> bool {
        let state = self.state();
        state.is_optimal()
    }

    /// Whether the value and the expected cost are proven. A plan with better ties may still exist.
    pub fn is_settled(&self) -> bool {
        self.settled.load(Ordering::Relaxed)
    }

    /// Books work, and says whether a run should go on. A repeatable run must not heed what other threads find.
    pub fn goes_on(&self, control: &mut Control, iterations: u64) -> bool {
        control.spend(iterations) && (control.is_repeatable() || !self.is_settled())
    }

    fn update_settled(&self, state: &State) {
        let settled = state.is_exhausted || (state.is_optimal() && meets(state.score.expected, state.bound.expected));
        self.settled.store(settled, Ordering::Relaxed);
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub fn meets(value: f64, bound: f64) -> bool {
    value <= bound || is_close(value, bound)
}

/// Offers a long run's best plan now and then, so that progress shows. It keeps the replays to 2% of the time.
pub struct ProgressThrottle {
    due: Instant,
}

impl ProgressThrottle {
    const PAUSE: Duration = Duration::from_millis(50);

    pub fn new() -> Self {
        Self { due: Instant::now() + Self::PAUSE }
    }

    pub fn offer_if_due(&mut self, search: &Search, control: &Control, plan: impl FnOnce() -> Plan) {
        if control.now() >= self.due && !control.is_repeatable() {
            let started = Instant::now();
            search.offer(plan());
            self.due = Instant::now() + Self::PAUSE.max(50 * started.elapsed());
        }
    }
}
