//! An instance's JSON as a file gave it, with the way back from its faults to the file's rows.

use std::fmt::Display;

use serde_json::Value;

use crate::formats::fault::{Fault, Faults};

#[derive(Debug, Default)]
pub struct Draft {
    pub document: Value,
    pub warnings: Vec<String>,
    /// Such as `sheet "Orders", row`.
    pub(super) row_prefix: String,
    /// For each job, the row of each of its operations.
    pub(super) rows: Vec<Vec<usize>>,
}

impl Draft {
    pub fn of(document: Value) -> Self {
        Self { document, ..Self::default() }
    }

    /// Names the row behind a pointer into the instance.
    pub fn place_of(&self, pointer: &str) -> Option<String> {
        let mut steps = pointer.strip_prefix("/jobs/")?.split('/');
        let rows = self.rows.get(steps.next()?.parse::<usize>().ok()?)?;
        let operation = steps.nth(1).and_then(|index| index.parse().ok()).unwrap_or(0);
        Some(format!("{} {}", self.row_prefix, rows.get(operation).or(rows.first())?))
    }

    pub fn trace(&self, Faults(faults): Faults) -> Faults {
        let traced = |fault: Fault| match self.place_of(&fault.pointer) {
            Some(place) => Fault { detail: format!("{place}: {}", fault.detail), ..fault },
            None => fault,
        };
        Faults(faults.into_iter().map(traced).collect())
    }
}

/// A file has no JSON Pointers, so the detail names the place.
pub fn refusal(code: &str, detail: impl Display) -> Faults {
    Faults(vec![Fault { pointer: String::new(), code: code.into(), detail: detail.to_string() }])
}

/// The first few of many things, and a count of the rest.
pub fn some_of(things: &[String]) -> String {
    const SHOWN: usize = 8;
    let more = if things.len() > SHOWN { format!(" and {} more", things.len() - SHOWN) } else { String::new() };
    things[..things.len().min(SHOWN)].join(", ") + &more
}
