//! The plans of one minimax search, each with what is known of its worst case.
//!
//! A worst case only rises as more is learnt about it. So the exact maximum is spent on whichever plan looks best.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::intervals::{Intervals, WorstCase};
use crate::algorithms::control::Control;
use crate::algorithms::search::meets;
use crate::model::Plan;

/// Plans that are kept in case the best turns out worse than it looked.
const KEPT: usize = 8;

#[derive(Clone, Debug)]
pub struct Guarded {
    pub plan: Plan,
    pub worst: WorstCase,
}

pub struct Minimax<'a> {
    pub intervals: &'a Intervals<'a>,
    /// Hears of every plan, and of whether it takes the lead. Only the latter depends on the order of the threads.
    listener: &'a (dyn Fn(&Guarded, bool) + Sync),
    state: Mutex<State>,
}

struct State {
    /// The lowest value first.
    plans: Vec<Guarded>,
    /// The plan with the lowest upper bound.
    safest: Option<Guarded>,
    lower_bound: f64,
}

impl<'a> Minimax<'a> {
    pub fn new(intervals: &'a Intervals, listener: &'a (dyn Fn(&Guarded, bool) + Sync)) -> Self {
        Self { intervals, listener, state: Mutex::new(State { plans: Vec::new(), safest: None, lower_bound: 0.0 }) }
    }

    /// Climbs to the plan's worst case, and keeps the plan if it is among the best.
    pub fn offer(&self, plan: Plan, control: &mut Control) -> Guarded {
        let known = self.state().plans.iter().find(|known| known.plan == plan).cloned();
        known.unwrap_or_else(|| {
            let mut worst = self.intervals.bracket(&plan);
            self.intervals.climb(&plan, &mut worst, control);
            self.keep(Guarded { plan, worst })
        })
    }

    /// Makes a plan's worst case exact, if the budget allows.
    pub(super) fn settle(&self, Guarded { plan, mut worst }: Guarded, control: &mut Control) -> Guarded {
        self.intervals.settle(&plan, &mut worst, control);
        self.keep(Guarded { plan, worst })
    }

    /// Spends the budget on exact worst cases, and gives the plan with the best guarantee.
    pub fn conclude(&self, control: &mut Control) -> Guarded {
        while let Some(best) = self.best().filter(|best| !best.worst.is_exact())
            && self.settle(best, control).worst.is_exact()
        {}
        self.state().safest.clone().expect("a search starts from a plan")
    }

    /// Forgets a plan that has proved invalid, and the bound, which may rest on it.
    pub fn discard(&self, plan: &Plan) {
        let State { plans, safest, lower_bound } = &mut *self.state();
        plans.retain(|known| known.plan != *plan);
        *safest = plans.iter().min_by(|a, b| a.worst.upper_bound().total_cmp(&b.worst.upper_bound())).cloned();
        *lower_bound = 0.0;
    }

    pub fn best(&self) -> Option<Guarded> {
        self.state().plans.first().cloned()
    }

    pub fn lower_bound(&self) -> f64 {
        self.state().lower_bound
    }

    pub(super) fn raise_bound(&self, bound: f64) {
        let mut state = self.state();
        state.lower_bound = state.lower_bound.max(bound);
    }

    pub(super) fn is_optimal(&self) -> bool {
        let state = self.state();
        state.safest.as_ref().is_some_and(|safest| meets(safest.worst.upper_bound(), state.lower_bound))
    }

    pub(super) fn keep(&self, found: Guarded) -> Guarded {
        let State { plans, safest, .. } = &mut *self.state();
        // The last word goes to the plan itself, so that it does not matter which thread comes first.
        let safety = |known: &Guarded| {
            (known.worst.ties.pin_delay, known.worst.upper_bound(), -known.worst.value, known.worst.ties)
        };
        if safest.as_ref().is_none_or(|safest| (safety(&found), &found.plan) < (safety(safest), &safest.plan)) {
            *safest = Some(found.clone());
        }
        let lead = |known: &Guarded| (known.worst.ties.pin_delay, known.worst.value);
        (self.listener)(&found, plans.first().is_none_or(|best| lead(&found) < lead(best)));
        plans.retain(|known| known.plan != found.plan);
        let rank = |known: &Guarded| (lead(known), known.worst.upper_bound());
        let place = plans.partition_point(|known| (rank(known), &known.plan) < (rank(&found), &found.plan));
        plans.insert(place, found.clone());
        plans.truncate(KEPT);
        found
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
