//! The plan that is best on mean durations, and what a result gains over it.

use std::sync::{Mutex, PoisonError};

use super::evidence::{Evidence, Tried};
use crate::algorithms::Problem;
use crate::model::{Costs, Criterion, Plan, Score, Ties, Z_95};

/// The fresh scenarios are left out in this many groups, and Student's t for 95% with one degree of freedom less.
const JACKKNIFE_GROUPS: usize = 20;
const T_95: f64 = 2.093;

/// Keeps the fixed order that costs least on mean durations, of all that any stage finds.
pub struct BestOnMeans<'a> {
    on_means: &'a Problem<'a>,
    best: Mutex<Option<Entry>>,
}

struct Entry {
    score: Score,
    plan: Plan,
    is_from_means: bool,
}

impl<'a> BestOnMeans<'a> {
    pub fn new(on_means: &'a Problem<'a>) -> Self {
        Self { on_means, best: Mutex::new(None) }
    }

    /// Starts from what a search on the means has found.
    pub fn start_from(&self, plan: &Plan) {
        *self.best.lock().unwrap_or_else(PoisonError::into_inner) =
            Some(Entry { is_from_means: true, ..self.entry(plan) });
    }

    /// A tie goes to the search on the means, which is what a planner would have had. Other ties go by the plan, so
    /// that it does not matter which thread comes first.
    pub fn see(&self, plan: &Plan) {
        if plan.policy.is_some() {
            return;
        }
        let (own, mut best) = (self.entry(plan), self.best.lock().unwrap_or_else(PoisonError::into_inner));
        let wins_tie = |best: &Entry| !best.is_from_means && !best.score.beats(own.score) && own.plan < best.plan;
        if best.as_ref().is_none_or(|best| own.score.beats(best.score) || wins_tie(best)) {
            *best = Some(own);
        }
    }

    pub fn plan(&self) -> Option<Plan> {
        self.best.lock().unwrap_or_else(PoisonError::into_inner).as_ref().map(|best| best.plan.clone())
    }

    fn entry(&self, plan: &Plan) -> Entry {
        let found = self.on_means.replay(plan.clone());
        let ties = Ties { pin_delay: found.ties.pin_delay, ..Ties::WORST };
        Entry {
            score: Score { ties, ..self.on_means.score(&Criterion::Expected, &found) },
            plan: found.plan,
            is_from_means: false,
        }
    }
}

/// The half-width of the 95% interval of the difference between two plans' values on the fresh scenarios.
pub fn margin_of_gain(evidence: &Evidence, criterion: &Criterion, plans: [&Tried; 2]) -> f64 {
    let [own, other] = plans.map(|tried| &tried.fresh_costs[..]);
    if *criterion == Criterion::Expected {
        return paired_margin(own, other);
    }
    let count = if let Criterion::MaxRegret { optima } = criterion { optima.len() } else { own.len() };
    let groups = JACKKNIFE_GROUPS.min(count);
    if groups < 2 {
        return paired_margin(own, other);
    }
    let without = |group: usize| {
        let rest = |all: &[f64]| {
            (0..count).filter(|index| index % groups != group).map(|index| all[index]).collect::<Vec<_>>()
        };
        let criterion = match criterion {
            Criterion::MaxRegret { optima } => Criterion::MaxRegret { optima: rest(optima) },
            other => other.clone(),
        };
        let [own, other] =
            [own, other].map(rest).map(|costs| evenly(&costs, |costs| evidence.fresh_value(&criterion, costs)));
        own - other
    };
    let gains: Vec<_> = (0..groups).map(without).collect();
    T_95 * evenly(&gains, |gains| (gains.variance() * (groups - 1) as f64).sqrt())
}

/// The same for the difference between two means.
pub fn paired_margin(own: &[f64], other: &[f64]) -> f64 {
    let differences: Vec<_> = own.iter().zip(other).map(|(own, other)| own - other).collect();
    Z_95 * evenly(&differences, |differences| differences.sample_std_dev()) / (differences.len() as f64).sqrt()
}

fn evenly(values: &[f64], read: impl FnOnce(Costs) -> f64) -> f64 {
    read(Costs { values, probabilities: &vec![1.0 / values.len() as f64; values.len()] })
}
