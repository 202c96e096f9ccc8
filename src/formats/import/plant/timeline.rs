//! Finds time 0, and writes the tables' moments for the instance.

use std::cell::Cell as Flag;

use jiff::civil::Date;
use jiff::{SignedDuration, Timestamp};
use serde_json::Value;

use super::settings::Settings;
use super::status::is_begun;
use super::values::Plant;
use crate::formats::fault::Faults;
use crate::formats::import::cells::{Moment, Reading, read_date};
use crate::formats::import::draft::refusal;
use crate::formats::import::options::DayEdge;
use crate::formats::import::words::Role;
use crate::formats::json::quoted;

/// How spreadsheets count the days of the years 2000 to 2099.
const DAY_NUMBERS: std::ops::Range<f64> = 36_526.0..73_051.0;
const LIKE_DAY_NUMBERS: &str = "some dates are read as plain times, but look like a spreadsheet's day numbers; if they \
                                are dates, format their cells as dates";

pub struct Timeline<'a> {
    reading: &'a Reading<'a>,
    /// The user's time 0, from which plain numbers count.
    origin: Option<Timestamp>,
    /// The instance's time 0. It is earlier where work was booked before the user's.
    start: Option<Timestamp>,
    /// As the table of settings writes it.
    own_start: Option<&'a str>,
    /// Whether something needs a date for time 0.
    needs_start: Flag<bool>,
}

impl<'a> Timeline<'a> {
    pub fn new(plant: &Plant, settings: &'a Settings, reading: &'a Reading<'a>) -> Result<Self, Faults> {
        let mut timeline = Self {
            reading,
            origin: None,
            start: None,
            own_start: None,
            needs_start: Flag::new(!plant.shifts.is_empty()),
        };
        let given = timeline.option("start", &reading.options.start)?;
        let orders = || plant.orders.iter().chain(plant.by_job.list.iter().map(|route| &route.record));
        let stamp = |moment| timeline.stamp(moment, DayEdge::Start, None);
        let first_release = orders().filter_map(|order| stamp(order.terms.moment(Role::Release)?)).min();
        let booked = plant.progress.iter().filter(|record| is_begun(record));
        let first_booking = booked.flat_map(|record| record.terms.moments()).filter_map(stamp).min();
        timeline.origin = given.or(first_release).or(first_booking).or(timeline.option("now", &reading.options.now)?);
        timeline.start = timeline.origin.into_iter().chain(first_booking).min();
        let is_as_written = |text: &&str| settings.has_own_start && text.parse().ok() == timeline.start;
        timeline.own_start = reading.options.start.as_deref().filter(is_as_written);

        let dates = orders().flat_map(|order| order.terms.moments());
        let mut plain =
            dates.filter_map(|moment| if let Moment::Time(time) = moment { Some(time) } else { None }).peekable();
        if plain.peek().is_some() && plain.all(|time| DAY_NUMBERS.contains(&time)) {
            reading.warn(LIKE_DAY_NUMBERS);
        }
        Ok(timeline)
    }

    /// The moment that an option names.
    pub fn option(&self, name: &str, text: &Option<String>) -> Result<Option<Timestamp>, Faults> {
        let Some(text) = text else { return Ok(None) };
        let date = read_date(text, self.reading).and_then(|date| {
            let stamp = date.and_then(|date| self.stamp(date, DayEdge::Start, None));
            stamp.ok_or_else(|| format!("{} is no date; write it as 2027-03-01 06:00", quoted(text)))
        });
        self.reading.need_unit();
        date.map(Some).map_err(|detail| refusal("bad_option", format_args!("`{name}`: {detail}")))
    }

    pub fn origin(&self) -> Option<Timestamp> {
        self.origin
    }

    /// A time of day is on `day`, or else on that of time 0. `None` for a plain time.
    pub fn stamp(&self, moment: Moment, edge: DayEdge, day: Option<Date>) -> Option<Timestamp> {
        let wall_time = match (moment, edge) {
            (Moment::Time(_), _) => return None,
            (Moment::Stamp(stamp), _) => return Some(stamp),
            (Moment::Day(day), DayEdge::Start) => day.into(),
            (Moment::Day(day), DayEdge::End) => day.tomorrow().unwrap_or(day).into(),
            (Moment::Clock(seconds), _) => {
                let day = day.or(self.origin.map(|origin| self.day_of(origin)))?;
                jiff::civil::DateTime::from(day).checked_add(SignedDuration::from_secs_f64(seconds)).ok()?
            }
        };
        self.reading.zone.to_timestamp(wall_time).ok()
    }

    pub fn day_of(&self, stamp: Timestamp) -> Date {
        self.reading.zone.to_datetime(stamp).date()
    }

    pub fn write(&self, moment: Moment, edge: DayEdge, day: Option<Date>) -> Value {
        let unit = self.reading.unit();
        let lead =
            self.origin.zip(self.start).map_or(0.0, |(origin, start)| origin.duration_since(start).as_secs_f64());
        match (self.stamp(moment, edge, day), moment) {
            (Some(stamp), _) => {
                self.needs_start.set(true);
                stamp.to_string().into()
            }
            (None, Moment::Time(time)) => {
                if self.start.is_some() && DAY_NUMBERS.contains(&time) {
                    self.reading.warn(LIKE_DAY_NUMBERS);
                }
                (time + lead / unit).into()
            }
            (None, Moment::Clock(seconds)) => (seconds / unit).into(),
            (None, _) => "a date out of range".into(),
        }
    }

    /// The instance's `start`.
    pub fn finish(&self) -> Result<Option<String>, Faults> {
        if self.start.is_none() && self.needs_start.get() {
            let detail = "the due dates and hours need a date to count from; set `start`, or add release dates";
            return Err(refusal("no_clock", detail));
        }
        let in_zone = |start: Timestamp| start.display_with_offset(self.reading.zone.to_offset(start)).to_string();
        Ok(self.own_start.map(String::from).or(self.start.map(in_zone)))
    }
}
