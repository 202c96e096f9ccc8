//! Reads names and numbers by a table's own conventions.

use std::borrow::Cow;
use std::fmt::{self, Display};
use std::ops::Deref;

use super::conventions::Conventions;
use super::numbers;
use super::reading::Reading;
use crate::formats::import::options::Decimal;
use crate::formats::import::sheets::{Cell, Place, Row};
use crate::formats::import::tables::Table;
use crate::formats::import::words::Role;
use crate::formats::json::quoted;

/// A table that is open for reading.
pub struct Cells<'a> {
    pub(super) table: Table<'a>,
    pub reading: &'a Reading<'a>,
    pub(super) conventions: Conventions,
}

impl<'a> Deref for Cells<'a> {
    type Target = Table<'a>;

    fn deref(&self) -> &Table<'a> {
        &self.table
    }
}

impl<'a> Cells<'a> {
    pub fn place(&self, row: &Row) -> Place<'a> {
        self.sheet.place(row)
    }

    pub fn refuse<T>(&self, row: &Row, column: usize, code: &str, detail: impl Display) -> Option<T> {
        let place = fmt::from_fn(|out| out.write_str(&self.place(row).in_column(column)));
        self.reading.refuse(place, code, detail)
    }

    pub fn refuse_value<T>(&self, row: &Row, column: usize, wanted: &str) -> Option<T> {
        match row.cell(column) {
            Cell::Empty => self.refuse(row, column, "empty_cell", format_args!("the cell is empty; give {wanted}")),
            Cell::Uncalculated => {
                let detail = "the file holds this cell's formula, but not its result; open it in a spreadsheet \
                              program, recalculate it and save it";
                self.refuse(row, column, "uncalculated_cell", detail)
            }
            cell => self.refuse(
                row,
                column,
                "bad_cell",
                format_args!("{} is not {wanted}; correct it", quoted(&cell.shown())),
            ),
        }
    }

    pub fn name<'r>(&self, row: &'r Row, column: usize) -> Option<Cow<'r, str>> {
        match row.cell(column) {
            Cell::Empty | Cell::Error(_) | Cell::Seconds(_) | Cell::Uncalculated => {
                self.refuse_value(row, column, "a name")
            }
            cell => Some(cell.shown()),
        }
    }

    /// The name that a row has under a role, if it has one.
    pub fn name_of<'r>(&self, row: &'r Row, role: Role) -> Option<Cow<'r, str>> {
        self.name(row, self.filled(row, role)?.index)
    }

    pub fn number(&self, row: &Row, column: usize) -> Option<f64> {
        const WANTED: &str = "a number of 0 or more";
        match row.cell(column) {
            Cell::Number(number) if *number >= 0.0 => Some(*number),
            cell @ Cell::Text(_) => match cell.shown().rsplit_once(' ') {
                Some((number, unit)) if crate::formats::import::words::is("piece", unit) => {
                    self.parse(row, column, number, WANTED)
                }
                _ => self.parse(row, column, &cell.shown(), WANTED),
            },
            _ => self.refuse_value(row, column, WANTED),
        }
    }

    pub fn share(&self, row: &Row, column: usize) -> Option<f64> {
        match row.cell(column).shown().strip_suffix('%') {
            Some(percent) => Some(self.parse(row, column, percent.trim_end(), "a share, such as 0.2 or 20%")? / 100.0),
            None => self.number(row, column),
        }
    }

    /// `text` is the cell's, or a part of it.
    pub(super) fn parse(&self, row: &Row, column: usize, text: &str, wanted: &str) -> Option<f64> {
        let number = match self.conventions.decimal {
            Some(decimal) => numbers::read_as(text, decimal),
            None => match [Decimal::Point, Decimal::Comma].map(|decimal| numbers::read_as(text, decimal)) {
                [Some(point), Some(comma)] if point != comma && (text.contains(',') || !self.sheet.has_commas) => {
                    let detail =
                        format_args!("{} may be {point} or {comma}; set `decimal` to point or comma", quoted(text));
                    return self.refuse(row, column, "ambiguous_cell", detail);
                }
                [point, comma] => point.or(comma),
            },
        };
        number.filter(|&number| number >= 0.0).or_else(|| self.refuse_value(row, column, wanted))
    }
}
