//! The columns of a schedule, which both exports share.

use std::collections::HashMap;

use jiff::Timestamp;
use jiff::tz::TimeZone;
use serde_json::{Value, json};

use crate::model::Instance;
use crate::solve::{ScheduleRow, SolutionDetails};

const ALL: [&str; 23] = [
    "job",
    "operation",
    "machine",
    "start",
    "end",
    "start_at",
    "end_at",
    "end_p90",
    "criticality",
    "setup",
    "setup_start",
    "status",
    "skipped",
    "resources",
    "option",
    "not_before",
    "part",
    "quantity",
    "name",
    "meta",
    "time_zone",
    "due",
    "due_at",
];

/// The headers that any row has something under, and each row's values there. The `instance` adds due dates.
pub fn schedule_table(details: &SolutionDetails, instance: Option<&Instance>) -> (Vec<&'static str>, Vec<Vec<Value>>) {
    let dues: HashMap<_, _> =
        instance.iter().flat_map(|own| &own.jobs).filter_map(|job| Some((&job.id, job.due?))).collect();
    let cells = |row: &ScheduleRow| {
        let mut cells = json!(row);
        cells["machine"] = row.machine.clone().unwrap_or_default().into();
        cells["resources"] = (!row.resources.is_empty()).then(|| row.units_in_words()).into();
        cells["meta"] =
            row.meta.as_ref().map(|meta| meta.as_str().map_or_else(|| meta.to_string(), String::from)).into();
        if let Some((instance, &due)) = instance.zip(dues.get(&row.job)) {
            (cells["due"], cells["due_at"]) = (due.into(), instance.date_of(due).into());
        }
        cells
    };
    table(&ALL, on_wall_clock(details, details.schedule.iter().map(cells).collect()))
}

/// Writes the rows' timestamps in the result's time zone, if it has one, and names that in each.
pub fn on_wall_clock(details: &SolutionDetails, mut rows: Vec<Value>) -> Vec<Value> {
    let Some((name, zone)) = details.time_zone.as_ref().and_then(|name| Some((name, TimeZone::get(name).ok()?))) else {
        return rows;
    };
    for row in rows.iter_mut().filter_map(Value::as_object_mut) {
        for (_, cell) in row.iter_mut().filter(|(key, _)| key.ends_with("_at")) {
            if let Some(moment) = cell.as_str().and_then(|text| text.parse::<Timestamp>().ok()) {
                *cell = moment.display_with_offset(zone.to_offset(moment)).to_string().into();
            }
        }
        row.insert("time_zone".into(), name.clone().into());
    }
    rows
}

pub fn table(headers: &[&'static str], mut rows: Vec<Value>) -> (Vec<&'static str>, Vec<Vec<Value>>) {
    let used: Vec<_> = headers.iter().copied().filter(|header| rows.iter().any(|row| !row[header].is_null())).collect();
    let cells = rows.iter_mut().map(|row| used.iter().map(|&header| row[header].take()).collect()).collect();
    (used, cells)
}
