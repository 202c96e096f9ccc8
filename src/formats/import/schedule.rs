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
            let mut fields = json!({"job": id(Role::Job), "operation": operation, "machine": id(Role::Machine)});
            for key in ["resources", "option", "not_before"] {
                fields[key] = match table.cell_under(key, row) {
                    None => continue,
                    Some(Cell::Number(number)) if key != "resources" => json!(number),
                    Some(cell) if key != "resources" => cell.shown().into(),
                    Some(cell) => read_units(&cell.shown()),
                };
            }
            rows.push(fields);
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

/// Reads `fitter #2; crane #1`. An entry without a number stands for any unit of its resource.
fn read_units(text: &str) -> Value {
    let entry = |entry: &str| match entry.rsplit_once(" #").and_then(|(id, unit)| Some((id, unit.parse::<u64>().ok()?)))
    {
        Some((resource, unit)) => json!({"resource": resource, "unit": unit}),
        None => entry.into(),
    };
    text.split("; ").map(entry).collect()
}
