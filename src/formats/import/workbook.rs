//! Reads the sheets of an xlsx workbook, cell by cell, so that a far-off cell claims no memory for the gap.

use std::io::{self, Cursor, Read};
use std::panic::catch_unwind;

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, Xlsx};
use jiff::civil::DateTime;

use super::draft::refusal;
use super::sheet::{Allowance, Cell, Row, Sheet};
use crate::formats::fault::Faults;
use crate::formats::limits::Limits;

const MOST_UNPACKED_MIB: u64 = 256;
const SECONDS_PER_DAY: f64 = 86_400.0;

pub fn read(bytes: &[u8], limits: &Limits) -> Result<Vec<Sheet>, Faults> {
    check_unpacked_size(bytes)?;
    catch_unwind(|| read_sheets(bytes, limits)).unwrap_or_else(|_| Err(damaged("its content is inconsistent")))
}

fn damaged(cause: impl std::fmt::Display) -> Faults {
    refusal("unreadable_file", format_args!("this is no readable xlsx workbook: {cause}; save it again as xlsx or CSV"))
}

/// The sizes that an archive states may be false, so it is also unpacked once, into nothing.
fn check_unpacked_size(bytes: &[u8]) -> Result<(), Faults> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut left = MOST_UNPACKED_MIB << 20;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let size = if part.size() > left {
            part.size()
        } else {
            io::copy(&mut part.take(left + 1), &mut io::sink()).map_err(damaged)?
        };
        left = left.checked_sub(size).ok_or_else(|| {
            refusal(
                "too_large",
                format_args!(
                    "the workbook unpacks to more than {MOST_UNPACKED_MIB} MiB; remove unused sheets, or send CSV"
                ),
            )
        })?;
    }
    Ok(())
}

fn read_sheets(bytes: &[u8], limits: &Limits) -> Result<Vec<Sheet>, Faults> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let worksheets = workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let names: Vec<_> = worksheets.map(|sheet| sheet.name.clone()).collect();
    let (mut sheets, mut allowance) = (Vec::new(), Allowance::of(limits));
    for name in names {
        let (mut cells, mut rows) = (workbook.worksheet_cells_reader(&name).map_err(damaged)?, Vec::<Row>::new());
        while let Some(found) = cells.next_cell().map_err(damaged)? {
            let ((row, column), cell) = (found.get_position(), convert(found.get_value()));
            let (number, column) = (row as usize + 1, column as usize);
            if cell == Cell::Empty {
                continue;
            }
            if rows.last().is_none_or(|last| last.number != number) {
                rows.push(Row { number, cells: Vec::new() });
            }
            let last = rows.len() - 1;
            let row = &mut rows[last].cells;
            allowance.take(
                (column + 1).saturating_sub(row.len()),
                if let Cell::Text(text) = &cell { text.len() } else { 0 },
            )?;
            row.resize(row.len().max(column + 1), Cell::Empty);
            row[column] = cell;
        }
        sheets.extend((!rows.is_empty()).then_some(Sheet { name: Some(name), rows, has_semicolons: false }));
    }
    Ok(sheets)
}

fn convert(value: &DataRef) -> Cell {
    match value {
        DataRef::Empty => Cell::Empty,
        DataRef::Int(number) => Cell::Number(*number as f64),
        DataRef::Float(number) => Cell::Number(*number),
        DataRef::SharedString(text) => Cell::text(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => Cell::text(text),
        DataRef::Bool(flag) => Cell::Text(flag.to_string()),
        DataRef::Error(error) => Cell::Error(error.to_string()),
        // A time of day with no date is how `1:30` is stored.
        DataRef::DateTime(time) if time.is_duration() || time.as_f64() < 1.0 => {
            Cell::Seconds((time.as_f64() * SECONDS_PER_DAY * 1e3).round() / 1e3)
        }
        DataRef::DateTime(date) => date_of(date).map_or_else(|| Cell::Error("no valid date".into()), Cell::Date),
    }
}

fn date_of(date: &ExcelDateTime) -> Option<DateTime> {
    // Excel's last day, in the year 9999.
    (date.as_f64() < 2_958_466.0).then_some(())?;
    let (year, month, day, hour, minute, second, _) = date.to_ymd_hms_milli();
    DateTime::new(year as i16, month as i8, day as i8, hour as i8, minute as i8, second as i8, 0).ok()
}
