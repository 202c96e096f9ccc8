//! Searches on one set of durations: the means, or a single scenario.

use super::findings::Findings;
use crate::algorithms::{AUTO, Algorithm, Candidate, Control, Listener, Parameters, Problem, Search};
use crate::model::{Criterion, Plan};

/// Finds each scenario's own optimum, and with `keeps_bounds` notes what that search has proven.
pub fn search_each_scenario(findings: &mut Findings, keeps_bounds: bool, control: &mut Control) {
    let problem = findings.problem;
    let optima = control.for_each((0..problem.scenarios.count()).collect(), |scenario, control| {
        control.has_budget().then(|| {
            let alone = problem.with_durations(problem.scenarios.durations(scenario));
            let start = findings.best_in(scenario).map(|start| start.plan.clone());
            let (best, lower_bound) = least_cost(&AUTO, &alone, start, &|_| (), control);
            (scenario, best.costs[0], lower_bound)
        })
    });
    for (scenario, cost, lower_bound) in optima.into_iter().flatten() {
        findings.add_scenario(scenario, cost, if keeps_bounds { lower_bound } else { 0.0 });
    }
}

/// The best plan that `algorithm` finds for known durations, and a cost that none undercuts.
pub fn least_cost(
    algorithm: &Algorithm,
    problem: &Problem,
    start: Option<Plan>,
    listener: Listener,
    control: &mut Control,
) -> (Candidate, f64) {
    let search = Search::new(problem, Criterion::Expected, listener);
    if let Some(plan) = start {
        search.offer(plan);
    }
    algorithm.run(&search, &Parameters::new(), control);
    (search.best(), search.lower_bound())
}
