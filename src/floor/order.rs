//! A job as bookings see it: its steps, their machines, and what each waits for.

use std::collections::HashMap;

use serde_json::Value;

use crate::formats::{as_number, id_in, listed};

/// What jobs refer to in a shop's master data.
pub struct Catalogue {
    pub machine_places: HashMap<String, usize>,
    machines: Vec<String>,
    groups: HashMap<String, Vec<String>>,
    parts: HashMap<String, Value>,
    is_parallel: bool,
}

pub struct Order {
    pub id: String,
    /// As an instance has it.
    pub json: Value,
    pub steps: Vec<Step>,
    /// The jobs that must be complete before any of its steps starts.
    pub after: Vec<String>,
}

pub struct Step {
    pub id: String,
    pub ways: Vec<Way>,
    pub before: Vec<Predecessor>,
    /// Whether its successors may start while it runs.
    pub overlaps: bool,
    pub is_skipped: bool,
    pub family: Option<String>,
}

pub struct Way {
    pub machine: Option<String>,
    /// What this option needs beyond the operation's own needs.
    pub crew: Vec<String>,
    pub setup: f64,
}

pub struct Predecessor {
    /// `None` is the step's own job.
    pub job: Option<String>,
    /// `None` is all of that job.
    pub step: Option<String>,
}

impl Catalogue {
    pub fn of(plant: &Value) -> Self {
        let machines: Vec<_> = listed(plant.get("machines")).filter_map(id_in).collect();
        let mut groups = HashMap::<_, Vec<_>>::new();
        for (machine, id) in listed(plant.get("machines")).zip(&machines) {
            id_in(&machine["group"]).into_iter().for_each(|group| groups.entry(group).or_default().push(id.clone()));
        }
        let parts = listed(plant.get("parts")).filter_map(|part| Some((id_in(part)?, part.clone()))).collect();
        let machine_places = machines.iter().cloned().zip(0..).collect();
        Self { machine_places, machines, groups, parts, is_parallel: plant["shop"] == "parallel" }
    }

    /// It is null if the job names none.
    pub fn part_of(&self, job: &Value) -> &Value {
        id_in(&job["part"]).and_then(|part| self.parts.get(&part)).unwrap_or(&Value::Null)
    }

    /// The machines of a group, or the one machine of this name.
    pub fn members(&self, name: String) -> Vec<String> {
        self.groups.get(&name).cloned().unwrap_or_else(|| vec![name])
    }

    fn ways_of(&self, operation: &Value) -> Vec<Way> {
        let on = |option: &Value, name: &Value| {
            let machines = match id_in(name) {
                Some(name) => self.members(name).into_iter().map(Some).collect(),
                None if self.is_parallel && std::ptr::eq(option, operation) && operation["outside"] != true => {
                    self.machines.iter().cloned().map(Some).collect()
                }
                None => vec![None],
            };
            let own_needs = listed(option.get("needs"))
                .filter(|need| !std::ptr::eq(option, operation) && need["during"] != "setup");
            let crew: Vec<_> = own_needs.filter_map(|need| id_in(need.get("resource").unwrap_or(need))).collect();
            let setup = as_number(&option["setup"]).or(as_number(&operation["setup"])).unwrap_or(0.0);
            machines.into_iter().map(move |machine| Way { machine, crew: crew.clone(), setup })
        };
        match operation["options"].as_array() {
            Some(options) => options
                .iter()
                .flat_map(|option| on(option, if option.is_object() { &option["machine"] } else { option }))
                .collect(),
            None => on(operation, &operation["machine"]).collect(),
        }
    }
}

impl Order {
    pub fn new(json: Value, catalogue: &Catalogue) -> Self {
        let part = catalogue.part_of(&json);
        let plain = [serde_json::json!({"duration": json["duration"]})];
        let operations = match (json["operations"].as_array(), part["operations"].as_array()) {
            (Some(own), _) => own,
            (None, Some(of_part)) if json["duration"].is_null() => of_part,
            _ => &plain[..],
        };
        let (id, mut steps) = (id_in(&json).unwrap_or_default(), Vec::<Step>::new());
        for (index, operation) in operations.iter().enumerate() {
            let entry = |entry: &Value| match entry.as_object() {
                Some(_) => {
                    Predecessor { job: id_in(&entry["job"]).filter(|job| *job != id), step: id_in(&entry["operation"]) }
                }
                None => Predecessor { job: None, step: id_in(entry) },
            };
            let before = match operation["after"].as_array() {
                Some(entries) => entries.iter().map(entry).collect(),
                None => Vec::from_iter(steps.last().map(|last| Predecessor { job: None, step: Some(last.id.clone()) })),
            };
            let takes_time = |owner: &Value| {
                ["duration", "per_piece", "setup"]
                    .iter()
                    .any(|key| !owner[key].is_null() && as_number(&owner[key]) != Some(0.0))
            };
            steps.push(Step {
                id: id_in(&operation["id"]).unwrap_or_else(|| (index + 1).to_string()),
                ways: catalogue.ways_of(operation),
                before,
                overlaps: as_number(&operation["transfer"]).is_some_and(|share| share < 1.0),
                is_skipped: !takes_time(operation) && !listed(operation.get("options")).any(takes_time),
                family: [operation, &json, part].into_iter().find_map(|owner| id_in(&owner["family"])),
            });
        }
        Self { after: listed(json.get("after")).filter_map(id_in).collect(), id, json, steps }
    }

    /// A job of one step needs no name for it.
    pub fn step(&self, id: Option<&str>) -> Option<usize> {
        id.map_or((self.steps.len() == 1).then_some(0), |id| self.steps.iter().position(|step| step.id == id))
    }

    /// The other jobs that it waits for.
    pub fn jobs_named(&self) -> impl Iterator<Item = &String> {
        self.after
            .iter()
            .chain(self.steps.iter().flat_map(|step| &step.before).filter_map(|before| before.job.as_ref()))
    }
}

impl Step {
    pub fn may_run_on(&self, machine: &str) -> bool {
        self.ways.iter().any(|way| way.machine.as_deref() == Some(machine))
    }
}
