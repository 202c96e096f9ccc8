//! Reads an instance: the shop, its machines and resources, its scenarios and its jobs.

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
mod options;
mod order;
mod parts;
mod resources;
mod scenarios;
mod setups;
mod shared_variation;
mod shifts;
mod state;
mod steps;
mod survey;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;
use uuid::Uuid;

use self::calendars::CalendarReader;
pub use self::calendars::{EXTRA, UNAVAILABLE, read_window};
pub use self::checks::fits_its_shop;
pub use self::dates::{ANY_MOMENT, MOMENT, clock_of, read_any_moment, read_from_start, read_moment, seconds_per_unit};
pub use self::distribution::TIME;
pub use self::duration::{KIND as DURATION, read as read_duration};
pub use self::identity::fingerprint;
pub use self::jobs::JOB;
use self::jobs::JobReader;
use self::machines::{MachineReader, Machines};
use self::order::Route;
pub use self::parts::OPERATIONS;
use self::parts::Parts;
use self::resources::Resources;
use self::setups::Families;
pub use self::state::FORM as STATE;
use self::steps::StepReader;
pub use self::survey::has_due_dates;
use super::reader::{Field, Form, Kind, Node, read_document};
use crate::formats::fault::Faults;
use crate::formats::limits::{LIMITS, Limits};
use crate::model::{Instance, Objective, Shop};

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
        Field::optional("resources", resources::KIND, "Operators, tools and moulds, which operations name in `needs`."),
        Field::optional("parts", parts::KIND, "Routes that jobs name by their `part`."),
        Field::optional(
            "scenarios",
            Kind::List(&Kind::Object(&scenarios::FORM), LIMITS.scenarios),
            "One entry for each position in a list of durations. Default: all are equally likely.",
        ),
        Field::optional(
            "shared_variation",
            Kind::Object(&shared_variation::FORM),
            "How durations rise and fall together.",
        ),
        Field::required("jobs", Kind::List(&Kind::Object(&jobs::JOB), LIMITS.operations), "The work."),
        Field::optional("start", Kind::Text, "The RFC 3339 moment that is time 0. With it, times may be timestamps."),
        Field::optional(
            "time_unit",
            Kind::Choice(|| dates::UNITS.to_vec()),
            "The unit of all times. `start` needs it.",
        ),
        Field::optional(
            "time_zone",
            Kind::Text,
            "The IANA name of the zone in which people see times. Default: that of the shifts, if they agree.",
        ),
        Field { about: "For all machines and resources that have none of their own.", ..calendars::SHIFTS },
        Field {
            about: "Windows in which all machines and resources are closed, such as holidays.",
            ..calendars::UNAVAILABLE
        },
        Field {
            about: "Windows in which all machines and resources are open outside their shifts.",
            ..calendars::EXTRA
        },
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
    /// The JSON as it was sent, `meta` included. It is kept as text, because a tree of values is up to 25 times as
    /// large.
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
    read_with_state(node, node.get("state"))
}

/// `state` is the instance's own, but faults in it may be noted at another place.
pub fn read_with_state(node: Node, state: Option<Node>) -> Option<InstanceFile> {
    let (name, instance) = read_content(node, state)?;
    Some(InstanceFile {
        instance,
        name,
        document: serde_json::to_string(node.value).expect("a JSON value can be written"),
        id: identity::of(node.value, &FORM),
        scenario_ids: node.field("scenarios").items().map(|scenario| id_as_spelt(&scenario.value["id"])).collect(),
        time_unit: node.value["time_unit"].as_str().map(String::from),
    })
}

/// For an instance that is not stored, and so needs neither its text nor its id.
pub fn read_instance(value: &Value) -> Result<Instance, Faults> {
    read_document(value, &LIMITS, |node| Some(read_content(node, node.get("state"))?.1))
}

/// It also gives the instance's name.
fn read_content(node: Node, state: Option<Node>) -> Option<(Option<String>, Instance)> {
    let (name, (instance, mut families)) = node.faultless(|| {
        node.object(&FORM)?;
        let name = node.get("name").and_then(|name| name.text());
        let variation = node.get("shared_variation").and_then(shared_variation::read).unwrap_or_default();
        let (instance, families) = read_shop_floor(node)?;
        Some((
            name,
            (
                Instance { shared_variation: variation, seconds_per_unit: seconds_per_unit(node.value), ..instance },
                families,
            ),
        ))
    })?;
    node.faultless(|| checks::of_the_whole(node, &instance))?;
    let mut instance = match state {
        Some(state) => state::read(state, instance, &mut families)?,
        None => instance,
    };
    node.faultless(|| {
        checks::fits_its_shop(node.field("shop"), &instance, Objective::MAKESPAN)?;
        options::keep_possible(node.field("jobs"), &mut instance)?;
        shared_variation::tell_machines_apart(node.field("shared_variation"), &mut instance)
    })?;
    families.warn_of_lost_changeovers(node, &instance);
    (instance.families, instance.warnings) = (families.names(), node.take_warnings());
    Some((name, instance))
}

fn id_as_spelt(id: &Value) -> Option<String> {
    match id {
        Value::Null => None,
        Value::String(id) => Some(id.clone()),
        number => Some(number.to_string()),
    }
}

fn read_shop_floor(node: Node) -> Option<(Instance, Families)> {
    let (mut instance, families, routes) = node.faultless(|| read_plant_and_jobs(node))?;
    order::connect(node, &routes, &mut instance)?;
    Some((instance, families))
}

fn read_plant_and_jobs(node: Node) -> Option<(Instance, Families, Vec<Route>)> {
    let shop = node.get("shop").and_then(read_shop).unwrap_or_else(|| survey::likely_shop(node.field("jobs")));
    let odds = scenarios::read(node, survey::usual_list_length(node));
    let (clock, mut families, scenarios) = (dates::read_clock(node), Families::default(), odds.as_ref().map(Vec::len));
    let mut calendars = CalendarReader::new(node, clock);
    let (machines, listed) = Machines::read(node, MachineReader::new(scenarios, &mut calendars, &mut families));
    if shop == Shop::Parallel && survey::may_use_any_machine(node) {
        node.require("machines", "a parallel shop needs their number, or a list of ids");
    }
    let jobs = node.require("jobs", "add a list of the jobs to schedule")?;
    jobs.list("job", LIMITS.operations)?;
    let operations = survey::operation_count(node);
    let in_parts = node.field("parts").items().map(|part| part.field("operations").items().len()).sum();
    if let Some(excess) = node.limits.excess(shop, operations.max(in_parts), machines.count(), scenarios.unwrap_or(1)) {
        return jobs.refuse("too_large", excess);
    }

    let mut instance = Instance { clock, ..Instance::new(shop, listed, odds.as_deref().unwrap_or(&[1.0])) };
    let resources = Resources::read(node.field("resources"), &mut calendars, &mut instance);
    let mut steps = StepReader { machines, resources, families, scenarios };
    let parts = Parts::read(node.field("parts"), &mut steps, &mut instance);
    let routes = JobReader::new(&mut steps, &parts).read_all(jobs, &mut instance)?;
    instance.machines.extend(steps.machines.into_unlisted(calendars.usual.clone()));
    instance.time_zone = calendars.finish(node);
    Some((instance, steps.families, routes))
}

fn read_shop(node: Node) -> Option<Shop> {
    node.choice("shop", &SHOP_NAMES).map(|index| SHOPS[index])
}
