//! Objectives and risk measures in a planner's words.

use crate::figures::{amount, bound, count, percent};
use crate::formats::{InstanceSummary, JobDocument, ModelDocument, ObjectiveName, ResultSummary};
use crate::model::{Execution, Objective};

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

/// What the search has minimised. It reads well after "the".
pub fn value_name(model: &ModelDocument, threshold: Option<f64>) -> String {
    let (cost, limit) = (cost_name(model.objective()), threshold.map_or("the threshold".into(), amount));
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

pub fn aim(result: &ResultSummary) -> String {
    let aim = match result.job_id {
        Some(_) => format!("least {}", value_name(&result.model, result.solution.threshold)),
        None => "a plan of your own".into(),
    };
    if result.solution.execution == Execution::Dispatch { format!("{aim}, by dispatching") } else { aim }
}

/// It reads well after "with".
pub fn execution(execution: Execution) -> &'static str {
    match execution {
        Execution::FixedOrder => "a fixed order",
        Execution::Dispatch => "dispatching",
    }
}

/// What the floor has to do, unless it is to keep a fixed order as usual, and how the other execution has done.
pub fn how_to_run(result: &ResultSummary) -> String {
    let own = result.solution.execution;
    let rule = (own == Execution::Dispatch).then(|| {
        "Each free machine takes the work that the policy ranks first, so the schedule shows only one way the work may go.".to_owned()
    });
    let others = result.solution.executions.iter().flatten().filter(|other| other.execution != own).map(|other| {
        let theirs = value(&result.model, other.validation.as_ref().map_or(other.value, |fresh| fresh.value));
        format!(
            "With {}, the {} would be {theirs}.",
            execution(other.execution),
            value_name(&result.model, result.solution.threshold)
        )
    });
    rule.into_iter().chain(others).collect::<Vec<_>>().join(" ")
}

pub fn value(model: &ModelDocument, value: f64) -> String {
    if model.measure() == "miss_probability" { percent(value) } else { amount(value) }
}

pub fn lower_bound(model: &ModelDocument, least: f64) -> String {
    match model.measure() {
        "miss_probability" => format!("{}%", bound(100.0 * least, f64::floor)),
        _ => bound(least, f64::floor),
    }
}

pub fn size(size: InstanceSummary) -> String {
    let counts = [(size.jobs, "job"), (size.operations, "operation"), (size.machines, "machine")];
    counts.map(|(number, noun)| count(number, noun)).join(", ")
}
