//! Reads whole requests: to find a plan, or to judge one.

use std::time::Duration;

use serde_json::Value;
use url::Url;
use uuid::Uuid;

use super::instance::{self, InstanceFile};
use super::reader::{Field, Form, Kind, Node, as_uuid, read_document};
use super::{callback, model, policy, replan, schedule, solver};
use crate::formats::fault::Faults;
use crate::formats::hosts::CallbackHosts;
use crate::formats::limits::{LIMITS, Limits};
use crate::model::{Execution, ExecutionChoice, Instance, Model, Objective, Plan, Risk, Spacing};
use crate::solve::{FRONTIER_ROWS, ScheduleRow, Settings, most_points, time_to_dispatch};

/// A caller waits for an evaluation, so its references get less time than a job's.
const EVALUATION_TIME_LIMIT: Duration = Duration::from_secs(2);
/// Unless it sets a limit, its samples get as long as a job's, so that both give the same figures.
const EVALUATION_SAMPLES_TIME: Duration = Duration::from_secs(10);
/// A shorter time limit asks for a first policy, and is not refused for taking up to this long.
const TOLERATED_DISPATCH_TIME: Duration = Duration::from_secs(2);

pub const INSTANCE: Field = Field::optional("instance", Kind::Object(&instance::FORM), "Give this or `instance_id`.");
pub const INSTANCE_ID: Field =
    Field::optional("instance_id", Kind::Uuid, "A stored instance. Give this or `instance`.");
const STATE: Field = Field::optional(
    "state",
    Kind::Object(&instance::STATE),
    "It takes the place of the instance's own, so that a stored one can be replanned.",
);
pub const MODEL: Field = Field::optional("model", Kind::Object(&model::FORM), "Default: the expected makespan.");

pub const SOLVE: Form = Form {
    name: "SolveRequest",
    about: "Asks for the best plan for an instance.",
    fields: &[
        INSTANCE,
        INSTANCE_ID,
        STATE,
        MODEL,
        Field::optional("solver", Kind::Object(&solver::FORM), "Default: `auto`, for 10 seconds, on all cores."),
        Field::optional("replan", Kind::Object(&replan::FORM), "The plan that this one replaces."),
        Field::optional("label", Kind::Text, "Your own name for the job. Jobs can be listed by it."),
        Field::optional("priority", Kind::Signed, "Queued jobs with a higher one start first. Default: 0."),
        callback::FIELD,
        Field::META,
    ],
    echoed: &[],
};

pub const EVALUATION: Form = Form {
    name: "EvaluationRequest",
    about: "Asks how good the caller's own plan is.",
    fields: &[
        INSTANCE,
        INSTANCE_ID,
        STATE,
        MODEL,
        Field::optional(
            "schedule",
            schedule::KIND,
            "Give this or `policy`: one row for each operation. Skipped steps need none.",
        ),
        Field::optional(
            "policy",
            Kind::Object(&policy::FORM),
            "Give this or `schedule`: the floor then dispatches by it.",
        ),
        Field::optional(
            "solver",
            Kind::Object(&solver::FORM),
            "The budget for the references, if the measure has any.",
        ),
    ],
    echoed: &[],
};

/// The ids that a request refers to, so that the caller can fetch them first. Malformed ones are `None`.
#[derive(Clone, Copy, Debug)]
pub struct Links {
    pub instance_id: Option<Uuid>,
    /// The result that `solver.start_from` or `replan.previous_result` names.
    pub start_from: Option<Uuid>,
}

/// What the caller found for a request's [`Links`].
#[derive(Clone, Debug, Default)]
pub struct Linked {
    pub instance: Option<Value>,
    /// What was left out or assumed when the instance was read from its files.
    pub warnings: Vec<String>,
    pub start_from: Option<Vec<ScheduleRow>>,
    /// Where a `callback_url` may point. `None` where there is no service to call it.
    pub callback_hosts: Option<CallbackHosts>,
    /// A server's own, for a new request. They also bound a time limit that the request leaves open.
    pub limits: Option<Limits>,
}

#[derive(Clone, Debug)]
pub struct SolveRequest {
    pub instance: InstanceFile,
    pub model: Model,
    pub settings: Settings,
    pub label: Option<String>,
    pub priority: i32,
    pub meta: Option<Value>,
    pub callback_url: Option<Url>,
    /// The request's `replan`, in a form that refers to nothing stored.
    pub replan: Option<Value>,
}

#[derive(Clone, Debug)]
pub struct EvaluationRequest {
    pub instance: InstanceFile,
    pub model: Model,
    pub plan: Plan,
    pub settings: Settings,
}

impl Links {
    pub fn of(request: &Value) -> Self {
        Self {
            instance_id: as_uuid(&request["instance_id"]),
            start_from: as_uuid(&request["solver"]["start_from"]).or(as_uuid(&request["replan"]["previous_result"])),
        }
    }
}

impl SolveRequest {
    pub fn read(request: &Value, linked: &Linked) -> Result<Self, Faults> {
        read_document(request, linked.limits.as_ref().unwrap_or(&LIMITS), |node| {
            node.object(&SOLVE)?;
            let mut instance = read_instance(node, linked);
            let replan = node.get("replan").and_then(|replan| read_replan(node, replan, instance.as_mut(), linked));
            let (model, settings) = read_problem(node, instance.as_ref(), linked, Settings::default());
            let label = node.get("label").and_then(|label| label.text());
            let priority = node.get("priority").and_then(|priority| priority.signed()).unwrap_or(0);
            let meta = node.get("meta").map(|meta| meta.value.clone());
            let callback_url =
                node.get("callback_url").and_then(|url| callback::read(url, linked.callback_hosts.as_ref()));
            Some(Self {
                instance: instance?,
                model: model?,
                settings: settings?,
                label,
                priority,
                meta,
                callback_url,
                replan,
            })
        })
    }
}

impl EvaluationRequest {
    pub fn read(request: &Value, linked: &Linked) -> Result<Self, Faults> {
        read_document(request, linked.limits.as_ref().unwrap_or(&LIMITS), |node| {
            node.object(&EVALUATION)?;
            let has_limit = node.field("solver").get("time_limit_seconds").is_some();
            let time_for_samples = if has_limit { Duration::ZERO } else { EVALUATION_SAMPLES_TIME };
            let defaults =
                Settings { time_limit: Some(EVALUATION_TIME_LIMIT), time_for_samples, ..Settings::default() };
            let instance = read_instance(node, linked);
            let (model, settings) = read_problem(node, instance.as_ref(), linked, defaults);
            if let Some(Model { risk: Risk::ThresholdFrontier { .. }, .. }) = model {
                let detail = "`threshold_frontier` finds a plan for each threshold, so it cannot judge one; \
                              use `threshold_penalty` with a `threshold`";
                node.field("model").field("risk").field("measure").fault("unfit_measure", detail);
            }
            let shop = instance.as_ref().map(|file| &file.instance);
            let plan = read_plan(node, shop, model.as_ref());
            let model = with_execution_of(node, plan.as_ref()?, shop?, model?)?;
            Some(Self { instance: instance?, model, plan: plan?, settings: settings? })
        })
    }
}

fn read_plan(request: Node, instance: Option<&Instance>, model: Option<&Model>) -> Option<Plan> {
    if request.has_both("schedule", "policy") {
        return None;
    }
    let remedy = "add the rows of your plan, each with `job`, `operation` and `machine`";
    let (rows, plan) = match request.get("policy") {
        Some(policy) => (policy, policy::read(policy, instance)?),
        None => request.require("schedule", remedy).and_then(|rows| Some((rows, schedule::read(rows, instance)?)))?,
    };
    let mut ranks = plan.policy.iter().flat_map(|policy| &policy.ranks);
    let holds_back = !plan.not_before.is_empty() || ranks.any(|rank| rank.not_before > 0.0);
    if holds_back && model.is_some_and(|model| model.objective == Objective::EARLINESS_TARDINESS) {
        let detail = "`earliness_tardiness` holds no work back; remove `not_before` from the rows, or use the \
                      objective {\"earliness\": 1, \"weighted_tardiness\": 1}";
        rows.fault("unused_field", detail);
    }
    Some(plan)
}

/// The plan decides the execution, and a model that names the other is refused.
fn with_execution_of(request: Node, plan: &Plan, instance: &Instance, model: Model) -> Option<Model> {
    let conflict = |detail| request.field("model").field("execution").refuse("conflicting_fields", detail);
    let execution = match (plan.execution(), model.execution) {
        (Execution::FixedOrder, Some(ExecutionChoice::Dispatch)) => {
            return conflict(
                "a `schedule` is a fixed order; send the `policy` in its place, or set `execution` to \"fixed_order\"",
            );
        }
        (Execution::Dispatch, Some(ExecutionChoice::FixedOrder)) => {
            return conflict("a `policy` keeps no fixed order; send a `schedule` in its place, or remove `execution`");
        }
        (Execution::FixedOrder, named) => named.map(|_| ExecutionChoice::FixedOrder),
        (Execution::Dispatch, _) => Some(ExecutionChoice::Dispatch),
    };
    let model = Model { execution, ..model };
    model::check_execution(request.field("policy"), instance, &model);
    Some(model)
}

/// Thresholds that the caller lists are never cut off, so too many are refused.
fn check_thresholds(request: Node, instance: &Instance, model: &Model, settings: &Settings) {
    let Spacing::Listed(thresholds) = &model.spacing else { return };
    let by_rows = most_points(instance, model.sampling.map_or(instance.scenarios.len(), |sampling| sampling.scenarios));
    let (count, most) = (thresholds.len(), by_rows.min(settings.frontier_points));
    let cause = if most == by_rows {
        format!("results have at most {FRONTIER_ROWS} rows together")
    } else {
        "of `frontier_points`".into()
    };
    if count > most {
        let detail = format_args!("{count} thresholds are over the limit of {most}, because {cause}; list fewer");
        request.field("model").field("risk").field("thresholds").fault("too_large", detail);
    }
}

/// Listed scenarios are never cut, as samples are.
fn check_time_to_dispatch(request: Node, instance: &Instance, model: &Model, settings: &Settings) {
    let limit = settings
        .time_limit
        .filter(|_| model.sampling.is_none() && model.executions(instance).contains(&Execution::Dispatch));
    let Some(allowed) = limit.map(|limit| limit.max(settings.time_for_samples).max(TOLERATED_DISPATCH_TIME)) else {
        return;
    };
    let needed = time_to_dispatch(instance);
    if needed > allowed {
        let detail = format_args!(
            "playing one policy in all {} scenarios takes about {:.0} s, which is over the time limit; raise \
             `time_limit_seconds`, list fewer scenarios, or use \"fixed_order\"",
            instance.scenarios.len(),
            needed.as_secs_f64().ceil()
        );
        request.field("model").field("execution").fault("too_large", detail);
    }
}

/// The parts that both kinds of request have. Each is read even if another is faulty.
fn read_problem(
    node: Node,
    instance: Option<&InstanceFile>,
    linked: &Linked,
    defaults: Settings,
) -> (Option<Model>, Option<Settings>) {
    let document = node.get("instance").map(|inline| inline.value).or(linked.instance.as_ref());
    // In a replan, the jobs that had due dates may all be complete.
    let is_replan = instance.is_some_and(|file| file.instance.now.is_some());
    let lacks_due_dates = !is_replan && document.is_some_and(|document| !instance::has_due_dates(document));
    let shop = instance.map(|file| &file.instance);
    let model = model::read(node.field("model"), shop, lacks_due_dates);
    let misfit = shop
        .zip(model.as_ref())
        .is_some_and(|(shop, model)| instance::fits_its_shop(node, shop, model.objective).is_none());
    let shop = shop.filter(|_| !misfit);
    let context = solver::Context { instance: shop, model: model.as_ref(), start_from: linked.start_from.as_deref() };
    let settings = solver::read(node.field("solver"), defaults, context);
    if let Some(((shop, model), settings)) = shop.zip(model.as_ref()).zip(settings.as_ref()) {
        check_thresholds(node, shop, model, settings);
        check_time_to_dispatch(node, shop, model, settings);
    }
    (model, if linked.limits.is_some() { settings.map(|open| solver::bound(open, node.limits)) } else { settings })
}

/// Gives the instance its previous plan.
fn read_replan(request: Node, replan: Node, file: Option<&mut InstanceFile>, linked: &Linked) -> Option<Value> {
    if let Some(start) = request.field("solver").get("start_from") {
        return start.refuse("conflicting_fields", "a `replan` starts from its previous plan; remove `start_from`");
    }
    replan::read(replan, file.map(|file| &mut file.instance), linked.start_from.as_deref())
}

fn read_instance(request: Node, linked: &Linked) -> Option<InstanceFile> {
    let mut file = read_inline_or_stored(request, linked)?;
    file.instance.warnings.splice(..0, linked.warnings.iter().cloned());
    Some(file)
}

fn read_inline_or_stored(request: Node, linked: &Linked) -> Option<InstanceFile> {
    let inline_too = request.has_both("instance", "instance_id");
    let Some(mut link) = request.get("instance_id").filter(|_| !inline_too) else {
        let remedy = "put the shop and its `jobs` there, or give the `instance_id` of a stored one";
        return read_with_state(request.require("instance", remedy)?, request);
    };
    let id = link.uuid()?;
    let Some(stored) = &linked.instance else {
        let detail = format_args!("no stored instance has the id {id}; store it first, or send it as `instance`");
        return link.refuse("unknown_instance", detail);
    };
    link.value = stored;
    read_with_state(link, request)
}

fn read_with_state(instance: Node, request: Node) -> Option<InstanceFile> {
    let Some(state) = request.get("state").filter(|_| instance.value.is_object()) else {
        return instance::read(instance);
    };
    let (mut joined, mut node) = (instance.value.clone(), instance);
    joined["state"] = state.value.clone();
    node.value = &joined;
    instance::read_with_state(node, Some(state))
}
