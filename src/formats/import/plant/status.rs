//! Reads from a row's status and stamps how far its work has come.

use super::values::Record;
use crate::formats::import::cells::Reading;
use crate::formats::import::words::{self, Role::*};
use crate::formats::json::quoted;

/// A word that is not known gives a warning.
pub fn status_of(Record { place, terms }: &Record, reading: &Reading) -> Option<&'static str> {
    let word = terms.name(Status)?;
    let status = words::which("status", word);
    if status.is_none() {
        reading.warn(format_args!(
            "in {}, the status {} is not known and not read; use open, running, interrupted or finished",
            place.sheet,
            quoted(word)
        ));
    }
    status
}

/// The list of `state` that a row belongs to.
pub fn list_of(Record { terms, .. }: &Record) -> Option<&'static str> {
    let has_begun = terms.get(ActualStart).is_some() || terms.number(PiecesDone).is_some_and(|pieces| pieces > 0.0);
    let by_stamps = if terms.get(ActualEnd).is_some() { Some("finished") } else { has_begun.then_some("running") };
    match terms.name(Status).and_then(|word| words::which("status", word)) {
        Some("open") => None,
        Some("cancelled") => Some("finished"),
        status => status.or(by_stamps),
    }
}

pub fn is_begun(record: &Record) -> bool {
    list_of(record).is_some()
}
