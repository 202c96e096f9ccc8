//! Reads an instance: the shop, its machines, its scenarios and its jobs.

mod breakdowns;
mod calendars;
mod checks;
mod dates;
mod distribution;
mod duration;
mod identity;
mod ids;
mod jobs;
mod machines;
mod scenarios;
mod setups;
mod shifts;
mod state;
mod steps;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;
use uuid::Uuid;

pub use self::dates::{read_moment, require_moment};
pub use self::identity::fingerprint;
use self::jobs::JobReader;
use self::machines::{MachineReader, Machines};
use self::setups::Families;
use self::steps::StepReader;
use super::reader::{Field, Form, Kind, Node, read_document};
use crate::formats::fault::Faults;
use crate::formats::limits::{LIMITS, Limits};
use crate::model::{Instance, Shop};

const SHOP_NAMES: [&str; 3] = ["job_shop", "flow_shop", "parallel"];
const SHOPS: [Shop; 3] = [Shop::Job, Shop::Flow, Shop::Parallel];

pub const FORM: Form = Form {
    name: "Instance",
    about: "A shop and the work to schedule in it.",
    fields: &[
        Field::optional("name", Kind::Text, "For people; it changes no result."),
        Field::optional(
            "shop",
            Kind::Choice(|| SHOP_NAMES.to_vec()),
            "`job_shop`: each job follows its own route. `flow_shop`: one route, and one job order for all machines. \
             `parallel`: each job is one operation, on any machine. \
             Default: `parallel` if the jobs have a plain `duration`, otherwise `job_shop`.",
        ),
        Field::optional(
            "machines",
            machines::KIND,
            "A list, or a count: 3 stands for M1, M2 and M3. A job shop may leave it out, and then has the machines \
             that its operations name.",
        ),
        Field::optional(
            "scenarios",
            Kind::List(&Kind::Object(&scenarios::FORM), LIMITS.scenarios),
            "One entry for each position in a list of durations. Default: all are equally likely.",
        ),
        Field::required("jobs", Kind::List(&Kind::Object(&jobs::JOB), LIMITS.operations), "The work."),
        Field::optional("start", Kind::Text, "The RFC 3339 moment that is time 0. With it, times may be timestamps."),
        Field::optional(
            "time_unit",
            Kind::Choice(|| dates::UNITS.to_vec()),
            "The unit of all times. `start` needs it.",
        ),
        Field::optional("state", Kind::Object(&state::FORM), "For a replan: the present time, and the work under way."),
        Field::META,
    ],
    echoed: &[],
};

/// A valid instance, with the document that it was read from.
#[derive(Clone, Debug)]
pub struct InstanceFile {
    pub instance: Instance,
    pub name: Option<String>,
    /// The JSON as it was sent, `meta` included. It is kept as text, because a tree of values is up to 25 times as large.
    pub document: String,
    id: Uuid,
    /// One entry for each scenario that the document lists, with its id if it has one.
    scenario_ids: Vec<Option<String>>,
    time_unit: Option<String>,
}

/// The size of an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct InstanceSummary {
    pub jobs: usize,
    pub machines: usize,
    /// Skipped steps count too.
    pub operations: usize,
    pub scenarios: usize,
}

impl InstanceFile {
    pub fn read(value: &Value) -> Result<Self, Faults> {
        Self::read_within(value, &LIMITS)
    }

    pub fn read_within(value: &Value, limits: &Limits) -> Result<Self, Faults> {
        read_document(value, limits, read)
    }

    /// The same for the same content, however it is spelt.
    pub fn id(&self) -> Uuid {
        self.id
    }

    pub fn scenario_name(&self, index: usize) -> String {
        self.scenario_ids.get(index).cloned().flatten().unwrap_or_else(|| format!("S{}", index + 1))
    }

    pub fn time_unit(&self) -> Option<&str> {
        self.time_unit.as_deref()
    }

    pub fn summary(&self) -> InstanceSummary {
        let instance = &self.instance;
        InstanceSummary {
            jobs: instance.jobs.len(),
            machines: instance.machines.len(),
            operations: instance.step_count(),
            scenarios: instance.scenarios.len(),
        }
    }
}

pub fn read(node: Node) -> Option<InstanceFile> {
    let (name, instance) = node.faultless(|| {
        node.object(&FORM)?;
        let name = node.get("name").and_then(|name| name.text());
        Some((name, read_shop_floor(node)?))
    })?;
    node.faultless(|| checks::of_the_whole(node, &instance))?;
    let instance = match node.get("state") {
        Some(state) => state::read(state, &instance)?,
        None => instance,
    };
    Some(InstanceFile {
        instance,
        name,
        document: serde_json::to_string(node.value).expect("a JSON value can be written"),
        id: identity::of(node.value, &FORM),
        scenario_ids: node.field("scenarios").items().map(|scenario| id_as_spelt(&scenario.value["id"])).collect(),
        time_unit: node.value["time_unit"].as_str().map(String::from),
    })
}

fn id_as_spelt(id: &Value) -> Option<String> {
    match id {
        Value::Null => None,
        Value::String(id) => Some(id.clone()),
        number => Some(number.to_string()),
    }
}

/// Whether any job has a due date. It can be asked of a faulty instance too.
pub fn has_due_dates(document: &Value) -> bool {
    document["jobs"].as_array().is_some_and(|jobs| jobs.iter().any(|job| !job["due"].is_null()))
}

fn read_shop_floor(node: Node) -> Option<Instance> {
    let shop = node.get("shop").and_then(read_shop).unwrap_or_else(|| jobs::likely_shop(node.field("jobs")));
    let odds = scenarios::read(node, jobs::usual_list_length(node));
    let (clock, mut families) = (dates::read_clock(node), Families::default());
    let (machines, listed) =
        Machines::read(node, MachineReader::new(odds.as_ref().map(Vec::len), clock, &mut families));
    if shop == Shop::Parallel && jobs::may_use_any_machine(node.field("jobs")) {
        node.require("machines", "a parallel shop needs their number, or a list of ids");
    }
    let jobs = node.require("jobs", "add a list of the jobs to schedule")?;
    jobs.list("job", LIMITS.operations)?;
    let scenarios = odds.as_ref().map_or(1, Vec::len);
    if let Some(excess) = node.limits.excess(shop, jobs::operation_count(jobs), machines.count(), scenarios) {
        return jobs.refuse("too_large", excess);
    }

    let mut instance = Instance { clock, ..Instance::new(shop, listed, odds.as_deref().unwrap_or(&[1.0])) };
    let mut reader =
        JobReader { steps: StepReader { shop, machines, scenarios: odds.map(|odds| odds.len()) }, families, clock };
    reader.read_all(jobs, &mut instance);
    instance.machines.extend(reader.steps.machines.into_unlisted());
    Some(instance)
}

fn read_shop(node: Node) -> Option<Shop> {
    node.choice("shop", &SHOP_NAMES).map(|index| SHOPS[index])
}
