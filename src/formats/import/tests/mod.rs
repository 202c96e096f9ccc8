mod benchmarks;
mod history;
mod kinds;
mod mutations;
mod plants;
mod round_trip;
mod tables;
mod workbooks;

use clap::Parser;
use serde_json::{Value, json};

use super::*;
use crate::formats::{Faults, InstanceFile, LIMITS, Limits, Linked, SolveRequest, parse_json};
use crate::{local, solve};

const WEEK: &str = "--start 2027-03-01T06:00 --time-zone Europe/Berlin";

/// A flag's value may have spaces.
fn options(flags: &str) -> ImportOptions {
    #[derive(Parser)]
    struct Flags {
        #[command(flatten)]
        options: ImportOptions,
    }
    let flags = flags.split("--").skip(1).map(|flag| format!("--{}", flag.trim().replacen(' ', "=", 1)));
    Flags::parse_from(["import".into()].into_iter().chain(flags)).options
}

fn upload(name: &str, bytes: impl AsRef<[u8]>) -> Upload {
    Upload { name: name.into(), bytes: bytes.as_ref().into() }
}

fn file(path: &str) -> Vec<u8> {
    std::fs::read(format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn fault_file(name: &str) -> Vec<u8> {
    file(&format!("tests/faults/tables/{name}"))
}

fn import_within(
    files: &[Upload],
    actuals: &[Upload],
    options: &ImportOptions,
    limits: &Limits,
) -> Result<Imported, Faults> {
    let parse = |json: &str| Ok::<_, Faults>(parse_json(json.as_bytes()).unwrap_or_default());
    let imported = super::import(Input::Files(files), actuals, options, limits, parse)?;
    InstanceFile::read(&imported.draft.document).map_err(|faults| imported.draft.trace(faults))?;
    Ok(imported)
}

fn import(bytes: &[u8], options: &ImportOptions) -> Result<Draft, Faults> {
    Ok(import_within(&[upload("", bytes)], &[], options, &LIMITS)?.draft)
}

#[track_caller]
fn read(file: impl AsRef<[u8]>, flags: &str) -> Draft {
    import(file.as_ref(), &options(flags)).unwrap()
}

#[track_caller]
fn with_past(file: impl AsRef<[u8]>, past: impl AsRef<[u8]>, flags: &str) -> Imported {
    import_within(&[upload("", file)], &[upload("past.csv", past)], &options(flags), &LIMITS).unwrap()
}

#[track_caller]
fn assert_says(text: &str, phrases: &[&str]) {
    assert!(phrases.iter().all(|phrase| text.contains(phrase)), "{phrases:?} in {text}");
}

#[track_caller]
fn assert_refused(file: impl AsRef<[u8]>, flags: &str, phrases: &[&str]) {
    assert_says(&import(file.as_ref(), &options(flags)).unwrap_err().to_string(), phrases);
}

#[track_caller]
fn assert_warns(draft: &Draft, phrases: &[&str]) {
    assert_says(&draft.warnings.join("\n"), phrases);
}

/// The flag that a message first advises, as in "set `columns` to ignore=Qty".
#[track_caller]
fn advice(message: &str) -> String {
    let (_, rest) = message.split_once("set `").or(message.split_once("setting `")).expect(message);
    let (option, value) = rest.split_once("` to ").expect(message);
    let value = [", and ", ", or ", " or ", " for ", ";", "\n"]
        .iter()
        .fold(value, |value, end| value.split(end).next().unwrap());
    format!("--{} {value}", option.replace('_', "-"))
}

/// It must be refused, and then be read with the option that the message names.
#[track_caller]
fn read_as_advised(file: impl AsRef<[u8]>, flags: &str) -> Draft {
    let message = import(file.as_ref(), &options(flags)).unwrap_err().to_string();
    read(file, &format!("{flags} {}", advice(&message)))
}

fn solved(document: &Value) -> crate::formats::ResultDocument {
    let request = json!({"instance": document, "solver": {"iterations": 3000}});
    local::solve(&SolveRequest::read(&request, &Linked::default()).unwrap(), &solve::Cancel::default(), &|_| ())
        .result
        .unwrap()
}

fn least_makespan(draft: &Draft) -> f64 {
    solved(&draft.document).head.solution.value
}

/// Job after job, each operation's machine and duration.
fn routes(draft: &Draft) -> Value {
    of_steps(draft, |step| json!([step["machine"], step["duration"]]))
}

fn of_steps(draft: &Draft, field: impl Fn(&Value) -> Value) -> Value {
    let route = |job: &Value| job["operations"].as_array().unwrap().iter().map(&field).collect::<Value>();
    draft.document["jobs"].as_array().unwrap().iter().map(route).collect()
}

fn of_jobs(draft: &Draft, key: &str) -> Value {
    draft.document["jobs"].as_array().unwrap().iter().map(|job| job[key].clone()).collect()
}

/// Sheets of comma-separated cells. Those that look like numbers are.
fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    for (name, table) in sheets {
        write_table(workbook.add_worksheet().set_name(*name).unwrap(), table);
    }
    workbook.save_to_buffer().unwrap()
}

fn write_table(sheet: &mut rust_xlsxwriter::Worksheet, table: &str) {
    for (row, line) in (0..).zip(table.lines()) {
        for (column, cell) in (0..).zip(line.split(',')) {
            match cell.parse::<f64>() {
                Ok(number) => sheet.write_number(row, column, number).unwrap(),
                Err(_) => sheet.write_string(row, column, cell).unwrap(),
            };
        }
    }
}

fn zip_of(files: &[(&str, &[u8])]) -> Vec<u8> {
    use std::io::Write;
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive.start_file(*name, zip::write::SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}
