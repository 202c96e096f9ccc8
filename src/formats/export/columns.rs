//! The columns of a schedule, which both exports share.

use serde_json::{Value, json};

use crate::solve::ScheduleRow;

const ALL: [&str; 13] = [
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
];

/// The headers that any row has something under, and each row's values there.
pub fn schedule_table(schedule: &[ScheduleRow]) -> (Vec<&'static str>, Vec<Vec<Value>>) {
    table(&ALL, schedule.iter().map(|row| json!(row)).collect())
}

pub fn table(headers: &[&'static str], mut rows: Vec<Value>) -> (Vec<&'static str>, Vec<Vec<Value>>) {
    let used: Vec<_> = headers.iter().copied().filter(|header| rows.iter().any(|row| !row[header].is_null())).collect();
    let cells = rows.iter_mut().map(|row| used.iter().map(|&header| row[header].take()).collect()).collect();
    (used, cells)
}
