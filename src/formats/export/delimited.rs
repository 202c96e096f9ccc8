//! A schedule, or any other table, as CSV.

use serde_json::Value;

use super::columns::schedule_table;
use crate::solve::SolutionDetails;

/// Without it, Excel reads UTF-8 in the local code page.
const BYTE_ORDER_MARK: &str = "\u{feff}";

/// Spreadsheets run a cell that starts like this, unless an apostrophe guards it.
fn needs_guard(text: &str) -> bool {
    text.trim_start_matches(['\'', ' ']).starts_with(['=', '+', '-', '@'])
}

pub fn unguard(field: &str) -> &str {
    field.strip_prefix('\'').filter(|rest| needs_guard(rest)).unwrap_or(field)
}

pub fn schedule_csv(details: &SolutionDetails) -> Vec<u8> {
    let (headers, rows) = schedule_table(details, None);
    table_csv(headers, rows)
}

/// Every row must have a value for each header.
pub fn table_csv(headers: Vec<impl AsRef<[u8]>>, rows: impl IntoIterator<Item = Vec<Value>>) -> Vec<u8> {
    let field = |value: Value| match value {
        Value::Null => String::new(),
        Value::String(text) if needs_guard(&text) => format!("'{text}"),
        Value::String(text) => text,
        other => other.as_f64().map_or_else(|| other.to_string(), |number| number.to_string()),
    };
    // Where semicolons separate, one inside a bare name would start a new cell, so all text is quoted.
    let mut writer =
        csv::WriterBuilder::new().quote_style(csv::QuoteStyle::NonNumeric).from_writer(Vec::from(BYTE_ORDER_MARK));
    let written = writer
        .write_record(headers)
        .and_then(|()| rows.into_iter().try_for_each(|row| writer.write_record(row.into_iter().map(field))));
    written.ok().and_then(|()| writer.into_inner().ok()).expect("rows of one length can be written to memory")
}
