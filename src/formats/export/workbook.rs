//! A result as a workbook: its risk, its promises, and a dispatch list for each machine. Names are always text.

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet, XlsxError};
use serde_json::{Value, json};

use super::columns::{schedule_table, table};
use crate::formats::json::ResultDocument;

/// With more machines, their lists share a sheet.
const MOST_MACHINE_SHEETS: usize = 200;
const PROMISES: [&str; 6] =
    ["id", "expected_completion", "p90_completion", "promised_completion", "promised_at", "on_time_probability"];

pub fn schedule_xlsx(result: &ResultDocument) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    let (headers, rows) = table(&["figure", "plan", "baseline"], risk(result));
    write(workbook.add_worksheet().set_name("Risk")?, &headers, &rows)?;
    let (headers, rows) = table(&PROMISES, result.details.jobs.iter().map(|job| json!(job)).collect());
    write(workbook.add_worksheet().set_name("Jobs")?, &headers, &rows)?;

    let (headers, rows) = schedule_table(&result.details.schedule);
    let machine = headers.iter().position(|&header| header == "machine").unwrap_or(0);
    let lists: Vec<_> = rows.chunk_by(|a, b| a[machine] == b[machine]).collect();
    if lists.len() > MOST_MACHINE_SHEETS {
        write(workbook.add_worksheet().set_name("Dispatch lists")?, &headers, &rows)?;
    } else {
        for (list, number) in lists.into_iter().zip(1..) {
            let name = sheet_name(number, list[0][machine].as_str().unwrap_or_default());
            write(workbook.add_worksheet().set_name(name)?, &headers, list)?;
        }
    }
    workbook.save_to_buffer()
}

/// Excel allows 31 UTF-16 units and few signs. The number keeps names apart that this makes alike.
fn sheet_name(number: usize, machine: &str) -> String {
    let allowed =
        |character: char| character.len_utf16() == 1 && (character.is_alphanumeric() || " -_.".contains(character));
    format!("{number} {}", machine.chars().filter(|&character| allowed(character)).take(26).collect::<String>())
        .trim_end()
        .into()
}

/// With sampling, the figures of the fresh scenarios.
fn risk(result: &ResultDocument) -> Vec<Value> {
    let (model, plan) = (json!(result.head.model), json!(result.head.solution));
    let row =
        |figure: &str, plan: &Value, baseline: &Value| json!({"figure": figure, "plan": plan, "baseline": baseline});
    let [fresh, baseline] =
        [&plan, &plan["baseline"]].map(|of| if of["validation"].is_null() { of } else { &of["validation"] });
    let [valued, baseline_valued] =
        if plan["worst_case"].is_null() { [fresh, baseline] } else { [&plan, &plan["baseline"]] };
    let mut rows = vec![
        row("objective", &model["objective"], &Value::Null),
        row("measure", &model["risk"]["measure"], &Value::Null),
        row("value", &valued["value"], &baseline_valued["value"]),
        row("guaranteed at most", &plan["worst_case"]["upper_bound"], &Value::Null),
        row("threshold", &plan["threshold"], &Value::Null),
        row("proven optimal", &plan["optimal"], &Value::Null),
    ];
    rows.extend(
        fresh["metrics"]
            .as_object()
            .into_iter()
            .flatten()
            .map(|(name, figure)| row(name, figure, &baseline["metrics"][name])),
    );
    rows.retain(|row| !row["plan"].is_null());
    rows
}

fn write(sheet: &mut Worksheet, headers: &[&str], rows: &[Vec<Value>]) -> Result<(), XlsxError> {
    let (bold, date) = (Format::new().set_bold(), Format::new().set_num_format("yyyy-mm-dd hh:mm"));
    sheet.write_row_with_format(0, 0, headers.iter().copied(), &bold)?.set_freeze_panes(1, 0)?;
    for (row, values) in (1..).zip(rows) {
        for ((column, value), header) in (0..).zip(values).zip(headers) {
            let moment = value
                .as_str()
                .filter(|_| header.ends_with("_at"))
                .and_then(|text| ExcelDateTime::parse_from_str(text.get(..19)?).ok());
            match (value, moment) {
                (_, Some(moment)) => sheet.write_datetime_with_format(row, column, moment, &date)?,
                (Value::String(text), _) => sheet.write_string(row, column, text)?,
                (Value::Bool(flag), _) => sheet.write_boolean(row, column, *flag)?,
                (Value::Number(number), _) => sheet.write_number(row, column, number.as_f64().unwrap_or_default())?,
                _ => continue,
            };
        }
    }
    sheet.set_column_range_width(0, headers.len().saturating_sub(1) as u16, 18)?;
    Ok(())
}
