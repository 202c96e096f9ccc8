//! Reads the requests that create a shop, send it events, plan for it and release a plan.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};
use utoipa::ToSchema;
use uuid::Uuid;

use super::events::{self, EventContext, EventType, SentEvent};
use super::instance::{InstanceFile, MOMENT, TIME, read_moment};
use super::reader::{Field, Form, Kind, Node, Span, read_document};
use super::request::{INSTANCE, INSTANCE_ID, Linked, MODEL, SolveRequest};
use super::{callback, model, solver};
use crate::formats::fault::Faults;
use crate::formats::limits::{LIMITS, Limits};
use crate::model::Shop;

const CLOCKS: [&str; 2] = ["wall", "events"];
/// From a little over half a second to a year.
const MINUTES: Span = Span::closed(0.01, 525_600.0);

const SOLVER: Field = Field::optional("solver", Kind::Object(&solver::FORM), "Default: `auto`, for 10 seconds.");
const CHANGE_WEIGHT: Field =
    Field::optional("change_weight", Kind::Number(TIME), "What each moved operation adds to the cost.");
const FROZEN_FOR: Field =
    Field::optional("frozen_for", Kind::Number(TIME), "What the released plan starts within this time stays.");
const FROZEN_UNTIL: Field = Field::optional("frozen_until", MOMENT, "The same, up to a moment.");

pub const SHOP: Form = Form {
    name: "ShopRequest",
    about: "A plant that is to follow the floor.",
    fields: &[
        Field::optional("name", Kind::Text, "Default: that of the instance."),
        INSTANCE,
        INSTANCE_ID,
        MODEL,
        SOLVER,
        Field::optional("replan", Kind::Object(&REPLAN), "How it replans."),
        Field::optional(
            "clock",
            Kind::Choice(|| CLOCKS.to_vec()),
            "`wall`, the default: the real time. `events`: that of the latest event.",
        ),
        Field::optional(
            "learn",
            Kind::Flag,
            "Whether plans and forecasts learn their durations from the shop's own bookings. Default: false.",
        ),
        Field {
            about: "Gets a signed POST when a plan is released, or a promise passes its due date.",
            ..callback::FIELD
        },
    ],
    echoed: &[],
};

const REPLAN: Form = Form {
    name: "ShopReplan",
    about: "How a shop's new plans treat the released one, and when they start by themselves.",
    fields: &[
        CHANGE_WEIGHT,
        FROZEN_FOR,
        FROZEN_UNTIL,
        Field::optional("auto", Kind::Object(&AUTO), "Default: only on request."),
    ],
    echoed: &[],
};

const AUTO: Form = Form {
    name: "AutomaticReplan",
    about: "When a shop replans by itself.",
    fields: &[
        Field::optional("every_minutes", Kind::Number(MINUTES), "Of real time."),
        Field::optional(
            "on_events",
            Kind::AnyList(&Kind::Choice(events::names), 100),
            "A burst of them leads to one replan.",
        ),
        Field::optional("release", Kind::Flag, "Whether such a plan is released. Default: true."),
    ],
    echoed: &[],
};

pub const EVENTS: Form = Form {
    name: "ShopEvents",
    about: "They are stored all or none.",
    fields: &[Field::required("events", events::KIND, "In any order.")],
    echoed: &[],
};

pub const PLAN: Form = Form {
    name: "ShopPlanRequest",
    about: "Asks for a plan from where the shop stands. The fields of `model`, `solver` and `replan` override the shop's.",
    fields: &[
        Field::optional("model", Kind::Object(&model::FORM), "Default: the shop's."),
        Field { about: "Default: the shop's.", ..SOLVER },
        Field::optional("replan", Kind::Object(&PLAN_REPLAN), "Default: the shop's."),
        Field::optional(
            "events",
            events::KIND,
            "For a what-if: they apply to this job only, and need no `id` or `at`.",
        ),
        Field::optional("release", Kind::Flag, "Whether the plan is released when it succeeds. Default: false."),
        Field::optional("learn", Kind::Flag, "Default: the shop's."),
        Field::optional("label", Kind::Text, "Default: the shop's name."),
        Field::optional("priority", Kind::Signed, "As for any job."),
        callback::FIELD,
        Field::META,
    ],
    echoed: &[],
};

const PLAN_REPLAN: Form = Form {
    name: "ShopPlanReplan",
    about: "How the new plan treats the released one.",
    fields: &[CHANGE_WEIGHT, FROZEN_FOR, FROZEN_UNTIL],
    echoed: &[],
};

pub const RELEASE: Form = Form {
    name: "ShopRelease",
    about: "Makes a result the plan that the floor follows.",
    fields: &[Field::required("result_id", Kind::Uuid, "A result of one of the shop's jobs.")],
    echoed: &[],
};

/// What a shop was created with.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct ShopSettings {
    pub name: Option<String>,
    /// These three are as they were sent.
    pub model: Option<Value>,
    pub solver: Option<Value>,
    pub replan: Option<Value>,
    pub clock: ShopClock,
    pub learn: bool,
    pub callback_url: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum ShopClock {
    Wall,
    Events,
}

pub struct Automatic {
    pub every_minutes: Option<f64>,
    pub on_events: Vec<EventType>,
    pub releases: bool,
}

#[derive(Default)]
pub struct PlanRequest {
    /// The fields of a job's request that it gives.
    pub fields: Map<String, Value>,
    /// `None` unless it is a what-if.
    pub events: Option<Vec<SentEvent>>,
    pub releases: bool,
    pub learns: Option<bool>,
}

/// Copies these fields.
fn some_of(owner: &Value, keys: &[&str]) -> Map<String, Value> {
    keys.iter()
        .filter_map(|&key| Some((key.into(), owner.get(key).filter(|value| !value.is_null())?.clone())))
        .collect()
}

fn read_automatic(node: Node) -> Automatic {
    node.get("auto").map(|auto| auto.object(&AUTO));
    let auto = node.field("auto");
    Automatic {
        every_minutes: auto.get("every_minutes").and_then(|minutes| minutes.number(MINUTES)),
        on_events: auto.field("on_events").optional_items("type", 100).filter_map(EventType::read).collect(),
        releases: auto.get("release").and_then(|flag| flag.flag()).unwrap_or(true),
    }
}

fn check_replan(node: Node, form: &Form) {
    node.object(form);
    ["change_weight", "frozen_for"].into_iter().for_each(|key| _ = node.get(key).map(|time| time.number(TIME)));
    node.has_both("frozen_until", "frozen_for");
}

/// A shop's plans always start from its released one.
fn refuse_start(request: Node) {
    let solver = request.field("solver");
    solver.get("start_from").inspect(|start| {
        start.fault("conflicting_fields", "a shop starts from its released plan; remove `start_from`")
    });
}

impl ShopSettings {
    /// It also gives the instance. The model and the solver must suit that.
    pub fn read(request: &Value, linked: &Linked) -> Result<(Self, InstanceFile), Faults> {
        let (name, clock, learn) = read_document(request, &LIMITS, |node| {
            node.object(&SHOP)?;
            refuse_start(node);
            if let Some(replan) = node.get("replan") {
                check_replan(replan, &REPLAN);
                read_automatic(replan);
            }
            let clock = node.get("clock").and_then(|clock| clock.choice("clock", &CLOCKS));
            Some((
                node.get("name").and_then(|name| name.text()),
                clock,
                node.get("learn").and_then(|flag| flag.flag()).unwrap_or(false),
            ))
        })?;
        let as_job = some_of(request, &["instance", "instance_id", "model", "solver", "callback_url"]);
        let SolveRequest { instance, callback_url, .. } = SolveRequest::read(&as_job.into(), linked)?;
        read_document(request, &LIMITS, |node| {
            let replan = node.field("replan");
            for zone in ["frozen_for", "frozen_until"]
                .map(|key| replan.get(key))
                .into_iter()
                .flatten()
                .filter(|_| instance.instance.shop == Shop::Flow)
            {
                zone.fault(
                    "wrong_shop",
                    "a flow shop cannot honour a frozen zone; remove it, or set `shop` to \"job_shop\"",
                );
            }
            replan.get("frozen_until").map_or(Some(0.0), |until| read_moment(until, instance.instance.clock))
        })?;
        let [model, solver, replan] =
            ["model", "solver", "replan"].map(|key| request.get(key).filter(|own| !own.is_null()).cloned());
        let clock =
            if clock == Some(1) || instance.instance.clock.is_none() { ShopClock::Events } else { ShopClock::Wall };
        let (name, callback_url) = (name.or(instance.name.clone()), callback_url.map(String::from));
        Ok((Self { name, model, solver, replan, clock, learn, callback_url }, instance))
    }

    pub fn automatic(&self) -> Automatic {
        let replan = self.replan.clone().unwrap_or_default();
        read_document(&replan, &LIMITS, |node| Some(read_automatic(node))).expect("a shop's settings were valid")
    }

    /// A job's request, but for its instance. `released` is the plan that it replaces.
    pub fn request(&self, overrides: &Map<String, Value>, released: Option<Uuid>) -> Value {
        let mut request = json!({"model": self.model, "solver": self.solver, "label": self.name});
        request["replan"] =
            some_of(self.replan.as_ref().unwrap_or(&Value::Null), &["change_weight", "frozen_for", "frozen_until"])
                .into();
        // A field that says the same in another way takes the place of the shop's.
        const RIVALS: [(&str, &str); 2] = [("frozen_for", "frozen_until"), ("time_limit_seconds", "iterations")];
        for (key, value) in overrides {
            match (request[key].as_object_mut(), value.as_object()) {
                (Some(own), Some(given)) => {
                    for (one, other) in
                        RIVALS.into_iter().filter(|(one, other)| given.contains_key(*one) || given.contains_key(*other))
                    {
                        own.retain(|key, _| key != one && key != other);
                    }
                    own.extend(given.clone());
                }
                _ => request[key] = value.clone(),
            }
        }
        match released {
            Some(id) => request["replan"]["previous_result"] = json!(id),
            None => request["replan"] = Value::Null,
        }
        request
    }
}

pub fn read_events(request: &Value, context: &EventContext, limits: &Limits) -> Result<Vec<SentEvent>, Faults> {
    read_document(request, limits, |node| {
        node.object(&EVENTS)?;
        Some(events::read(node.require("events", "list what has happened")?, context, limits.events))
    })
}

impl PlanRequest {
    pub fn read(request: &Value, context: &EventContext, limits: &Limits) -> Result<Self, Faults> {
        read_document(request, limits, |node| {
            node.object(&PLAN)?;
            refuse_start(node);
            node.get("replan").inspect(|replan| check_replan(*replan, &PLAN_REPLAN));
            let [releases, learns] = ["release", "learn"].map(|key| node.get(key).and_then(|flag| flag.flag()));
            let events = node
                .get("events")
                .map(|list| events::read(list, context, limits.events))
                .filter(|events| !events.is_empty());
            let fields = some_of(request, &["model", "solver", "replan", "label", "priority", "callback_url", "meta"]);
            Some(Self { fields, events, releases: releases.unwrap_or(false), learns })
        })
    }
}

pub fn read_release(request: &Value) -> Result<Uuid, Faults> {
    read_document(request, &LIMITS, |node| {
        node.object(&RELEASE)?;
        node.require("result_id", "name the result to release")?.uuid()
    })
}
