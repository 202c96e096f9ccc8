//! Reads points in time.

use jiff::civil::{Date, DateTime, Time};
use jiff::{SignedDuration, Timestamp};

use super::reader::Cells;
use super::reading::Reading;
use super::{dates, numbers};
use crate::formats::import::options::DateOrder;
use crate::formats::import::sheets::{Cell, Row};
use crate::formats::import::tables::Column;
use crate::formats::import::words::Role;
use crate::formats::json::quoted;

const SECONDS_PER_DAY: f64 = 86_400.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Moment {
    /// Counted from time 0, in the instance's unit.
    Time(f64),
    Stamp(Timestamp),
    /// A date without a time of day.
    Day(Date),
    /// A time of day without a date, in seconds.
    Clock(f64),
}

/// `Ok(None)` for a text that is no date. The error says what is in doubt.
pub fn read_date(text: &str, reading: &Reading) -> Result<Option<Moment>, String> {
    date_in(text, reading.conventions.date_order, reading)
}

fn date_in(text: &str, order: Option<DateOrder>, reading: &Reading) -> Result<Option<Moment>, String> {
    let has_offset = text.len() > "2027-03-02T14Z".len() && text.bytes().skip(11).any(|byte| b"Zz+-".contains(&byte));
    if has_offset && let Ok(moment) = text.parse() {
        return Ok(Some(Moment::Stamp(moment)));
    }
    let date = match order {
        Some(order) => dates::read_as(text, order),
        None => match dates::readings(text) {
            [Some(dmy), Some(mdy)] if dmy != mdy => {
                let (text, dmy, mdy) = (quoted(text), dmy.date(), mdy.date());
                return Err(format!("{text} may be {dmy} or {mdy}; set `date_order` to dmy or mdy"));
            }
            [dmy, mdy] => dmy.or(mdy),
        },
    };
    Ok(date.and_then(|date| if dates::has_time(text) { stamp(date, reading) } else { Some(Moment::Day(date.date())) }))
}

fn stamp(date: DateTime, reading: &Reading) -> Option<Moment> {
    reading.zone.to_timestamp(date).ok().map(Moment::Stamp)
}

impl Cells<'_> {
    pub fn moment(&self, row: &Row, column: &Column) -> Option<Moment> {
        let date = match row.cell(column.index) {
            Cell::Day(day) => Ok(Some(Moment::Day(*day))),
            Cell::Date(date) => {
                stamp(*date, self.reading).map(Some).ok_or("the date is out of range; correct it".into())
            }
            cell @ (Cell::Text(_) | Cell::Number(_)) => {
                date_in(&cell.shown(), self.conventions.date_order, self.reading)
            }
            _ => Ok(None),
        };
        let moment = match date {
            Ok(Some(date)) => date,
            Ok(None) => match clock_in(row.cell(column.index)).filter(|_| column.unit.is_none()) {
                Some(seconds) => Moment::Clock(seconds),
                None => return self.time(row, column).map(Moment::Time),
            },
            Err(detail) => return self.refuse(row, column.index, "ambiguous_cell", detail),
        };
        self.reading.need_unit();
        Some(moment)
    }

    /// For a date that may as well be missing, so that a doubt is no fault.
    pub fn date_if_clear(&self, row: &Row, column: &Column) -> Option<Timestamp> {
        match date_in(&row.cell(column.index).shown(), self.conventions.date_order, self.reading).ok()?? {
            Moment::Stamp(stamp) => Some(stamp),
            Moment::Day(day) => self.reading.zone.to_timestamp(day.into()).ok(),
            _ => None,
        }
    }

    /// The seconds since midnight, up to 24:00. A plain number counts hours.
    pub fn time_of_day(&self, row: &Row, column: usize) -> Option<f64> {
        let cell = row.cell(column);
        let hours =
            || cell.shown().parse().ok().filter(|hours: &f64| (0.0..=24.0).contains(hours) && hours.fract() == 0.0);
        let seconds = clock_in(cell).or_else(|| Some(hours()? * 3600.0));
        seconds.or_else(|| self.refuse_value(row, column, "a time of day, such as 06:00"))
    }
}

fn clock_in(cell: &Cell) -> Option<f64> {
    let seconds = match cell {
        Cell::Seconds(seconds) => *seconds,
        Cell::Text(text) if text.contains(':') => numbers::clock_time(&cell.shown())
            .or_else(|| Some(dates::read_time(&cell.shown())?.duration_since(Time::midnight()).as_secs_f64()))?,
        _ => return None,
    };
    (0.0..=SECONDS_PER_DAY).contains(&seconds).then_some(seconds)
}

/// The stretch from a row's start to its end.
pub struct Span {
    /// In the instance's unit, by the wall clock.
    pub length: f64,
    pub stamps: Option<[Timestamp; 2]>,
}

impl Cells<'_> {
    /// Times of day are on the row's date, if it has one. One that ends before it starts ends on the next day.
    pub fn span(&self, row: &Row, start: &Column, end: &Column) -> Option<Span> {
        let moments = [start, end].map(|column| self.moment(row, column));
        let day = match self.filled(row, Role::Date).filter(|_| matches!(moments[0], Some(Moment::Clock(_)))) {
            Some(column) => self.moment(row, column),
            None => None,
        };
        let after = |from: Timestamp, seconds: f64| from.checked_add(SignedDuration::from_secs_f64(seconds)).ok();
        let (seconds, from) = match (moments[0]?, moments[1]?) {
            (Moment::Time(from), Moment::Time(to)) if from <= to => {
                return Some(Span { length: to - from, stamps: None });
            }
            (Moment::Stamp(from), Moment::Stamp(to)) => (to.duration_since(from).as_secs_f64(), Some(from)),
            (Moment::Clock(from), Moment::Clock(to)) => {
                let wall_time = if let Some(Moment::Day(day)) = day {
                    DateTime::from(day).checked_add(SignedDuration::from_secs_f64(from)).ok()
                } else {
                    None
                };
                (
                    (to - from).rem_euclid(SECONDS_PER_DAY),
                    wall_time.and_then(|time| self.reading.zone.to_timestamp(time).ok()),
                )
            }
            (Moment::Time(_), Moment::Time(_)) => (-1.0, None),
            _ => {
                return self.refuse(
                    row,
                    end.index,
                    "bad_cell",
                    "the start and the end need a time of day, and both or neither a date; correct them",
                );
            }
        };
        if seconds < 0.0 {
            return self.refuse(row, end.index, "end_before_start", "it ends before it starts; correct the times");
        }
        Some(Span {
            length: self.in_unit(seconds, 1.0),
            stamps: from.and_then(|from| Some([from, after(from, seconds)?])),
        })
    }
}
