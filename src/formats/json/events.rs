//! Reads the events by which an MES says what has happened in a shop.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};
use uuid::Uuid;

use super::instance::{self, ANY_MOMENT, DURATION, InstanceFile, MOMENT, read_any_moment, read_duration, read_moment};
use super::reader::{Field, Form, Kind, Node, Span, quoted};
use super::rows;
use super::values::{id_in, keep_links, listed, listed_mut};
use crate::formats::limits::LIMITS;
use crate::model::Clock;

pub const KIND: Kind = Kind::AnyList(&Kind::Object(&FORM), LIMITS.events);

const AMOUNT: Span = Span::closed(0.0, LIMITS.quantity);
const IDS: Kind = Kind::List(&Kind::Id, LIMITS.machines);

const FORM: Form = Form {
    name: "ShopEvent",
    about: "Something that has happened. Each `type` takes only its own fields.",
    fields: &[
        Field::required("id", Kind::Id, "Of the sender's choice. Sending it again changes nothing."),
        Field::required("type", Kind::Choice(names), "What has happened."),
        Field::required("at", ANY_MOMENT, "When."),
        Field::optional(
            "job",
            Kind::Either(&[Kind::Id, Kind::Object(&instance::JOB)]),
            "Its id, or for `job_added` the whole job.",
        ),
        rows::OPERATION,
        Field::optional("machine", Kind::Id, "Where. Bookings need it only where there is a choice."),
        rows::RESOURCES,
        Field::optional("started_at", ANY_MOMENT, "For `finished`."),
        Field::optional("remaining", DURATION, "For `progress`: the working time that is left."),
        Field::optional("pieces_done", Kind::Number(AMOUNT), "For `progress`, in place of `remaining`."),
        Field::optional("until", ANY_MOMENT, "For `machine_down`."),
        Field::optional("repair", DURATION, "For `machine_down`, in place of `until`."),
        Field::optional("due", MOMENT, "For `job_changed`, like the next four. Null removes it."),
        Field::optional("weight", Kind::Number(AMOUNT), "The cost of a unit of its delay."),
        Field::optional("release", MOMENT, "Its earliest start."),
        Field::optional("quantity", Kind::Number(AMOUNT), "Such as after scrap."),
        Field::optional("operations", instance::OPERATIONS, "Its whole route, such as with rework."),
        Field::optional("machines", IDS, "For `hours_changed`: machines or groups. Default, without `resources`: all."),
        Field { about: "For `hours_changed`: windows that are open outside the shifts.", ..instance::EXTRA },
        Field { about: "For `hours_changed`: windows that are closed.", ..instance::UNAVAILABLE },
        Field::optional("at_time", ANY_MOMENT, "For `pinned`: its start."),
        Field::optional("event", Kind::Id, "For `retracted`: the id of the event that was a mistake."),
        Field::META,
    ],
    echoed: &[],
};

/// Events of one time count in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum EventType {
    Retracted,
    JobAdded,
    JobChanged,
    HoursChanged,
    Finished,
    Interrupted,
    MachineDown,
    MachineUp,
    Pinned,
    Unpinned,
    SetupStarted,
    Started,
    Progress,
    JobCancelled,
    Tick,
}

const BOOKING: &[&str] = &["job", "operation", "machine", "resources"];

/// Each type with its name and its own fields, in the order of [`EventType`].
const TYPES: [(EventType, &str, &[&str]); 15] = [
    (EventType::Retracted, "retracted", &["event"]),
    (EventType::JobAdded, "job_added", &["job"]),
    (EventType::JobChanged, "job_changed", &["job", "due", "weight", "release", "quantity", "operations"]),
    (EventType::HoursChanged, "hours_changed", &["machines", "resources", "extra", "unavailable"]),
    (EventType::Finished, "finished", &["job", "operation", "machine", "resources", "started_at"]),
    (EventType::Interrupted, "interrupted", &["job", "operation", "machine"]),
    (EventType::MachineDown, "machine_down", &["machine", "until", "repair"]),
    (EventType::MachineUp, "machine_up", &["machine"]),
    (EventType::Pinned, "pinned", &["job", "operation", "machine", "at_time"]),
    (EventType::Unpinned, "unpinned", &["job", "operation"]),
    (EventType::SetupStarted, "setup_started", BOOKING),
    (EventType::Started, "started", BOOKING),
    (EventType::Progress, "progress", &["job", "operation", "machine", "remaining", "pieces_done"]),
    (EventType::JobCancelled, "job_cancelled", &["job"]),
    (EventType::Tick, "tick", &[]),
];

/// The fields of a job that `job_changed` may set.
const CHANGEABLE: [&str; 5] = ["due", "weight", "release", "quantity", "operations"];

pub fn names() -> Vec<&'static str> {
    TYPES.iter().map(|own| own.1).collect()
}

impl EventType {
    pub fn name(self) -> &'static str {
        TYPES[self as usize].1
    }

    pub(super) fn read(node: Node) -> Option<Self> {
        node.choice("type", &names()).map(|index| TYPES[index].0)
    }
}

/// A valid event. This is also its stored form.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ShopEvent {
    pub id: String,
    pub kind: EventType,
    /// In the shop's time, like `time` and the windows in `fields`.
    pub at: f64,
    pub job: Option<String>,
    pub operation: Option<String>,
    pub machine: Option<String>,
    /// Its `started_at`, `until` or `at_time`.
    pub time: Option<f64>,
    /// Its other fields. For `job_added` they are those of the job.
    pub fields: Map<String, Value>,
    /// A what-if's events count after the real ones of their time.
    #[serde(skip)]
    pub is_supposed: bool,
}

/// An event as it came in.
pub struct SentEvent {
    pub event: ShopEvent,
    pub sent: Value,
    pub fingerprint: Uuid,
}

/// What a shop's events are checked against.
pub struct EventContext<'a> {
    /// Its instance without jobs. It lists its machines.
    pub plant: &'a Value,
    pub clock: Option<Clock>,
    /// For a what-if: the time of the events that give none. They then need no id either.
    pub now: Option<f64>,
}

impl ShopEvent {
    pub fn new(id: impl Into<String>, kind: EventType, at: f64) -> Self {
        Self {
            id: id.into(),
            kind,
            at,
            job: None,
            operation: None,
            machine: None,
            time: None,
            fields: Map::new(),
            is_supposed: false,
        }
    }

    /// The same event for a shop whose time 0 is earlier by `lead`. Orders and hours do not outlast such a change.
    pub fn shifted(self, lead: f64) -> Self {
        Self { at: self.at + lead, time: self.time.map(|time| time + lead), ..self }
    }

    /// The id of the event that a retraction takes back.
    pub fn target(&self) -> Option<&str> {
        self.fields.get("event").filter(|_| self.kind == EventType::Retracted)?.as_str()
    }

    /// The other jobs that the job of a `job_added` or a `job_changed` waits for.
    pub fn jobs_named(&self) -> Vec<String> {
        let of_steps =
            listed(self.fields.get("operations")).flat_map(|step| listed(step.get("after"))).map(|entry| &entry["job"]);
        listed(self.fields.get("after")).chain(of_steps).filter_map(id_in).collect()
    }
}

struct EventReader<'a> {
    context: &'a EventContext<'a>,
    machines: HashSet<String>,
    groups: HashSet<String>,
    resources: HashSet<String>,
}

pub fn read(list: Node, context: &EventContext, most: usize) -> Vec<SentEvent> {
    let members = |key| listed(context.plant.get(key));
    let reader = EventReader {
        context,
        machines: members("machines").filter_map(id_in).collect(),
        groups: members("machines").filter_map(|machine| id_in(&machine["group"])).collect(),
        resources: members("resources").filter_map(id_in).collect(),
    };
    let read = |(place, node): (usize, Node)| {
        let event = node.faultless(|| reader.read(node, place))?;
        Some((place, SentEvent { event, sent: node.value.clone(), fingerprint: instance::fingerprint(node.value) }))
    };
    let events: Vec<_> = list.optional_items("event", most).enumerate().filter_map(read).collect();
    check_jobs(list, &events, context.plant);
    events.into_iter().map(|event| event.1).collect()
}

impl EventReader<'_> {
    fn read(&self, node: Node, place: usize) -> Option<ShopEvent> {
        node.object(&FORM)?;
        let kind = node.require("type", "say what has happened, such as \"finished\"").and_then(EventType::read);
        let is_what_if = |key| self.context.now.filter(|_| node.get(key).is_none());
        let id = is_what_if("id").map(|_| format!("what-if {:02}", place + 1));
        let id = id.or_else(|| node.require("id", "give each event one of its own")?.id());
        let at = is_what_if("at").or_else(|| self.moment(node.require("at", "give the time at which it happened")?));
        let mut event = ShopEvent::new(id.unwrap_or_default(), kind?, at.unwrap_or_default());
        event.is_supposed = self.context.now.is_some();
        let own = TYPES[event.kind as usize].2;
        for field in FORM.fields[3..].iter().filter(|field| field.name != "meta") {
            match node.get(field.name) {
                Some(value) if own.contains(&field.name) => self.read_field(node, value, field.name, &mut event),
                Some(value) => value.fault(
                    "unused_field",
                    format_args!("the type {} has no `{}`; remove it", quoted(event.kind.name()), field.name),
                ),
                None if own.contains(&field.name) && field.name == "due" && node.value.get("due").is_some() => {
                    _ = event.fields.insert("due".into(), Value::Null)
                }
                None => {}
            }
        }
        self.check_complete(node, &event, own);
        Some(event)
    }

    fn moment(&self, node: Node) -> Option<f64> {
        read_any_moment(node, self.context.clock)
    }

    fn read_field(&self, owner: Node, node: Node, key: &str, event: &mut ShopEvent) {
        let mut value = node.value.clone();
        match key {
            "job" if event.kind == EventType::JobAdded => {
                event.job = node.object(&instance::JOB).and_then(|()| node.require("id", "name the new job")?.id());
                return event.fields = value.as_object().cloned().unwrap_or_default();
            }
            "job" => return event.job = node.id(),
            "operation" => return event.operation = node.id(),
            "machine" => return event.machine = self.name(node, "machine", &self.machines),
            "started_at" | "until" | "at_time" => return event.time = self.moment(node),
            "event" => value = node.id().into(),
            "remaining" | "repair" => {
                _ = read_duration(owner, key, Some(listed(self.context.plant.get("scenarios")).count().max(1)))
            }
            "pieces_done" | "weight" | "quantity" => _ = node.number(AMOUNT),
            "due" | "release" => _ = read_moment(node, self.context.clock),
            "machines" => {
                let known = self.machines.union(&self.groups).cloned().collect();
                value = node
                    .optional_items("machine", LIMITS.machines)
                    .map(|name| self.name(name, "machine", &known))
                    .collect();
            }
            "resources" if event.kind == EventType::HoursChanged => {
                value = node
                    .optional_items("resource", LIMITS.resources)
                    .map(|name| self.name(name, "resource", &self.resources))
                    .collect();
            }
            "resources" => _ = rows::read_resources(owner),
            "extra" | "unavailable" => {
                value = node.optional_items("window", LIMITS.operations).map(|window| self.window(window)).collect()
            }
            _ => {}
        }
        event.fields.insert(key.into(), value);
    }

    fn name(&self, node: Node, noun: &str, known: &HashSet<String>) -> Option<String> {
        let id = node.id()?;
        known.contains(&id).then(|| id.clone()).or_else(|| {
            let mut known: Vec<_> = known.iter().collect();
            known.sort_unstable();
            node.refuse_name(
                &format!("unknown_{noun}"),
                format_args!("the shop has no {noun} {}", quoted(&id)),
                &id,
                &known,
            )
        })
    }

    fn window(&self, node: Node) -> Option<Value> {
        let [start, end] = instance::read_window(node, self.context.clock)?;
        Some(json!({"start": start, "end": end}))
    }

    fn check_complete(&self, node: Node, event: &ShopEvent, own: &[&str]) {
        let [machines, resources] = ["machines", "resources"].map(|key| node.value[key].as_array().map(Vec::len));
        if event.kind == EventType::HoursChanged
            && machines.or(resources).is_some()
            && machines.max(resources) == Some(0)
        {
            node.fault("empty_list", "it names no machine or resource; add one, or leave the lists out to mean all");
        }
        let needed =
            if own.contains(&"job") { Some("job") } else { own.first().copied().filter(|&key| key != "machines") };
        needed.into_iter().for_each(|key| _ = node.require(key, "say which one it is about"));
        let one_of: &[&str] = match event.kind {
            EventType::Progress => &["remaining", "pieces_done"],
            EventType::HoursChanged => &["extra", "unavailable"],
            EventType::JobChanged => &CHANGEABLE,
            _ => &[],
        };
        if !one_of.is_empty() && !one_of.iter().any(|&key| event.fields.contains_key(key)) {
            node.field(one_of[0])
                .fault("missing_field", format_args!("it says nothing; give one of `{}`", one_of.join("`, `")));
        }
        node.has_both("remaining", "pieces_done");
        node.has_both("until", "repair");
        match (event.kind, event.time) {
            (EventType::Finished, Some(start)) if start > event.at => {
                node.field("started_at").fault("end_before_start", "it is after `at`; correct the times")
            }
            (EventType::MachineDown, Some(end)) if end < event.at => {
                node.field("until").fault("end_before_start", "it is before `at`; correct the times")
            }
            _ => {}
        }
    }
}

/// New jobs and routes are read as those of an instance with the shop's machines and parts.
fn check_jobs(list: Node, events: &[(usize, SentEvent)], plant: &Value) {
    let has_route = |event: &ShopEvent| event.kind == EventType::JobAdded || event.fields.contains_key("operations");
    let events: Vec<_> = events.iter().filter(|(_, sent)| has_route(&sent.event)).collect();
    let job = |(place, SentEvent { event, .. }): &&(usize, SentEvent)| {
        let mut job = Value::Object(event.fields.clone());
        job["id"] = event.job.clone().into();
        keep_links(&mut job, |_| false);
        // Two events may be about one job.
        let id = format!(
            "{} ({})",
            event.job.as_deref().unwrap_or_default().chars().take(100).collect::<String>(),
            place + 1
        );
        let steps = listed_mut(job.get_mut("operations"));
        let entries = steps.filter_map(|step| step.get_mut("after")?.as_array_mut()).flatten();
        entries.filter_map(|entry| entry.get_mut("job")).for_each(|own| *own = id.clone().into());
        job["id"] = id.into();
        job
    };
    if events.is_empty() {
        return;
    }
    let mut instance = plant.clone();
    instance["jobs"] = events.iter().map(job).collect();
    for fault in InstanceFile::read_within(&instance, list.limits).err().into_iter().flat_map(|faults| faults.0) {
        let (index, rest) = fault
            .pointer
            .strip_prefix("/jobs/")
            .map_or(("", ""), |rest| rest.split_at(rest.find('/').unwrap_or(rest.len())));
        match index.parse().ok().and_then(|index: usize| events.get(index)) {
            Some((place, sent)) if sent.event.kind == EventType::JobAdded => {
                list.item(*place).field("job").fault_below(rest, &fault.code, fault.detail)
            }
            Some((place, _)) => list.item(*place).fault_below(rest, &fault.code, fault.detail),
            None => list.fault(&fault.code, fault.detail),
        }
    }
}
