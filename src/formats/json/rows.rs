//! What all lists of schedule rows share.

use super::reader::{Field, Kind, Node, quoted};
use crate::model::Names;

/// The fields of a result's rows that a request may repeat, and that are not read.
pub const ECHOED: &[&str] =
    &["start", "end", "start_at", "end_at", "end_p90", "criticality", "setup", "setup_start", "skipped", "status"];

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
