//! What the readers of all workbooks share: the limit on memory, calamine's values, and merged cells.

use calamine::{Data, Dimensions, ExcelDateTime, Range};
use jiff::SignedDuration;
use jiff::civil::{Date, DateTime, Time};

use super::sheet::{Cell, Row, Sheet};
use crate::formats::fault::Faults;
use crate::formats::import::draft::refusal;
use crate::formats::limits::Limits;

const SECONDS_PER_DAY: f64 = 86_400.0;
/// No plan has a date in the first year of a spreadsheet's calendar, so a smaller day number is a length of time.
const FIRST_DATE: f64 = 366.0;
/// The day after a spreadsheet's last, in the year 9999.
const END_OF_DATES: f64 = 2_958_466.0;

/// The bytes that the cells of one upload may take in memory. A small file can name far more than it holds.
#[derive(Clone)]
pub struct Allowance(usize);

impl Allowance {
    pub fn of(limits: &Limits) -> Self {
        Self(size_of::<Cell>() * (limits.scenario_cells / 2 + 30 * limits.operations))
    }

    pub fn cells_left(&self) -> usize {
        self.0 / size_of::<Cell>()
    }

    pub fn take(&mut self, cells: usize, text_bytes: usize) -> Result<(), Faults> {
        let left = self.0.checked_sub(cells.saturating_mul(size_of::<Cell>()).saturating_add(text_bytes));
        self.0 = left.ok_or_else(too_many_cells)?;
        Ok(())
    }
}

pub fn too_many_cells() -> Faults {
    refusal("too_large", "the file has too many cells; remove unused rows, columns and sheets, or send JSON")
}

pub fn damaged(cause: impl std::fmt::Display) -> Faults {
    refusal("unreadable_file", format_args!("this is no readable workbook: {cause}; save it again as xlsx or CSV"))
}

/// Collects a sheet's cells, which come row by row.
pub struct Grid<'a> {
    rows: Vec<Row>,
    allowance: &'a mut Allowance,
}

impl<'a> Grid<'a> {
    pub fn new(allowance: &'a mut Allowance) -> Self {
        Self { rows: Vec::new(), allowance }
    }

    pub fn of_range(range: &Range<Data>, allowance: &'a mut Allowance) -> Result<Self, Faults> {
        let (mut grid, (top, left)) = (Self::new(allowance), range.start().unwrap_or_default());
        for (row, column, value) in range.used_cells() {
            grid.push((top + row as u32, left + column as u32), cell_of(value))?;
        }
        Ok(grid)
    }

    /// Positions count from 0.
    pub fn push(&mut self, (row, column): (u32, u32), cell: Cell) -> Result<(), Faults> {
        if cell.is_empty() {
            return Ok(());
        }
        let number = row as usize + 1;
        if self.rows.last().is_none_or(|last| last.number != number) {
            self.allowance.take(0, size_of::<Row>())?;
            self.rows.push(Row { number, cells: Vec::new() });
        }
        self.put(self.rows.len() - 1, column as usize, cell)
    }

    /// Changes a cell of a row that has others.
    pub fn replace(&mut self, (row, column): (u32, u32), cell: Cell) -> Result<(), Faults> {
        self.index_of(row).map_or(Ok(()), |index| self.put(index, column as usize, cell))
    }

    /// A merged cell's value holds for all its rows. It is not spread across, where it would turn titles into headers.
    pub fn fill_merged(&mut self, regions: &[Dimensions]) -> Result<(), Faults> {
        for Dimensions { start: (top, column), end: (bottom, _) } in regions.iter().copied() {
            let Some(first) = self.index_of(top) else { continue };
            let cell = self.rows[first].cell(column as usize).clone();
            let count = self.rows[first + 1..].partition_point(|row| row.number <= bottom as usize + 1);
            // Regions may overlap in a damaged file, so the work itself counts too.
            self.allowance.take(count, 0)?;
            for index in (first + 1..=first + count).filter(|_| !cell.is_empty()) {
                self.put(index, column as usize, cell.clone())?;
            }
        }
        Ok(())
    }

    /// `None` for a sheet without cells.
    pub fn into_sheet(self, name: String) -> Option<Sheet> {
        (!self.rows.is_empty()).then(|| Sheet { name: Some(name), rows: self.rows, ..Sheet::default() })
    }

    fn index_of(&self, row: u32) -> Option<usize> {
        self.rows.binary_search_by_key(&(row as usize + 1), |row| row.number).ok()
    }

    fn put(&mut self, index: usize, column: usize, cell: Cell) -> Result<(), Faults> {
        let cells = &mut self.rows[index].cells;
        let text_bytes = if let Cell::Text(text) = &cell { text.len().saturating_sub(size_of::<Cell>()) } else { 0 };
        self.allowance.take((column + 1).saturating_sub(cells.len()), text_bytes)?;
        cells.resize(cells.len().max(column + 1), Cell::Empty);
        cells[column] = cell;
        Ok(())
    }
}

pub fn cell_of(value: &Data) -> Cell {
    match value {
        Data::Empty => Cell::Empty,
        Data::Int(number) => Cell::Number(*number as f64),
        Data::Float(number) => Cell::Number(*number),
        Data::String(text) => Cell::text(text),
        Data::Bool(flag) => Cell::text(&flag.to_string()),
        Data::Error(error) => Cell::Error(error.to_string().into()),
        Data::DateTime(time) => time_cell(time, None),
        Data::DateTimeIso(text) => match (text.parse::<Date>(), text.parse()) {
            (Ok(day), _) if !text.contains('T') => Cell::Day(day),
            (_, Ok(date)) => Cell::Date(date),
            _ => Cell::text(text),
        },
        Data::DurationIso(text) => {
            text.parse().map_or_else(|_| Cell::text(text), |time: SignedDuration| Cell::Seconds(time.as_secs_f64()))
        }
    }
}

/// A cell means what it shows, so its number `format` decides, where that is known.
pub fn time_cell(time: &ExcelDateTime, format: Option<&str>) -> Cell {
    let shows =
        |letter| format.map(|format| format.contains(letter) || format.contains(char::to_ascii_uppercase(&letter)));
    if time.is_duration() || time.as_f64() < FIRST_DATE {
        let seconds = (time.as_f64() * SECONDS_PER_DAY * 1e3).round() / 1e3;
        let minutes = seconds / 60.0;
        // A spreadsheet stores a typed 12:30 as hours, also under a header that says minutes.
        return if shows('h') == Some(true) && shows('s') == Some(false) && minutes.fract() == 0.0 && minutes >= 0.0 {
            Cell::text(&format!("{}:{:02}", (minutes / 60.0).floor(), minutes % 60.0))
        } else {
            Cell::Seconds(seconds)
        };
    }
    match date_of(time) {
        Some(date) if date.time() == Time::midnight() && shows('h') != Some(true) => Cell::Day(date.date()),
        Some(date) => Cell::Date(date),
        None => Cell::Error("no valid date".into()),
    }
}

fn date_of(date: &ExcelDateTime) -> Option<DateTime> {
    (date.as_f64() < END_OF_DATES).then_some(())?;
    let (year, month, day, hour, minute, second, millisecond) = date.to_ymd_hms_milli();
    let whole = DateTime::new(year as i16, month as i8, day as i8, hour as i8, minute as i8, second as i8, 0).ok()?;
    whole.checked_add(SignedDuration::from_secs(i64::from(millisecond >= 500))).ok()
}
