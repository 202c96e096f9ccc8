//! What holds for all tables of one upload, and the faults and warnings that reading them has found.

use std::cell::{Cell as Flag, RefCell};
use std::fmt::Display;

use jiff::tz::TimeZone;

use super::conventions::Conventions;
use super::numbers::{MINUTE, UNITS, seconds_in};
use crate::formats::fault::{Fault, Faults};
use crate::formats::import::draft::{TableRead, refusal};
use crate::formats::import::options::ImportOptions;
use crate::formats::import::tables::Table;
use crate::formats::import::words::Kind;
use crate::formats::json::quoted;
use crate::formats::limits::LIMITS;

pub struct Reading<'a> {
    pub options: &'a ImportOptions,
    pub zone: TimeZone,
    /// What all tables together show.
    pub(super) conventions: Conventions,
    /// The seconds in the instance's unit of time, where that is stated. Otherwise times with units become minutes.
    pub(super) stated_unit: Option<f64>,
    pub(super) has_units: Flag<bool>,
    /// The place of the first time that has no unit of its own.
    pub(super) first_bare: RefCell<Option<String>>,
    pub(super) tables: RefCell<Vec<TableRead>>,
    faults: RefCell<Vec<Fault>>,
    warnings: RefCell<Vec<String>>,
}

/// What is left of a reading without faults.
pub struct Outcome {
    /// The name of the instance's unit of time, if it has one.
    pub unit: Option<&'static str>,
    pub warnings: Vec<String>,
    pub tables: Vec<TableRead>,
}

impl<'a> Reading<'a> {
    /// The unit of plain numbers is that of the option, or else `unit`, or else the first that a header names.
    pub fn new(tables: &[&Table], options: &'a ImportOptions, unit: Option<f64>) -> Result<Self, Faults> {
        let bad_option = |name, value: &str, remedy| {
            refusal("bad_option", format_args!("`{name}` is {}; use {remedy}", quoted(value)))
        };
        let named_unit = |name: &str| {
            seconds_in(name).ok_or_else(|| bad_option("time_unit", name, "seconds, minutes, hours or days"))
        };
        let zone =
            |name: &str| TimeZone::get(name).map_err(|_| bad_option("time_zone", name, "a name such as Europe/Berlin"));
        let columns = tables.iter().flat_map(|table| &table.columns);
        let in_header = columns.filter(|column| column.role.kind() == Kind::Time).find_map(|column| column.unit);
        Ok(Self {
            options,
            zone: options.time_zone.as_deref().map_or(Ok(TimeZone::UTC), zone)?,
            conventions: Conventions::given(options).or_shown_by(tables),
            stated_unit: options.time_unit.as_deref().map(named_unit).transpose()?.or(unit).or(in_header),
            has_units: Flag::new(false),
            first_bare: RefCell::default(),
            tables: RefCell::default(),
            faults: RefCell::default(),
            warnings: RefCell::default(),
        })
    }

    /// The seconds in the unit that times are given in.
    pub fn unit(&self) -> f64 {
        self.stated_unit.unwrap_or(MINUTE)
    }

    /// Notes that times have a unit, so that plain numbers need one too.
    pub fn need_unit(&self) {
        self.has_units.set(true);
    }

    /// Takes plain numbers for minutes where others have dates, and says so.
    pub fn assume_unit(&self) {
        if self.lacks_unit() {
            self.first_bare.take();
            self.warn("the durations have no unit, and are taken to be in minutes; if not, set `time_unit`");
        }
    }

    fn lacks_unit(&self) -> bool {
        self.has_units.get() && self.stated_unit.is_none() && self.first_bare.borrow().is_some()
    }

    /// The detail is only written out for the first faults, so it may take long.
    pub fn refuse<T>(&self, place: impl Display, code: &str, detail: impl Display) -> Option<T> {
        let mut faults = self.faults.borrow_mut();
        if faults.len() < LIMITS.faults {
            faults.extend(refusal(code, format_args!("{place}: {detail}")).0);
        }
        None
    }

    pub fn fault(&self, place: impl Display, code: &str, detail: impl Display) {
        self.refuse::<()>(place, code, detail);
    }

    /// A warning that has been given before is not repeated.
    pub fn warn(&self, warning: impl Display) {
        let mut warnings = self.warnings.borrow_mut();
        if warnings.len() < LIMITS.faults {
            let warning = warning.to_string();
            if !warnings.contains(&warning) {
                warnings.push(warning);
            }
        }
    }

    /// Ends the reading if there are faults, since more would only follow from them.
    pub fn check(&self) -> Result<(), Faults> {
        let faults = self.faults.take();
        if faults.is_empty() { Ok(()) } else { Err(Faults(faults)) }
    }

    pub fn finish(&self) -> Result<Outcome, Faults> {
        if self.lacks_unit() {
            let detail = "this time has no unit, but others have units or dates; set `time_unit`, or put the unit in \
                          the header";
            self.fault(self.first_bare.take().unwrap_or_default(), "ambiguous_cell", detail);
        }
        self.check()?;
        let unit = self.stated_unit.or(self.has_units.get().then_some(MINUTE));
        let unit = UNITS.iter().find(|known| Some(known.1) == unit).map(|known| known.0);
        Ok(Outcome { unit, warnings: self.warnings.take(), tables: self.tables.take() })
    }
}
