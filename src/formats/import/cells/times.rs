//! Reads lengths of time, in the instance's unit.

use serde_json::{Value, json};

use super::numbers::{self, MINUTE};
use super::reader::Cells;
use crate::formats::import::sheets::{Cell, Row};
use crate::formats::import::tables::Column;
use crate::formats::json::{parse_json, quoted};

const WANTED: &str = "a duration, such as 12.5, 1:30 or 45 min";

impl Cells<'_> {
    pub fn time(&self, row: &Row, column: &Column) -> Option<f64> {
        match *row.cell(column.index) {
            Cell::Seconds(seconds) if seconds >= 0.0 => Some(self.in_unit(seconds, 1.0)),
            Cell::Number(number) if number >= 0.0 => {
                Some(self.plain_time(row, column, number, self.unit_of(row, column)?))
            }
            ref cell @ Cell::Text(_) => self.time_in(row, column, &cell.shown()),
            _ => self.refuse_value(row, column.index, WANTED),
        }
    }

    /// A time, a range, or any form of duration as JSON.
    pub fn duration(&self, row: &Row, column: &Column) -> Option<Value> {
        let Cell::Text(_) = row.cell(column.index) else { return self.time(row, column).map(Value::from) };
        let text = row.cell(column.index).shown();
        if text.starts_with(['{', '[']) {
            let unit = self.unit_of(row, column)?;
            if self.plain_time(row, column, 1.0, unit) != 1.0 {
                let detail = "JSON cannot be converted to another unit; set `time_unit` to that of this column";
                return self.refuse(row, column.index, "bad_cell", detail);
            }
            return self.json(row, column.index);
        }
        let Some([low, high]) = numbers::ends_of_range(&text) else {
            return self.time_in(row, column, &text).map(Value::from);
        };
        // In `480-660 min` the unit is that of both ends.
        let unit =
            high.find(char::is_alphabetic).filter(|_| !low.contains(char::is_alphabetic)).map_or("", |at| &high[at..]);
        let min = self.time_in(row, column, &format!("{low}{unit}"))?;
        Some(json!({"min": min, "max": self.time_in(row, column, high)?}))
    }

    pub fn json(&self, row: &Row, column: usize) -> Option<Value> {
        let parsed = parse_json(row.cell(column).shown().as_bytes());
        parsed.map_or_else(
            |error| self.refuse(row, column, "bad_cell", format_args!("the cell's JSON is not valid: {error}")),
            Some,
        )
    }

    /// `text` is the cell's, or a part of it.
    pub fn time_in(&self, row: &Row, column: &Column, text: &str) -> Option<f64> {
        let unit = self.unit_of(row, column)?;
        if let Some(seconds) = numbers::clock_time(text) {
            let has_no_hours = unit.is_some_and(|unit| unit <= MINUTE) && text.matches(':').count() == 1;
            if has_no_hours {
                let (place, header) = (self.header_place(), quoted(&column.header));
                self.reading.warn(format_args!(
                    "{place}: under {header}, a time such as 12:30 is read as minutes and seconds; for hours write 12:30:00"
                ));
            }
            return Some(self.in_unit(if has_no_hours { seconds / MINUTE } else { seconds }, 1.0));
        }
        let Some(parts) = numbers::parts_with_units(text).filter(|parts| !parts.is_empty()) else {
            return Some(self.plain_time(row, column, self.parse(row, column.index, text, WANTED)?, unit));
        };
        let seconds =
            parts.into_iter().map(|(number, unit)| Some(self.parse(row, column.index, number, WANTED)? * unit));
        Some(self.in_unit(seconds.sum::<Option<f64>>()?, 1.0))
    }

    /// The seconds in the unit that the header or the row names. The outer `None` is a fault.
    fn unit_of(&self, row: &Row, column: &Column) -> Option<Option<f64>> {
        let Some(index) = column.units_in.filter(|&index| !row.cell(index).is_blank()) else {
            return Some(column.unit);
        };
        let unit = numbers::seconds_in(&row.cell(index).shown());
        unit.or_else(|| self.refuse_value(row, index, "a unit of time, such as s, min or h")).map(Some)
    }

    fn plain_time(&self, row: &Row, column: &Column, number: f64, unit: Option<f64>) -> f64 {
        if unit.is_none() && self.reading.stated_unit.is_none() {
            self.reading.first_bare.borrow_mut().get_or_insert_with(|| self.place(row).in_column(column.index));
        }
        unit.map_or(number, |unit| self.in_unit(number, unit))
    }

    /// `unit` is in seconds.
    pub fn in_unit(&self, number: f64, unit: f64) -> f64 {
        self.reading.need_unit();
        if unit == self.reading.unit() { number } else { number * unit / self.reading.unit() }
    }
}
