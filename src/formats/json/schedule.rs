//! Reads a caller's own schedule into a plan.

use super::reader::{Field, Form, Kind, Node, quoted};
use super::rows::{self, ECHOED};
use crate::formats::limits::LIMITS;
use crate::model::{Instance, Names, Plan, PlanRow};

pub const KIND: Kind = Kind::List(&Kind::Object(&ROW), LIMITS.operations);

pub const ROW: Form = Form {
    name: "PlanRow",
    about: "An operation and its machine. Each machine works through its rows in the order of the list.",
    fields: &[rows::JOB, rows::OPERATION, Field::required("machine", Kind::Id, "The machine's id.")],
    echoed: ECHOED,
};

/// Without an instance, only the form of the rows is checked.
pub fn read(node: Node, instance: Option<&Instance>) -> Option<Plan> {
    let count = node.list("row", LIMITS.operations)?;
    let names = instance.map(Names::of);
    let rows: Vec<_> = node.items().filter_map(|row| read_row(row, names.as_ref())).collect();
    if rows.len() < count {
        return None;
    }
    let rows = rows.iter().map(|[job, operation, machine]| PlanRow { job, operation, machine });
    let errors = match Plan::from_rows(instance?, rows) {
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

/// A row's job, operation and machine.
pub fn read_row(row: Node, names: Option<&Names>) -> Option<[String; 3]> {
    row.object(&ROW)?;
    let step = rows::read_step(row, names);
    let subject = step.as_ref().map(|[job, _]| format!("job {}", quoted(job))).unwrap_or_default();
    let machine =
        row.about(&subject).require("machine", "name the machine of this row").and_then(|machine| machine.id());
    step.zip(machine).map(|([job, operation], machine)| [job, operation, machine])
}
