//! Reads the cells of one sheet by that sheet's conventions, and notes every fault with its place.

use std::cell::{Cell as Flag, RefCell};
use std::fmt::Display;

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::TimeZone;

use super::draft::refusal;
use super::options::{DateOrder, Decimal, ImportOptions};
use super::sheet::{Cell, Row, Sheet};
use super::{dates, numbers};
use crate::formats::fault::{Fault, Faults};
use crate::formats::json::quoted;
use crate::formats::limits::LIMITS;

const MINUTE: f64 = 60.0;

pub enum Moment {
    Time(f64),
    Date(Timestamp),
}

pub struct Cells<'a> {
    pub sheet: &'a Sheet,
    decimal: Option<Decimal>,
    date_order: Option<DateOrder>,
    pub zone: TimeZone,
    /// The seconds in the instance's unit of time, where that is stated. Otherwise times with units become minutes.
    stated_unit: Option<f64>,
    has_units: Flag<bool>,
    /// The first time that has no unit of its own.
    first_bare: Flag<Option<(usize, usize)>>,
    faults: RefCell<Vec<Fault>>,
}

/// What all that show one agree on.
fn agreed<T: PartialEq>(mut shown: impl Iterator<Item = T>) -> Option<T> {
    shown.next().filter(|first| shown.all(|other| other == *first))
}

impl<'a> Cells<'a> {
    /// `values` are the cells that hold numbers and dates, from which the conventions are learnt.
    pub fn new(
        sheet: &'a Sheet,
        values: impl Iterator<Item = &'a Cell>,
        options: &ImportOptions,
        unit: Option<f64>,
    ) -> Result<Self, Faults> {
        let texts = values.filter(|cell| matches!(cell, Cell::Text(text) if text.contains(['.', ',', '/', '-'])));
        let texts: Vec<_> = texts.map(Cell::shown).collect();
        let bad_option = |name, value: &str, remedy| {
            refusal("bad_option", format_args!("`{name}` is {}; use {remedy}", quoted(value)))
        };
        let named_unit = |name: &str| {
            numbers::seconds_in(name).ok_or_else(|| bad_option("time_unit", name, "seconds, minutes, hours or days"))
        };
        let zone =
            |name: &str| TimeZone::get(name).map_err(|_| bad_option("time_zone", name, "a name such as Europe/Berlin"));
        Ok(Self {
            sheet,
            decimal: options.decimal.or_else(|| agreed(texts.iter().filter_map(|text| numbers::mark_shown_by(text)))),
            date_order: options
                .date_order
                .or_else(|| agreed(texts.iter().filter_map(|text| dates::order_shown_by(text)))),
            zone: options.time_zone.as_deref().map_or(Ok(TimeZone::UTC), zone)?,
            stated_unit: options.time_unit.as_deref().map(named_unit).transpose()?.or(unit),
            has_units: Flag::new(false),
            first_bare: Flag::new(None),
            faults: RefCell::default(),
        })
    }

    pub fn refuse<T>(&self, row: &Row, column: usize, code: &str, detail: impl Display) -> Option<T> {
        let mut faults = self.faults.borrow_mut();
        if faults.len() < LIMITS.faults {
            faults.extend(refusal(code, format_args!("{}: {detail}", self.sheet.place(row.number, column))).0);
        }
        None
    }

    fn refuse_value<T>(&self, row: &Row, column: usize, wanted: &str) -> Option<T> {
        match row.cell(column) {
            Cell::Empty => self.refuse(row, column, "empty_cell", format_args!("the cell is empty; give {wanted}")),
            cell => self.refuse(
                row,
                column,
                "bad_cell",
                format_args!("{} is not {wanted}; correct it", quoted(&cell.shown())),
            ),
        }
    }

    pub fn name(&self, row: &Row, column: usize) -> Option<String> {
        match row.cell(column) {
            Cell::Empty | Cell::Error(_) | Cell::Seconds(_) => self.refuse_value(row, column, "a name"),
            cell => Some(cell.shown()),
        }
    }

    pub fn number(&self, row: &Row, column: usize) -> Option<f64> {
        match row.cell(column) {
            Cell::Number(number) if *number >= 0.0 => Some(*number),
            cell @ Cell::Text(_) => self.parse(row, column, &cell.shown(), "a number of 0 or more"),
            _ => self.refuse_value(row, column, "a number of 0 or more"),
        }
    }

    fn parse(&self, row: &Row, column: usize, text: &str, wanted: &str) -> Option<f64> {
        let number = match (numbers::readings(text), self.decimal) {
            ([point, _], Some(Decimal::Point)) => point,
            ([_, comma], Some(Decimal::Comma)) => comma,
            ([Some(point), Some(comma)], None)
                if point != comma && (text.contains(',') || self.sheet.has_semicolons) =>
            {
                let detail =
                    format_args!("{} may be {point} or {comma}; set `decimal` to point or comma", quoted(text));
                return self.refuse(row, column, "ambiguous_cell", detail);
            }
            ([point, comma], None) => point.or(comma),
        };
        number.filter(|&number| number >= 0.0).or_else(|| self.refuse_value(row, column, wanted))
    }

    /// In the instance's unit. `own_unit` is the seconds in that of the column.
    pub fn duration(&self, row: &Row, column: usize, own_unit: Option<f64>) -> Option<f64> {
        const WANTED: &str = "a duration, such as 12.5, 1:30 or 45 min";
        let text = row.cell(column).shown();
        let seconds = match (row.cell(column), numbers::clock_time(&text), numbers::parts_with_units(&text)) {
            (&Cell::Seconds(seconds), ..) | (Cell::Text(_), Some(seconds), _) if seconds >= 0.0 => seconds,
            (Cell::Text(_), _, Some(parts)) => parts
                .into_iter()
                .map(|(number, unit)| Some(self.parse(row, column, number, WANTED)? * unit))
                .sum::<Option<f64>>()?,
            (Cell::Text(_) | Cell::Number(_), ..) => {
                let number = if let Cell::Text(_) = row.cell(column) {
                    self.parse(row, column, &text, WANTED)
                } else {
                    self.number(row, column)
                }?;
                let Some(unit) = own_unit.filter(|&unit| Some(unit) != self.stated_unit) else {
                    self.first_bare.set(self.first_bare.get().or(Some((row.number, column))));
                    return Some(number);
                };
                number * unit
            }
            _ => return self.refuse_value(row, column, WANTED),
        };
        self.has_units.set(true);
        Some(seconds / self.stated_unit.unwrap_or(MINUTE))
    }

    pub fn moment(&self, row: &Row, column: usize, own_unit: Option<f64>) -> Option<Moment> {
        let date = match row.cell(column) {
            Cell::Date(date) => {
                self.in_zone(*date).ok_or_else(|| "the date is out of range; correct it".to_owned()).map(Some)
            }
            cell @ Cell::Text(_) => self.date(&cell.shown()),
            _ => Ok(None),
        };
        match date {
            Ok(Some(date)) => {
                self.has_units.set(true);
                Some(Moment::Date(date))
            }
            Ok(None) => self.duration(row, column, own_unit).map(Moment::Time),
            Err(detail) => self.refuse(row, column, "ambiguous_cell", detail),
        }
    }

    /// `Ok(None)` for a text that is no date.
    pub fn date(&self, text: &str) -> Result<Option<Timestamp>, String> {
        if let Ok(moment) = text.parse() {
            return Ok(Some(moment));
        }
        let date = match (dates::readings(text), self.date_order) {
            ([date, _], Some(DateOrder::Dmy)) | ([_, date], Some(DateOrder::Mdy)) => date,
            ([Some(dmy), Some(mdy)], None) if dmy != mdy => {
                return Err(format!(
                    "{} may be {} or {}; set `date_order` to dmy or mdy",
                    quoted(text),
                    dmy.date(),
                    mdy.date()
                ));
            }
            ([dmy, mdy], None) => dmy.or(mdy),
        };
        Ok(date.and_then(|date| self.in_zone(date)))
    }

    fn in_zone(&self, date: DateTime) -> Option<Timestamp> {
        self.zone.to_timestamp(date).ok()
    }

    /// Every fault so far, or else the name of the instance's unit of time, if it has one.
    pub fn finish(self) -> Result<Option<&'static str>, Faults> {
        let mut faults = self.faults.into_inner();
        if let Some((row, column)) =
            self.first_bare.get().filter(|_| self.has_units.get() && self.stated_unit.is_none())
        {
            let place = self.sheet.place(row, column);
            let detail = format_args!(
                "{place}: this time has no unit, but others have units or dates; set `time_unit`, or put the unit \
                 in the header"
            );
            faults.extend(refusal("ambiguous_cell", detail).0);
        }
        let unit = self.stated_unit.or(self.has_units.get().then_some(MINUTE));
        if faults.is_empty() {
            Ok(numbers::UNITS.iter().find(|known| Some(known.1) == unit).map(|known| known.0))
        } else {
            Err(Faults(faults))
        }
    }
}
