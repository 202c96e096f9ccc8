//! Objectives and risk measures in a planner's words.

use crate::figures::{self, CostKind, CostUnit, amount, bound, count, percent};
use crate::formats::{InstanceSummary, JobDocument, ModelDocument, ObjectiveName, ResultSummary};
use crate::model::{Execution, Objective};
use crate::solve::ExecutionValue;

/// A job's label, or else the name of its instance.
pub fn name<'a>(job: Option<&'a JobDocument>, of_instance: Option<&'a str>) -> Option<&'a str> {
    [job.and_then(|job| job.label.as_deref()), of_instance].into_iter().flatten().find(|name| !name.is_empty())
}

pub fn cost_name(objective: Objective) -> &'static str {
    match ObjectiveName::of(objective) {
        ObjectiveName::Makespan => "finish time",
        ObjectiveName::WeightedCompletion => "weighted completion time",
        ObjectiveName::WeightedTardiness => "weighted lateness",
        ObjectiveName::EarlinessTardiness => "cost of being early or late",
        ObjectiveName::WeightedSum => "weighted cost",
    }
}

/// The same for someone who has never heard of weights.
pub fn cost_in_words(objective: Objective) -> &'static str {
    match ObjectiveName::of(objective) {
        ObjectiveName::Makespan => "time at which all work is done",
        ObjectiveName::WeightedCompletion => "time until each order is done, times its importance and summed",
        ObjectiveName::WeightedTardiness => "time by which orders are late, times their importance and summed",
        ObjectiveName::EarlinessTardiness => {
            "time by which orders are early or late, times their importance and summed"
        }
        ObjectiveName::WeightedSum => "sum of the costs",
    }
}

/// What the search has minimised. It reads well after "the".
pub fn value_name(ResultSummary { model, solution, .. }: &ResultSummary, unit: CostUnit) -> String {
    let (cost, limit) =
        (cost_name(model.objective()), solution.threshold.map_or("the threshold".into(), |limit| unit.show(limit)));
    match (model.measure(), model.level()) {
        ("expected", _) => format!("mean {cost}"),
        ("worst_case", _) => format!("worst {cost}"),
        ("max_regret", _) => format!("greatest regret in {cost}"),
        ("mean_variance", _) => format!("blend of mean {cost} and its variance"),
        ("mean_std", _) => format!("blend of mean {cost} and its deviation"),
        ("bad_scenario_set", _) => format!("blend of mean {cost} and the scenarios that reach {limit}"),
        ("miss_probability", _) => format!("risk of a {cost} above {limit}"),
        (_, Some(level)) => format!("mean {cost} in the worst {}% of outcomes", amount(100.0 * (1.0 - level))),
        _ => format!("penalty for a {cost} above {limit}"),
    }
}

pub fn aim(result: &ResultSummary, unit: CostUnit) -> String {
    let aim = match result.job_id {
        Some(_) => format!("the least {}", value_name(result, unit)),
        None => "a plan of your own".into(),
    };
    if result.solution.execution == Execution::Dispatch { format!("{aim}, by dispatching") } else { aim }
}

/// It reads well after "with".
fn execution(execution: Execution) -> &'static str {
    match execution {
        Execution::FixedOrder => "a fixed order",
        Execution::Dispatch => "dispatching",
    }
}

/// What the floor has to do.
pub fn how_to_run(execution: Execution) -> &'static str {
    match execution {
        Execution::FixedOrder => "Each machine keeps to the order of its list.",
        Execution::Dispatch => {
            "Each free machine takes the most urgent work that is there, so the schedule shows only one way the work may go."
        }
    }
}

/// How the other execution has done, if both were searched.
pub fn other_execution(result: &ResultSummary, unit: CostUnit) -> String {
    let others =
        result.solution.executions.iter().flatten().filter(|other| other.execution != result.solution.execution);
    let sentence = |other: &ExecutionValue| {
        let theirs = value(&result.model, unit, other.validation.as_ref().map_or(other.value, |fresh| fresh.value));
        format!("With {}, the {} would be {theirs}.", execution(other.execution), value_name(result, unit))
    };
    others.map(sentence).collect()
}

/// Whether the measure's value is in the unit of a cost, and not a probability or a square.
fn is_cost(model: &ModelDocument) -> bool {
    ["expected", "worst_case", "cvar", "mean_std", "max_regret"].contains(&model.measure())
}

/// A finish time is given as a length here, since a mean may fall on a day on which all is closed.
pub fn value(model: &ModelDocument, unit: CostUnit, value: f64) -> String {
    match model.measure() {
        "miss_probability" => percent(value),
        _ if is_cost(model) => unit.show_gap(value),
        _ => amount(value),
    }
}

/// What follows a value that is given with all its digits.
pub fn own_unit(model: &ModelDocument, unit: CostUnit) -> String {
    if is_cost(model) && unit.kind != CostKind::Plain { figures::own_unit(unit.instance) } else { String::new() }
}

pub fn lower_bound(model: &ModelDocument, least: f64) -> String {
    match model.measure() {
        "miss_probability" => format!("{}%", bound(100.0 * least, f64::floor)),
        _ => bound(least, f64::floor),
    }
}

pub fn size(size: InstanceSummary) -> String {
    let counts = [(size.jobs, "order"), (size.operations, "operation"), (size.machines, "machine")];
    counts.map(|(number, noun)| count(number, noun)).join(", ")
}
