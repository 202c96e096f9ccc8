//! Reads a caller's own schedule into a plan.

use std::collections::HashMap;

use super::reader::{Field, Form, Kind, Node, quoted};
use crate::formats::limits::LIMITS;
use crate::model::{Instance, Job, Plan, PlanRow};

pub const KIND: Kind = Kind::List(&Kind::Object(&ROW), LIMITS.operations);

const UNREAD: &str = "Not read. It may stand here so that a result's rows can be sent back as they are.";

const ROW: Form = Form {
    name: "PlanRow",
    about: "An operation and its machine. Each machine works through its rows in the order of the list.",
    fields: &[
        Field::required("job", Kind::Id, "The job's id."),
        Field::optional("operation", Kind::Id, "The operation's id. A job of one operation needs none."),
        Field::required("machine", Kind::Id, "The machine's id."),
        Field::optional("start", Kind::Any, UNREAD),
        Field::optional("end", Kind::Any, UNREAD),
        Field::optional("end_p90", Kind::Any, UNREAD),
        Field::optional("criticality", Kind::Any, UNREAD),
        Field::optional("skipped", Kind::Any, UNREAD),
    ],
    unsupported: &[],
};

/// A job's only operation id by its own id; `None` for a job with several.
type SoleOperations<'a> = HashMap<&'a str, Option<&'a str>>;

/// Without an instance, only the form of the rows is checked.
pub fn read(node: Node, instance: Option<&Instance>) -> Option<Plan> {
    let count = node.list("row", LIMITS.operations)?;
    let jobs = instance.iter().flat_map(|&instance| instance.jobs.iter().map(move |job| (instance, job)));
    let sole: SoleOperations = jobs.map(|(instance, job)| (&*job.id, sole_operation(instance, job))).collect();
    let rows: Vec<_> = node.items().filter_map(|row| read_row(row, &sole)).collect();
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

fn read_row(row: Node, sole: &SoleOperations) -> Option<[String; 3]> {
    row.object(&ROW)?;
    let job = row.require("job", "name the job of this row").and_then(|job| job.id());
    let subject = job.as_deref().map(|job| format!("job {}", quoted(job))).unwrap_or_default();
    let row = row.about(&subject);
    let machine = row.require("machine", "name the machine of this row").and_then(|machine| machine.id());
    let operation = match (row.get("operation"), job.as_deref().and_then(|job| sole.get(job))) {
        (None, Some(&Some(only))) => Some(only.to_owned()),
        // The plan reports the unknown job.
        (None, None) => Some(String::new()),
        _ => row.require("operation", "the job has several, so say which")?.id(),
    };
    Some([job?, operation?, machine?])
}

fn sole_operation<'a>(instance: &'a Instance, job: &'a Job) -> Option<&'a str> {
    match (&instance.operations[job.operations.clone()], &job.skipped[..]) {
        ([only], _) => Some(&only.id),
        ([], [only]) => Some(&only.id),
        _ => None,
    }
}
