//! Reads a schedule back from a table. The order of the rows is the plan.

use std::collections::HashMap;

use serde_json::{Value, json};

use super::draft::refusal;
use super::keys::Keys;
use super::sheets::{Cell, Row, Upload, read_sheets};
use super::tables::{Mapping, Table};
use super::words::{Role, plain};
use crate::formats::export::{machine_sheet_name, number_of_machine_sheet};
use crate::formats::fault::{Fault, Faults};
use crate::formats::json::{InstanceFile, quoted};
use crate::formats::limits::Limits;
use crate::model::Instance;

pub struct ScheduleTable {
    /// As an evaluation takes them.
    pub rows: Vec<Value>,
    pub places: Vec<String>,
}

impl ScheduleTable {
    /// The rows of every sheet that has jobs and machines. `instance` is the document that they are a plan for.
    pub fn read(files: &[Upload], instance: &Value, limits: &Limits) -> Result<Self, Faults> {
        let (mut schedule, mapping) = (Self { rows: Vec::new(), places: Vec::new() }, Mapping::read("")?);
        let mut lists = Vec::new();
        for sheet in &read_sheets(files, None, limits, &mut Vec::new())? {
            let table = Table::find(sheet, &mapping)
                .filter(|table| table.has(&[Role::Job]) && table.has(&[Role::Machine, Role::Group]));
            let Some(mut table) = table else { continue };
            table.drop_totals();
            schedule.rows.extend(table.rows.iter().map(|row| read_row(&table, row)));
            schedule.places.extend(table.rows.iter().map(|row| sheet.place(row).to_string()));
            lists.resize(schedule.rows.len(), sheet.name.clone().unwrap_or_default());
        }
        if schedule.rows.is_empty() {
            let detail = "it holds no schedule; give a table with the columns job, operation and machine";
            return Err(refusal("missing_column", detail));
        }
        // The faults of an invalid instance are reported when the whole request is read.
        if let Ok(InstanceFile { instance, .. }) = InstanceFile::read_within(instance, limits) {
            schedule.restore_ids(&instance);
            schedule.check_lists(&lists, &instance)?;
        }
        Ok(schedule)
    }

    /// Names the row behind a pointer into the list of rows.
    pub fn place_of(&self, pointer: &str) -> Option<String> {
        self.places.get(pointer.split('/').nth(1)?.parse::<usize>().ok()?).cloned()
    }

    /// For the faults of a request whose `schedule` this is.
    pub fn trace(&self, Faults(faults): Faults) -> Faults {
        let traced = |fault: Fault| match fault.pointer.strip_prefix("/schedule").and_then(|rest| self.place_of(rest)) {
            Some(place) => Fault { detail: format!("{place}: {}", fault.detail), ..fault },
            None => fault,
        };
        Faults(faults.into_iter().map(traced).collect())
    }

    /// A spreadsheet saves 007 as 7, which stands for the one id that is that number.
    fn restore_ids(&mut self, instance: &Instance) {
        let restore = |cell: &mut Value, ids: &Keys| {
            let id = cell.as_str().filter(|text| text.parse::<f64>().is_ok()).and_then(|text| ids.get(text));
            id.map(Value::from).into_iter().for_each(|id| *cell = id);
        };
        let jobs: Keys = instance.jobs.iter().map(|job| &job.id).collect();
        let machines: Keys = instance.machines.iter().map(|machine| &machine.id).collect();
        let steps_of = |job: &crate::model::Job| {
            let left = instance.operations[job.operations.clone()].iter().map(|operation| &operation.id);
            left.chain(job.skipped.iter().map(|step| &step.id)).collect::<Keys>()
        };
        let steps: HashMap<_, _> = instance.jobs.iter().map(|job| (&*job.id, steps_of(job))).collect();
        for row in &mut self.rows {
            restore(&mut row["job"], &jobs);
            restore(&mut row["machine"], &machines);
            if let Some(steps) = row["job"].as_str().and_then(|job| steps.get(job)) {
                restore(&mut row["operation"], steps);
            }
        }
    }

    /// A row on the sheet of another machine than it names has been moved or edited, and nothing tells which.
    fn check_lists(&self, lists: &[String], instance: &Instance) -> Result<(), Faults> {
        let mut owners = HashMap::new();
        for ((row, place), list) in self.rows.iter().zip(&self.places).zip(lists) {
            let Some((number, machine)) = number_of_machine_sheet(list).zip(row["machine"].as_str()) else { continue };
            let is_own = |id: &str| machine_sheet_name(number, id) == *list;
            let owner =
                *owners.entry(list).or_insert_with(|| instance.machines.iter().find(|machine| is_own(&machine.id)));
            if let Some(owner) = owner.filter(|_| !is_own(machine)) {
                let (machine, owner) = (quoted(machine), quoted(&owner.id));
                let detail = format_args!(
                    "{place}: the row is on the sheet of {owner}, but its machine is {machine}; change its machine to \
                     {owner}, or move it to the sheet of {machine}"
                );
                return Err(refusal("conflicting_cells", detail));
            }
        }
        Ok(())
    }
}

/// Ids are taken to the letter.
fn read_row(table: &Table, row: &Row) -> Value {
    let id = |roles: &[Role]| {
        let mut cells = roles.iter().filter_map(|&role| Some(row.cell(table.column(role)?.index)));
        cells.find(|cell| !cell.is_empty()).map(|cell| match cell {
            Cell::Text(text) => text.to_string(),
            cell => cell.shown().into_owned(),
        })
    };
    let (operation, machine) = (id(&[Role::Operation, Role::Step]), id(&[Role::Machine, Role::Group]));
    let mut fields = json!({"job": id(&[Role::Job]), "operation": operation, "machine": machine});
    for key in ["resources", "option", "not_before"] {
        let column = table.columns.iter().find(|column| plain(&column.header) == plain(key));
        fields[key] = match column.map(|column| row.cell(column.index)) {
            None | Some(Cell::Empty) => continue,
            Some(Cell::Number(number)) if key != "resources" => json!(number),
            Some(cell) if key != "resources" => cell.shown().into(),
            Some(cell) => read_units(&cell.shown()),
        };
    }
    fields
}

/// Reads `fitter #2; crane #1`. An entry without a number stands for any unit of its resource.
fn read_units(text: &str) -> Value {
    let entry = |entry: &str| match entry.rsplit_once(" #").and_then(|(id, unit)| Some((id, unit.parse::<u64>().ok()?)))
    {
        Some((resource, unit)) => json!({"resource": resource, "unit": unit}),
        None => entry.into(),
    };
    text.split("; ").map(entry).collect()
}
