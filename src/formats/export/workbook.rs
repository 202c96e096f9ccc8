//! A result as a workbook: its risk, its promises, and a dispatch list for each machine. Names are always text.

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet, XlsxError};
use serde_json::{Value, json};

use super::columns::{on_wall_clock, schedule_table, table};
use crate::formats::json::{ResultDocument, ResultSummary, Weights};
use crate::model::Instance;

/// With more machines, their lists share a sheet.
pub const MOST_MACHINE_SHEETS: usize = 200;
const PROMISES: [&str; 7] = [
    "id",
    "expected_completion",
    "p90_completion",
    "promised_completion",
    "promised_at",
    "on_time_probability",
    "time_zone",
];

/// In characters. Excel refuses a cell of more than 32,767, which an operation's `meta` may have.
const LONGEST_CELL: usize = 16_000;

const SHARES: [&str; 2] = ["on_time_probability", "criticality"];

pub fn schedule_xlsx(result: &ResultDocument, instance: &Instance) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    let (headers, rows) = table(&["figure", "plan", "baseline"], risk(result));
    write(workbook.add_worksheet().set_name("Risk")?, &headers, &rows)?;
    let (headers, rows) =
        table(&PROMISES, on_wall_clock(&result.details, result.details.jobs.iter().map(|job| json!(job)).collect()));
    write(workbook.add_worksheet().set_name("Jobs")?, &headers, &rows)?;

    let (headers, rows) = schedule_table(&result.details, Some(instance));
    let machine = headers.iter().position(|&header| header == "machine").unwrap_or(0);
    let lists: Vec<_> = rows.chunk_by(|a, b| a[machine] == b[machine]).collect();
    // The order of a unit's rows is part of the plan, and would be lost between the machines' sheets.
    if lists.len() > MOST_MACHINE_SHEETS || headers.contains(&"resources") {
        let sheet = workbook.add_worksheet().set_name("Dispatch lists")?;
        write(sheet.autofilter(0, 0, rows.len() as u32, headers.len() as u16 - 1)?, &headers, &rows)?;
    } else {
        for (list, number) in lists.into_iter().zip(1..) {
            let name = machine_sheet_name(
                number,
                list[0][machine].as_str().filter(|id| !id.is_empty()).unwrap_or("no machine"),
            );
            write(workbook.add_worksheet().set_name(name)?, &headers, list)?;
        }
    }
    workbook.save_to_buffer()
}

/// Excel allows 31 UTF-16 units and few signs. The number keeps names apart that this makes alike.
pub fn machine_sheet_name(number: usize, machine: &str) -> String {
    let allowed =
        |character: char| character.len_utf16() == 1 && (character.is_alphanumeric() || " -_.".contains(character));
    format!("{number} {}", machine.chars().filter(|&character| allowed(character)).take(26).collect::<String>())
        .trim_end()
        .into()
}

/// The number in such a name.
pub fn number_of_machine_sheet(name: &str) -> Option<usize> {
    name.split(' ').next()?.parse().ok()
}

fn risk(result: &ResultDocument) -> Vec<Value> {
    let ResultSummary { model, solution, .. } = &result.head;
    let (plan, baseline) = (solution.reported(), solution.reported_baseline());
    let mut rows = vec![
        json!({"figure": "objective", "plan": model.objective}),
        json!({"figure": "measure", "plan": model.measure()}),
        json!({"figure": "execution", "plan": model.execution.map(|_| solution.execution)}),
        json!({"figure": "value", "plan": plan.value, "baseline": baseline.map(|baseline| baseline.value)}),
        json!({"figure": "guaranteed at most", "plan": solution.worst_case.as_ref().map(|worst| worst.upper_bound)}),
        json!({"figure": "threshold", "plan": solution.threshold}),
        json!({"figure": "proven optimal", "plan": solution.optimal}),
    ];
    let (metrics, of_baseline) = (json!(plan.metrics), json!(baseline.map(|baseline| baseline.metrics)));
    let metrics = metrics.as_object().into_iter().flatten();
    rows.extend(metrics.map(|(name, figure)| json!({"figure": name, "plan": figure, "baseline": of_baseline[name]})));
    let weights = model.weights.iter().flat_map(Weights::terms);
    rows.extend(weights.map(|(key, weight)| json!({"figure": format!("weight of {key}"), "plan": weight})));
    let parts = json!(result.details.cost_parts);
    let parts = parts.as_object().into_iter().flatten();
    rows.extend(parts.map(|(key, amount)| json!({"figure": format!("expected {key}"), "plan": amount})));
    rows.retain(|row| !row["plan"].is_null());
    rows
}

/// The sheet prints across the page, with its headers on each.
pub fn write(sheet: &mut Worksheet, headers: &[&str], rows: &[Vec<Value>]) -> Result<(), XlsxError> {
    let (bold, date) = (Format::new().set_bold(), Format::new().set_num_format("yyyy-mm-dd hh:mm"));
    let [fraction, share, plain] = ["#,##0.00", "0.0%", "General"].map(|form| Format::new().set_num_format(form));
    sheet.write_row_with_format(0, 0, headers.iter().copied(), &bold)?.set_freeze_panes(1, 0)?;
    for (row, values) in (1..).zip(rows) {
        for ((column, value), header) in (0..).zip(values).zip(headers) {
            let moment = value
                .as_str()
                .filter(|_| header.ends_with("_at"))
                .and_then(|text| ExcelDateTime::parse_from_str(text.get(..19)?).ok());
            match (value, moment) {
                (_, Some(moment)) => sheet.write_datetime_with_format(row, column, moment, &date)?,
                (Value::String(text), _) if text.chars().count() > LONGEST_CELL => {
                    sheet.write_string(row, column, text.chars().take(LONGEST_CELL).chain(['…']).collect::<String>())?
                }
                (Value::String(text), _) => sheet.write_string(row, column, text)?,
                (Value::Bool(flag), _) => sheet.write_boolean(row, column, *flag)?,
                (Value::Number(number), _) => {
                    let format = if SHARES.contains(header) {
                        &share
                    } else if header.eq_ignore_ascii_case("quantity") {
                        &plain
                    } else {
                        &fraction
                    };
                    sheet.write_number_with_format(row, column, number.as_f64().unwrap_or_default(), format)?
                }
                _ => continue,
            };
        }
    }
    sheet.set_column_range_width(0, headers.len().saturating_sub(1) as u16, 20)?;
    sheet.set_landscape().set_print_fit_to_pages(1, 0).set_print_gridlines(true).set_repeat_rows(0, 0)?;
    Ok(())
}
