//! Lets a search over scenarios guard intervals: each worst case that it overlooked joins its scenarios.
//!
//! The scenarios all lie in the intervals, so a bound for them is a bound for the intervals.

use super::pool::{Guarded, Minimax};
use crate::algorithms::control::Control;
use crate::algorithms::problem::{Candidate, Problem};
use crate::algorithms::search::{Listener, Search, meets};
use crate::algorithms::theorems::LONGEST_DURATIONS_ARE_WORST;
use crate::model::Criterion;
use crate::simulate::Scenarios;

/// Rounds start short, since the first scenarios are soon known to be too few.
const FIRST_ITERATIONS_PER_OPERATION: f64 = 20.0;
const GROWTH_AFTER_A_FIND: f64 = 1.2;
const GROWTH_WITHOUT: f64 = 3.0;
/// The share of the budget after which the best plan's worst case is first made exact. How long that takes is unknown,
/// and a guarantee is worth more than a slightly better plan. It is done again halfway through whatever is left.
const FIRST_PROOF: f64 = 0.4;
/// Beyond this many finds, the one that the latest plan minds least makes way.
const MOST_FINDS: usize = 30;

pub fn generate_scenarios(minimax: &Minimax, minimise: impl Fn(&Search, &mut Control), control: &mut Control) {
    let intervals = minimax.intervals;
    let round = |scenarios: &[Vec<f64>], listener: Listener, control: &mut Control| {
        let table = Scenarios::equally_likely(scenarios.len(), scenarios.concat());
        let problem = Problem::new(intervals.instance, table, intervals.objective);
        let search = Search::new(&problem, Criterion::WorstCase, listener);
        if let Some(best) = minimax.best() {
            search.offer(best.plan);
        }
        minimise(&search, control);
        minimax.raise_bound(search.lower_bound());
        (search.best(), search.best_score().value)
    };
    let mut scenarios: Vec<_> = intervals.longest.iter().map(<[f64]>::to_vec).collect();
    if intervals.features.within(LONGEST_DURATIONS_ARE_WORST) {
        let keep = |found: &Candidate| {
            drop(minimax.keep(Guarded { plan: found.plan.clone(), worst: intervals.bracket(&found.plan) }))
        };
        round(&scenarios, &keep, control);
        return;
    }
    scenarios.extend(intervals.shortest.iter().map(<[f64]>::to_vec));
    let corners = scenarios.len();
    let mut iterations = FIRST_ITERATIONS_PER_OPERATION * intervals.instance.operations.len() as f64;
    let mut next_proof = FIRST_PROOF;
    loop {
        let until_proof = ((next_proof - control.progress()) / (1.0 - control.progress())).clamp(0.0, 1.0);
        let (best, value) =
            control.capped_part(until_proof, iterations as u64, |control| round(&scenarios, &|_| (), control));
        let mut found = minimax.offer(best.plan, control);
        if meets(found.worst.value, minimax.lower_bound()) {
            found = minimax.settle(found, control);
        }
        if control.spend(1) && control.progress() > next_proof - 0.02 {
            minimax.conclude(control);
            next_proof = (1.0 + control.progress()) / 2.0;
        }
        if minimax.is_optimal() || !control.has_budget() || next_proof > 0.97 {
            return;
        }
        if meets(found.worst.value, value) {
            iterations *= GROWTH_WITHOUT;
            continue;
        }
        if scenarios.len() == corners + MOST_FINDS {
            let mildest = (corners..scenarios.len()).min_by(|&a, &b| best.costs[a].total_cmp(&best.costs[b]));
            scenarios.remove(mildest.unwrap_or(corners));
        }
        scenarios.push(found.worst.durations);
        iterations *= GROWTH_AFTER_A_FIND;
    }
}
