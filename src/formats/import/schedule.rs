//! Reads a schedule back from a table. The order of the rows is the plan.

use serde_json::{Value, json};

use super::detect::read_sheets;
use super::draft::refusal;
use super::headers::Role;
use super::options::ImportOptions;
use super::sheet::Cell;
use super::table::Table;
use crate::formats::fault::Faults;
use crate::formats::limits::Limits;

/// The rows of every sheet that has jobs and machines, and the place of each. Ids are taken to the letter.
pub fn read_schedule(bytes: &[u8], limits: &Limits) -> Result<(Value, Vec<String>), Faults> {
    let options = &ImportOptions::default();
    let (mut rows, mut places) = (Vec::new(), Vec::new());
    for sheet in &read_sheets(bytes, options, limits, &mut Vec::new())? {
        let Some(table) =
            Table::find(sheet, options, |roles| roles.contains(&Role::Job) && roles.contains(&Role::Machine))?
        else {
            continue;
        };
        for row in table.rows {
            let id = |role| {
                table.filled(row, role).map(|column| match row.cell(column.index) {
                    Cell::Text(text) => text.clone(),
                    cell => cell.shown(),
                })
            };
            let operation = id(Role::Operation).or(id(Role::Step));
            rows.push(json!({"job": id(Role::Job), "operation": operation, "machine": id(Role::Machine)}));
            places.push(format!("{} {}", sheet.row_prefix(), row.number));
        }
    }
    if rows.is_empty() {
        return Err(refusal(
            "missing_column",
            "it holds no schedule; give a table with the columns job, operation and machine",
        ));
    }
    Ok((rows.into(), places))
}
