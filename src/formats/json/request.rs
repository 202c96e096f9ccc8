//! Reads whole requests: to find a plan, or to judge one.

use std::time::Duration;

use serde_json::Value;
use url::Url;
use uuid::Uuid;

use super::instance::{self, InstanceFile};
use super::reader::{Field, Form, Kind, Node, as_uuid, read_document};
use super::{callback, model, replan, schedule, solver};
use crate::formats::fault::Faults;
use crate::formats::hosts::CallbackHosts;
use crate::formats::limits::{LIMITS, Limits};
use crate::model::{Model, Objective, Plan, Risk};
use crate::solve::{ScheduleRow, Settings};

/// A caller waits for an evaluation, so its references get less time than a job's.
const EVALUATION_TIME_LIMIT: Duration = Duration::from_secs(2);

const INSTANCE: Field = Field::optional("instance", Kind::Object(&instance::FORM), "Give this or `instance_id`.");
const INSTANCE_ID: Field = Field::optional("instance_id", Kind::Uuid, "A stored instance. Give this or `instance`.");
const MODEL: Field = Field::optional("model", Kind::Object(&model::FORM), "Default: the expected makespan.");

pub const SOLVE: Form = Form {
    name: "SolveRequest",
    about: "Asks for the best plan for an instance.",
    fields: &[
        INSTANCE,
        INSTANCE_ID,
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
        MODEL,
        Field::required("schedule", schedule::KIND, "One row for each operation. Skipped steps need none."),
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
            let defaults = Settings { time_limit: Some(EVALUATION_TIME_LIMIT), ..Settings::default() };
            let instance = read_instance(node, linked);
            let (model, settings) = read_problem(node, instance.as_ref(), linked, defaults);
            if let Some(Model { risk: Risk::ThresholdFrontier { .. }, .. }) = model {
                let detail = "`threshold_frontier` finds a plan for each threshold, so it cannot judge one; \
                              use `threshold_penalty` with a `threshold`";
                node.field("model").field("risk").field("measure").fault("unfit_measure", detail);
            }
            let rows =
                node.require("schedule", "add the rows of your plan, each with `job`, `operation` and `machine`");
            let plan = schedule::read(rows?, instance.as_ref().map(|file| &file.instance));
            if plan.as_ref().is_some_and(|plan| !plan.not_before.is_empty())
                && model.as_ref().is_some_and(|model| model.objective == Objective::EARLINESS_TARDINESS)
            {
                let detail = "`earliness_tardiness` holds no work back; remove `not_before` from the rows, or use the \
                              objective {\"earliness\": 1, \"weighted_tardiness\": 1}";
                rows?.fault("unused_field", detail);
            }
            Some(Self { instance: instance?, model: model?, plan: plan?, settings: settings? })
        })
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
    let lacks_due_dates = document.is_some_and(|document| !instance::has_due_dates(document));
    let shop = instance.map(|file| &file.instance);
    let model = model::read(node.field("model"), shop, lacks_due_dates);
    let misfit = shop
        .zip(model.as_ref())
        .is_some_and(|(shop, model)| instance::fits_its_shop(node, shop, model.objective).is_none());
    let shop = shop.filter(|_| !misfit);
    let context = solver::Context { instance: shop, model: model.as_ref(), start_from: linked.start_from.as_deref() };
    let settings = solver::read(node.field("solver"), defaults, context);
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
    let inline_too = request.has_both("instance", "instance_id");
    let Some(mut link) = request.get("instance_id").filter(|_| !inline_too) else {
        let remedy = "put the shop and its `jobs` there, or give the `instance_id` of a stored one";
        return instance::read(request.require("instance", remedy)?);
    };
    let id = link.uuid()?;
    let Some(stored) = &linked.instance else {
        let detail = format_args!("no stored instance has the id {id}; store it first, or send it as `instance`");
        return link.refuse("unknown_instance", detail);
    };
    link.value = stored;
    instance::read(link)
}
