//! The exact scenario model as a mixed-integer program, started from `auto`'s plan.

mod choices;
mod costs;
mod measure;
#[cfg(test)]
mod tests;

use self::choices::Choices;
use self::costs::Costs;
use super::algorithm::{Algorithm, Method, Parameters};
use super::auto::AUTO;
use super::control::Control;
use super::linear::Program;
use super::search::Search;
use super::theorems::ONLY_LOADS_MATTER;
use crate::bugs;
use crate::model::Feature::{Calendars, ChargeForChange, Earliness, Holds, LateJobs, SetupTime, Setups};
use crate::model::{Features, Instance, Model, Objective, Risk};

/// Far more than HiGHS can close. It keeps the building of a hopeless model from taking the budget.
const MOST_CONSTRAINTS: usize = 50_000;
const SEARCH_SHARE: f64 = 0.15;
const MOST_SEARCH_ITERATIONS: u64 = 500_000;
/// What HiGHS' bound may be off by, in the program's units.
const TOLERANCE: f64 = 1e-6;

pub const MIP: Algorithm = Algorithm {
    name: "mip",
    summary: "The exact model of all scenarios, solved by HiGHS from the plan that a short search finds.",
    fits: "small shops of any kind, with `expected`, `worst_case`, `max_regret`, `cvar` or `miss_probability`",
    parameters: &[],
    builds_on_auto: true,
    handles: Features::CHAIN_SHOPS.without(&[Holds, ChargeForChange, Setups, Calendars, LateJobs, SetupTime]),
    check,
    method: Method::OnScenarios(|search, _, control| run(search, control)),
};

fn check(instance: &Instance, model: &Model) -> Option<String> {
    use Risk::{Cvar, Expected, MaxRegret, MissProbability, WorstCase};
    if !matches!(model.risk, Expected | WorstCase | MaxRegret | Cvar { .. } | MissProbability { .. }) {
        return Some("its `risk.measure` is not linear".into());
    }
    let sampled = model.sampling.filter(|_| !model.guards_intervals(instance));
    let scenarios = sampled.map_or(instance.scenarios.len(), |sampling| sampling.scenarios);
    let constraints = constraints_per_scenario(instance, model.objective).saturating_mul(scenarios);
    (constraints > MOST_CONSTRAINTS)
        .then(|| format!("its model would have about {constraints} constraints, over the limit of {MOST_CONSTRAINTS}"))
}

fn constraints_per_scenario(instance: &Instance, objective: Objective) -> usize {
    let mut queues = vec![0_usize; instance.machines.len()];
    instance.operations.iter().flat_map(|operation| &operation.options).for_each(|option| queues[option.machine] += 1);
    let features = Features::of(instance, objective);
    if features.within(ONLY_LOADS_MATTER) {
        // Its few constraints are dense, so each counts as several.
        return queues.iter().map(|queue| queue.div_ceil(3)).sum();
    }
    let pairs: usize = queues.iter().map(|queue| queue * queue).sum();
    if features.has(Earliness) { 3 * pairs } else { pairs }
}

fn run(search: &Search, control: &mut Control) {
    control.capped_part(SEARCH_SHARE, MOST_SEARCH_ITERATIONS, |control| AUTO.run(search, &Parameters::new(), control));
    prove(search, control);
}

/// First the value, and then the expected cost among the plans of that value.
fn prove(search: &Search, control: &mut Control) {
    if !search.is_optimal() {
        solve(search, false, control);
    }
    if search.is_optimal() && !search.is_settled() && search.problem.scenarios.count() > 1 {
        control.part(0.5, |control| solve(search, true, control));
    }
}

fn solve(search: &Search, settles_ties: bool, control: &mut Control) -> Option<()> {
    control.has_budget().then_some(())?;
    let (problem, mut program) = (search.problem, Program::new());
    let choices = Choices::new(problem, &mut program)?;
    let costs = Costs::new(problem, &choices, &mut program)?;
    let value = measure::minimise(search, &costs, settles_ties, &mut program)?;
    program.suggest(choices.values_for(problem.instance, &search.best().plan));
    let answer = program.solve(control);
    if let Some(point) = answer.point {
        search.offer(choices.plan_at(problem.instance, &point, |operation| costs.middle_of(operation, &point)));
    }
    let bound = value.in_true_units(answer.bound.filter(|bound| bound.is_finite() && !settles_ties)?);
    let (best, slack) = (search.best_score().value, TOLERANCE * value.unit);
    if bound > best + slack {
        bugs::report(format_args!("the program's bound {bound} is above the value {best} of a plan, and is ignored"));
        return None;
    }
    search.raise_bound(if bound >= best - slack { best } else { bound - slack });
    Some(())
}
