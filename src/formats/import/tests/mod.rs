mod benchmarks;
mod mutations;
mod round_trip;
mod tables;

use clap::Parser;
use serde_json::{Value, json};

use super::*;
use crate::formats::{Faults, InstanceFile, LIMITS, parse_json};

fn options(flags: &str) -> ImportOptions {
    #[derive(Parser)]
    struct Flags {
        #[command(flatten)]
        options: ImportOptions,
    }
    Flags::parse_from(["import"].into_iter().chain(flags.split_whitespace())).options
}

fn import(bytes: &[u8], options: &ImportOptions) -> Result<Draft, Faults> {
    let mut draft = match read_content(bytes, options, &LIMITS)? {
        Content::Json(json) => Draft::of(parse_json(json.as_bytes()).unwrap_or_default()),
        Content::Instance(draft) => draft,
    };
    draft.adjust(options)?;
    InstanceFile::read(&draft.document).map_err(|faults| draft.trace(faults))?;
    Ok(draft)
}

#[track_caller]
fn read(file: impl AsRef<[u8]>, flags: &str) -> Draft {
    import(file.as_ref(), &options(flags)).unwrap()
}

#[track_caller]
fn assert_refused(file: impl AsRef<[u8]>, flags: &str, phrases: &[&str]) {
    let message = import(file.as_ref(), &options(flags)).unwrap_err().to_string();
    assert!(phrases.iter().all(|phrase| message.contains(phrase)), "{message}");
}

/// Job after job, each operation's machine and duration.
fn routes(draft: &Draft) -> Value {
    let route = |job: &Value| {
        job["operations"]
            .as_array()
            .unwrap()
            .iter()
            .map(|step| json!([step["machine"], step["duration"]]))
            .collect::<Value>()
    };
    draft.document["jobs"].as_array().unwrap().iter().map(route).collect()
}

/// Sheets of comma-separated cells. Those that look like numbers are.
fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    for (name, table) in sheets {
        let sheet = workbook.add_worksheet().set_name(*name).unwrap();
        for (row, line) in (0..).zip(table.lines()) {
            for (column, cell) in (0..).zip(line.split(',')) {
                match cell.parse::<f64>() {
                    Ok(number) => sheet.write_number(row, column, number).unwrap(),
                    Err(_) => sheet.write_string(row, column, cell).unwrap(),
                };
            }
        }
    }
    workbook.save_to_buffer().unwrap()
}
