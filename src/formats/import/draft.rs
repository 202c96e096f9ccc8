//! An instance's JSON as files gave it, with the way back from its faults to their rows.

use std::collections::HashMap;
use std::fmt::Display;

use serde::Serialize;
use serde_json::Value;
use utoipa::ToSchema;

use crate::formats::fault::{Fault, Faults};

#[derive(Debug, Default)]
pub struct Draft {
    pub document: Value,
    pub warnings: Vec<String>,
    pub tables: Vec<TableRead>,
    /// By a pointer into the instance: the row that its value came from.
    pub(super) origins: HashMap<String, String>,
}

/// What a sheet or a file was taken for.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct TableRead {
    /// Empty for a lone file of text.
    pub name: String,
    /// Such as `orders`, `routings` or `shifts`.
    pub holds: &'static str,
    pub rows: usize,
    pub columns: Vec<ColumnRead>,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct ColumnRead {
    pub header: String,
    /// As `columns` names it. Null if the column has none.
    pub role: Option<&'static str>,
}

impl Draft {
    pub fn of(document: Value) -> Self {
        Self { document, ..Self::default() }
    }

    /// Names the row behind a pointer into the instance.
    pub fn place_of(&self, pointer: &str) -> Option<String> {
        let mut owners = std::iter::successors(Some(pointer), |pointer| Some(pointer.rsplit_once('/')?.0));
        owners.find_map(|owner| self.origins.get(owner)).cloned()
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

pub fn machines_of(instance: &Value) -> impl Iterator<Item = &Value> {
    instance["machines"].as_array().into_iter().flatten()
}

/// The zone in which the instance's hours are given.
pub fn zone_of(instance: &Value) -> Option<String> {
    let of_shifts = std::iter::once(instance).chain(machines_of(instance)).map(|owner| &owner["shifts"]["time_zone"]);
    std::iter::once(&instance["time_zone"]).chain(of_shifts).find_map(Value::as_str).map(String::from)
}
