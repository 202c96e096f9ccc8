//! What each machine has to do, for the people who work there.

use std::collections::HashMap;

use rust_xlsxwriter::{Workbook, XlsxError};
use serde_json::{Value, json};

use super::workbook::{MOST_MACHINE_SHEETS, machine_sheet_name, write};
use crate::figures::{span, until_when, when, zone_note};
use crate::model::Instance;
use crate::solve::ScheduleRow;

pub const WORK_LIST_HEADERS: [&str; 9] = ["Order", "Step", "Part", "Quantity", "With", "Setup", "Start", "End", "Due"];

pub struct WorkList {
    /// `None` for the work that has no machine.
    pub machine: Option<String>,
    /// Each has a cell for each header.
    pub rows: Vec<[Value; 9]>,
}

/// A list for each machine that has work left, in the instance's order.
pub fn work_lists(instance: &Instance, schedule: &[ScheduleRow]) -> Vec<WorkList> {
    let dues: HashMap<_, _> = instance.jobs.iter().map(|job| (&job.id, job.due)).collect();
    let (mut lists, date) = (HashMap::<_, Vec<_>>::new(), |time| when(instance, time));
    for row in schedule.iter().filter(|row| row.is_to_do()) {
        let setup = row.setup.filter(|&setup| setup > 0.0).map(|setup| span(instance, setup));
        let (units, due) = (
            Some(row.units_in_words()).filter(|units| !units.is_empty()),
            dues[&row.job].map(|due| until_when(instance, due)),
        );
        let cells = [
            json!(row.job),
            json!(row.step_in_words()),
            json!(row.part),
            json!(row.quantity),
            json!(units),
            json!(setup),
            json!(date(row.setup_start.unwrap_or(row.start))),
            json!(date(row.end)),
            json!(due),
        ];
        lists.entry(row.machine.as_ref()).or_default().push(cells);
    }
    let machines = instance.machines.iter().map(|machine| Some(&machine.id)).chain([None]);
    machines.filter_map(|machine| Some(WorkList { machine: machine.cloned(), rows: lists.remove(&machine)? })).collect()
}

impl WorkList {
    pub fn name(&self) -> &str {
        self.machine.as_deref().unwrap_or("Without a machine")
    }

    /// The places of the headers that it has something under.
    pub fn columns(&self) -> Vec<usize> {
        (0..WORK_LIST_HEADERS.len()).filter(|&column| self.rows.iter().any(|row| !row[column].is_null())).collect()
    }
}

/// A sheet for each list. Where there are very many, they share one.
pub fn work_lists_xlsx(instance: &Instance, lists: &[WorkList]) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    for (lists, number) in lists.chunks(if lists.len() > MOST_MACHINE_SHEETS { lists.len() } else { 1 }).zip(1..) {
        let (name, columns) = match lists {
            [only] => (machine_sheet_name(number, only.name()), only.columns()),
            _ => ("Work lists".into(), (0..WORK_LIST_HEADERS.len()).collect()),
        };
        let headers: Vec<_> =
            ["Machine"].into_iter().chain(columns.iter().map(|&column| WORK_LIST_HEADERS[column])).collect();
        let cells = |list: &WorkList, row: &[Value; 9]| {
            [json!(list.name())].into_iter().chain(columns.iter().map(|&column| row[column].clone())).collect()
        };
        let rows: Vec<_> = lists.iter().flat_map(|list| list.rows.iter().map(move |row| cells(list, row))).collect();
        write(workbook.add_worksheet().set_name(name)?.set_footer(zone_note(instance)), &headers, &rows)?;
    }
    workbook.save_to_buffer()
}
