//! What all lists of schedule rows share.

use super::reader::{Field, Form, Kind, Node, quoted};
use crate::formats::limits::LIMITS;
use crate::model::Names;

/// The fields of a result's rows. A request may repeat those that its own row does not have, and they are not read.
pub const ECHOED: &[&str] = &[
    "machine",
    "resources",
    "option",
    "not_before",
    "start",
    "end",
    "start_at",
    "end_at",
    "end_p90",
    "criticality",
    "setup",
    "setup_start",
    "skipped",
    "status",
    "part",
    "quantity",
    "name",
    "meta",
];

pub const RESOURCES: Field = Field::optional(
    "resources",
    Kind::AnyList(&Kind::Either(&[Kind::Id, Kind::Object(&HELD_UNIT)]), LIMITS.units),
    "The units that it holds. Those that are left out are chosen.",
);

const HELD_UNIT: Form = Form {
    name: "HeldUnit",
    about: "One unit of a resource. The resource's id alone stands for any of its units.",
    fields: &[
        Field::required("resource", Kind::Id, "The resource's id."),
        Field::optional("unit", Kind::Whole(1, LIMITS.capacity), "Its number, from 1."),
    ],
    echoed: &[],
};

pub const JOB: Field = Field::required("job", Kind::Id, "The job's id.");
pub const OPERATION: Field =
    Field::optional("operation", Kind::Id, "The operation's id. A job of one operation needs none.");

/// A row's job and operation. Without `names`, or for an unknown job, an absent operation is left empty.
pub fn read_step(row: Node, names: Option<&Names>) -> Option<[String; 2]> {
    let job = row.require("job", "name the job of this row")?.id()?;
    let (names, subject) = (names.filter(|names| names.has_job(&job)), format!("job {}", quoted(&job)));
    let operation = match (row.get("operation"), names.map(|names| names.sole_operation(&job))) {
        (None, Some(Some(only))) => only.to_owned(),
        (None, None) => String::new(),
        _ => row.about(&subject).require("operation", "the job has several, so say which")?.id()?,
    };
    Some([job, operation])
}

/// Each resource that a row names, with its unit's number if it names that too.
pub fn read_resources(row: Node) -> Option<Vec<(String, Option<usize>)>> {
    let read = |entry: Node| {
        if !entry.value.is_object() {
            return Some((entry.id()?, None));
        }
        let id = entry.object(&HELD_UNIT).and_then(|()| entry.require("resource", "name the resource"))?.id();
        let unit = entry.get("unit").and_then(|unit| unit.whole(1, LIMITS.capacity));
        Some((id?, unit.map(|unit| unit as usize)))
    };
    row.faultless(|| Some(row.field("resources").optional_items("unit", LIMITS.units).filter_map(read).collect()))
}
