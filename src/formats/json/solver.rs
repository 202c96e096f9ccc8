//! Reads how to search: the algorithm, its parameters and its budget.

use std::time::Duration;

use super::reader::{Field, Form, Kind, Node, Span, one_of, quoted};
use crate::algorithms::{ALGORITHMS, Algorithm, ParameterKind, Parameters};
use crate::formats::limits::{LIMITS, Limits};
use crate::model::{Instance, Model, Plan, PlanRow};
use crate::solve::{ScheduleRow, Settings};

const ANY_NUMBER: Span = Span::closed(-1e30, 1e30);

pub const FORM: Form = Form {
    name: "Solver",
    about: "How to search, and for how long.",
    fields: &[
        Field::optional("algorithm", Kind::Choice(algorithm_names), "Default: `auto`."),
        Field::optional(
            "time_limit_seconds",
            Kind::Number(Span::positive(LIMITS.time_limit_seconds)),
            "For all stages together. Default: 10 for a job, 2 for an evaluation, and the most that the server \
             allows with `iterations`.",
        ),
        Field::optional(
            "iterations",
            Kind::Whole(1, LIMITS.iterations),
            "A budget of work. Without a time limit, the same request then always gives the same schedule.",
        ),
        Field::optional(
            "frontier_points",
            Kind::Whole(1, LIMITS.frontier_points as u64),
            "A `threshold_frontier` is cut off after this many thresholds. Default: the most that the server allows.",
        ),
        Field::optional("seed", Kind::Whole(0, u64::MAX), "Seeds the search. Default: 0."),
        Field::optional("threads", Kind::Whole(1, LIMITS.threads), "Default: all cores."),
        Field::optional(
            "parameters",
            Kind::Map(&Kind::Either(&[Kind::Number(ANY_NUMBER), Kind::Flag])),
            "The algorithm's own, as `GET /v1/algorithms` lists them.",
        ),
        Field::optional("start_from", Kind::Uuid, "The id of a stored result whose plan the search starts from."),
    ],
    echoed: &[],
};

/// What the settings are held against. A part is `None` where it is faulty itself.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub instance: Option<&'a Instance>,
    pub model: Option<&'a Model>,
    pub start_from: Option<&'a [ScheduleRow]>,
}

pub fn algorithm_names() -> Vec<&'static str> {
    ALGORITHMS.iter().map(|algorithm| algorithm.name).collect()
}

/// `node` is null if the request has no `solver`.
pub fn read(node: Node, defaults: Settings, context: Context) -> Option<Settings> {
    if !node.value.is_null() {
        node.object(&FORM)?;
    }
    let whole = |key, min, max| node.get(key).and_then(|field| field.whole(min, max));
    let algorithm = read_algorithm(node.field("algorithm"), &defaults.algorithm, context);
    let allowed_seconds = Span::positive(node.limits.time_limit_seconds);
    let most_points = node.limits.frontier_points;
    let seconds = node.get("time_limit_seconds").and_then(|seconds| seconds.number(allowed_seconds));
    let iterations = whole("iterations", 1, LIMITS.iterations);
    let parameters = node.get("parameters").zip(algorithm).and_then(|(node, owner)| read_parameters(node, owner));
    Some(Settings {
        time_limit: seconds.map(Duration::from_secs_f64).or(defaults.time_limit.filter(|_| iterations.is_none())),
        iterations,
        time_for_samples: defaults.time_for_samples,
        frontier_points: whole("frontier_points", 1, most_points as u64).map_or(most_points, |points| points as usize),
        seed: whole("seed", 0, u64::MAX).unwrap_or(defaults.seed),
        threads: whole("threads", 1, LIMITS.threads).map(|threads| threads as usize),
        parameters: parameters.unwrap_or_default(),
        start_from: node.get("start_from").and_then(|id| read_start(id, context)),
        algorithm: algorithm?.name.into(),
    })
}

/// Holds the default time, and a search that counts only iterations, to the time that `limits` allow.
pub fn bound(settings: Settings, limits: &Limits) -> Settings {
    let most = Duration::from_secs_f64(limits.time_limit_seconds);
    Settings { time_limit: Some(settings.time_limit.map_or(most, |limit| limit.min(most))), ..settings }
}

fn read_algorithm(node: Node, default: &str, context: Context) -> Option<&'static Algorithm> {
    let algorithm = if node.value.is_null() {
        crate::algorithms::find(default)?
    } else {
        &ALGORITHMS[node.choice("algorithm", &algorithm_names())?]
    };
    if let Some((instance, model)) = context.instance.zip(context.model)
        && let Some(reason) = algorithm.misfit(instance, model)
    {
        let fitting = ALGORITHMS.iter().filter(|other| other.misfit(instance, model).is_none());
        let (name, fitting) = (algorithm.name, one_of(&fitting.map(|other| other.name).collect::<Vec<_>>()));
        node.fault("unfit_algorithm", format_args!("\"{name}\" does not fit this request: {reason}; use {fitting}"));
    }
    Some(algorithm)
}

fn read_parameters(node: Node, algorithm: &Algorithm) -> Option<Parameters> {
    let Some(given) = node.value.as_object() else {
        return node.refuse_value("wrong_type", "an object of the algorithm's parameters");
    };
    let names: Vec<_> = algorithm.parameters.iter().map(|parameter| parameter.name).collect();
    let read_one = |name: &String| {
        let field = node.get(name)?;
        let Some(parameter) = algorithm.parameters.iter().find(|parameter| parameter.name == name) else {
            let cause = format!("the algorithm \"{}\" has no parameter {}", algorithm.name, quoted(name));
            return field.refuse_name("unknown_parameter", cause, name, &names);
        };
        let value = match parameter.kind {
            ParameterKind::Integer { min, max } => field.whole(min, max)? as f64,
            ParameterKind::Number { min, max } => field.number(Span::closed(min, max))?,
            ParameterKind::Flag => f64::from(field.flag()?),
        };
        Some((name.clone(), value))
    };
    Some(given.keys().filter_map(read_one).collect())
}

fn read_start(node: Node, context: Context) -> Option<Plan> {
    let id = node.uuid()?;
    let Some(rows) = context.start_from else {
        return node.refuse("unknown_result", format_args!("no stored result has the id {id}; use one that exists"));
    };
    let holds_back = context.model.is_some_and(|model| model.objective.holds_back);
    let rows =
        rows.iter().map(|row| PlanRow { not_before: row.not_before.filter(|_| holds_back), ..row.as_plan_row() });
    let errors = match Plan::from_rows(context.instance?, rows) {
        Ok(plan) => return Some(plan),
        Err(errors) => errors,
    };
    let cause = errors[0].detail.rsplit_once("; ").map_or(&*errors[0].detail, |(cause, _remedy)| cause);
    let remedy = "start from a result with the same jobs and operations";
    node.refuse("unfit_result", format_args!("result {id} is no plan for this instance: {cause}; {remedy}"))
}
