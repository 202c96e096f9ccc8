//! Looks among the plans of the best value and expected cost for the one that a planner would prefer.
//!
//! Each tie-break is a search of its own, for a sum in which all that ranks higher weighs far more. Its finds are
//! offered to the main search, which takes only those that really are better.

use std::time::Duration;

use super::searches::local_search;
use crate::algorithms::anneal::Origin;
use crate::algorithms::control::Control;
use crate::algorithms::problem::{Candidate, Problem};
use crate::algorithms::search::Search;
use crate::model::{Criterion, Instance, Objective, Ties};

/// The share of the budget that is kept back for ties, and the most that they get where the search ends sooner.
const RESERVED_SHARE: f64 = 0.015;
const LARGEST_SHARE: f64 = 0.1;
const LONGEST_TIME: Duration = Duration::from_secs(1);
/// The most iterations of one thread for each operation, which ends a small shop's tie-breaks in milliseconds.
const ITERATIONS_PER_OPERATION: u64 = 200;
/// How much a tie-break weighs beside what ranks higher. Much less would be lost in the lanes' rounding.
const WEIGHT: f64 = 0.005;
/// About how long it takes to set up a search, for each duration in each scenario.
const SETUP_TIME_PER_DURATION: Duration = Duration::from_nanos(150);

/// In the order of [`Ties`].
#[derive(Clone, Copy)]
enum TieBreak {
    Moved,
    Term(Objective, fn(&Ties) -> f64),
}

const TIE_BREAKS: [TieBreak; 4] = [
    TieBreak::Moved,
    TieBreak::Term(Objective::WEIGHTED_TARDINESS, |ties| ties.weighted_tardiness),
    TieBreak::Term(Objective::MAKESPAN, |ties| ties.makespan),
    TieBreak::Term(Objective { setup_time: 1.0, ..Objective::ZERO }, |ties| ties.setup_time),
];

impl TieBreak {
    /// Whether two plans of one cost can differ in it.
    fn applies_to(self, Problem { instance, objective, .. }: &Problem) -> bool {
        match self {
            Self::Moved => instance.previous.is_some(),
            Self::Term(term, _) => {
                term != *objective
                    && (!term.needs_due_dates() || instance.has_due_dates())
                    && (term.setup_time == 0.0 || instance.has_setups())
            }
        }
    }

    fn amount(self, ties: &Ties) -> f64 {
        match self {
            Self::Moved => ties.moved,
            Self::Term(_, amount) => amount(ties),
        }
    }

    /// Adds it to a goal, so that its largest cost in one `time_unit` is `cost`.
    fn add_to(self, (instance, objective): (&mut Instance, &mut Objective), cost: f64, time_unit: f64) {
        match self {
            Self::Moved => instance.previous.iter_mut().for_each(|previous| previous.change_weight += cost),
            Self::Term(term, _) => {
                let own_cost = term.largest_rate(instance, time_unit) * time_unit;
                *objective = objective.plus(term, if own_cost > 0.0 { cost / own_cost } else { 0.0 });
            }
        }
    }
}

/// Runs `minimise`, and then breaks the ties of the plan that it leaves in `search`.
pub fn minimise_with_ties(search: &Search, control: &mut Control, minimise: impl FnOnce(&mut Control)) {
    let problem = search.problem;
    let tie_breaks: Vec<_> = TIE_BREAKS.into_iter().filter(|tie_break| tie_break.applies_to(problem)).collect();
    if tie_breaks.is_empty() || problem.instance.operations.is_empty() {
        return minimise(control);
    }
    control.part(1.0 - RESERVED_SHARE, minimise);
    let share = (LARGEST_SHARE / (1.0 - control.progress())).min(1.0);
    control.timed_part(share, LONGEST_TIME, |control| break_ties(search, &tie_breaks, control));
}

fn break_ties(search: &Search, tie_breaks: &[TieBreak], control: &mut Control) {
    let problem = search.problem;
    let durations = problem.instance.durations.len() * problem.scenarios.count();
    let has_time = |control: &Control| {
        control.time_left().is_none_or(|left| left > SETUP_TIME_PER_DURATION.mul_f64(durations as f64))
    };
    let iterations = ITERATIONS_PER_OPERATION * (problem.instance.operations.len() * control.threads()) as u64;
    for (rank, tie_break) in tie_breaks.iter().enumerate() {
        if !control.has_budget() || !has_time(control) {
            return;
        }
        if tie_break.amount(&search.best_score().ties) > 0.0 {
            let share = 1.0 / (tie_breaks.len() - rank) as f64;
            control.capped_part(share, iterations, |control| lower_last(search, &tie_breaks[..=rank], control));
        }
    }
}

/// Lowers the last of `tie_breaks`, and holds the cost and the others.
fn lower_last(search: &Search, tie_breaks: &[TieBreak], control: &mut Control) {
    let main = search.problem;
    let (mut instance, mut objective, time_unit) = (main.instance.clone(), main.objective, main.kernel().time_unit);
    let rate = objective.largest_rate(&instance, time_unit);
    let cost = if rate > 0.0 { rate * time_unit } else { time_unit };
    for (rank, tie_break) in tie_breaks.iter().enumerate() {
        let weight = if rank + 1 == tie_breaks.len() { WEIGHT } else { 1.0 };
        tie_break.add_to((&mut instance, &mut objective), weight * cost, time_unit);
    }
    let problem = Problem::new(&instance, main.scenarios.clone(), objective);
    let pass_on = |found: &Candidate| _ = search.offer(found.plan.clone());
    let (own, start) = (Search::new(&problem, Criterion::Expected, &pass_on), search.best().plan);
    let improve = local_search(&problem).improve;
    control.on_threads(|_, control| search.offer(improve(&own, &start, Origin::Polished, control)));
}
