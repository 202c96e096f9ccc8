//! Reads a caller's own schedule into a plan.

use super::instance::{MOMENT, read_moment};
use super::reader::{Field, Form, Kind, Node, quoted};
use super::rows::{self, ECHOED};
use crate::formats::limits::LIMITS;
use crate::model::{Clock, Instance, Names, Plan, PlanRow};

pub const KIND: Kind = Kind::List(&Kind::Object(&ROW), LIMITS.operations);

pub const ROW: Form = Form {
    name: "PlanRow",
    about: "An operation and where it runs. Each machine and each unit works through its rows in the order of the list.",
    fields: &[
        rows::JOB,
        rows::OPERATION,
        Field::optional("machine", Kind::Id, "The machine's id. Only work that has no machine may leave it out."),
        rows::RESOURCES,
        Field::optional(
            "option",
            Kind::Whole(1, LIMITS.machines as u64),
            "Which of its options on that machine, where `resources` do not tell.",
        ),
        Field::optional("not_before", MOMENT, "It is held back until then."),
    ],
    echoed: ECHOED,
};

/// What a [`PlanRow`] borrows.
pub struct Row {
    pub job: String,
    pub operation: String,
    pub machine: Option<String>,
    pub resources: Vec<(String, Option<usize>)>,
    pub option: Option<usize>,
    not_before: Option<f64>,
}

impl Row {
    pub fn borrow(&self) -> PlanRow<'_> {
        let Self { job, operation, machine, resources, option, not_before } = self;
        let resources = resources.iter().map(|(id, unit)| (&**id, *unit)).collect();
        PlanRow { job, operation, machine: machine.as_deref(), resources, option: *option, not_before: *not_before }
    }
}

/// Without an instance, only the form of the rows is checked.
pub fn read(node: Node, instance: Option<&Instance>) -> Option<Plan> {
    let count = node.list("row", LIMITS.operations)?;
    let names = instance.map(Names::of);
    let rows: Vec<_> = node
        .items()
        .filter_map(|row| read_row(row, names.as_ref(), instance.and_then(|instance| instance.clock)))
        .collect();
    if rows.len() < count {
        return None;
    }
    let errors = match Plan::from_rows(instance?, rows.iter().map(Row::borrow)) {
        Ok(plan) => return Some(plan),
        Err(errors) => errors,
    };
    for error in errors {
        match error.place {
            Some((index, key)) => node.item(index).field(key).fault(error.code, error.detail),
            None => node.fault(error.code, error.detail),
        }
    }
    None
}

/// A `machine` of null says that it has none, and is left for the plan to judge.
pub fn read_row(row: Node, names: Option<&Names>, clock: Option<Clock>) -> Option<Row> {
    row.faultless(|| {
        row.object(&ROW)?;
        let step = rows::read_step(row, names);
        let subject = step.as_ref().map(|[job, _]| format!("job {}", quoted(job))).unwrap_or_default();
        let row = row.about(&subject);
        let needs_machine =
            names.zip(step.as_ref()).is_some_and(|(names, [job, operation])| names.needs_machine(job, operation));
        if needs_machine && row.value.get("machine").is_none() {
            row.require("machine", "name the machine of this row");
        }
        let machine = row.get("machine").and_then(|machine| machine.id());
        let option =
            row.get("option").and_then(|option| option.whole(1, LIMITS.machines as u64)).map(|option| option as usize);
        let not_before = row.get("not_before").and_then(|time| read_moment(time, clock)).map(|time| time.max(0.0));
        let (resources, [job, operation]) = (rows::read_resources(row)?, step?);
        Some(Row { job, operation, machine, resources, option, not_before })
    })
}
