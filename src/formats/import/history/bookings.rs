//! Reads a table of past bookings.

use jiff::Timestamp;

use crate::formats::fault::Faults;
use crate::formats::import::cells::{Cells, Reading, seconds_in};
use crate::formats::import::draft::{Draft, zone_of};
use crate::formats::import::keys::Keys;
use crate::formats::import::options::{ActualsAs, ImportOptions};
use crate::formats::import::sheets::{Place, Row};
use crate::formats::import::tables::{Layout, Table};
use crate::formats::import::words::{Role, Role::*};

const KEYS: [Role; 6] = [Job, Part, Step, Operation, Machine, Group];

/// Its names are indices into [`Bookings`]' keys.
pub struct Booking<'a> {
    pub place: Place<'a>,
    pub job: Option<u32>,
    pub part: Option<u32>,
    pub step: Option<u32>,
    pub machine: Option<u32>,
    pub run: Option<u32>,
    pub quantity: Option<f64>,
    /// Both are in the instance's unit.
    pub planned: Option<f64>,
    pub actual: f64,
    pub date: Option<Timestamp>,
    /// Where `actual` is the time between stamps.
    pub end: Option<Timestamp>,
}

#[derive(Default)]
pub struct Bookings<'a> {
    pub list: Vec<Booking<'a>>,
    pub jobs: Keys,
    pub parts: Keys,
    pub steps: Keys,
    pub machines: Keys,
    pub runs: Keys,
    /// Whether each run is to be a scenario.
    pub are_scenarios: bool,
}

pub fn lists_bookings(table: &Table) -> bool {
    (table.has_stamps() || table.has(&[Duration, RunTime, Actual]))
        && (table.has(&KEYS[..4]) || table.has(&KEYS) && table.has(&[Planned, Actual]))
}

/// Beside an actual time, a plain duration is the planned one.
fn settle_roles(table: &mut Table, are_scenarios: bool) {
    table.rename(RunTime, Duration);
    let is_mapped = table.column(Duration).is_some_and(|column| column.is_mapped);
    let has_actual = table.has(&[Actual]) || table.has(&[ActualStart]) && table.has(&[ActualEnd]) && !is_mapped;
    table.rename(Duration, if has_actual { Planned } else { Actual });
    table.rename(Start, ActualStart);
    table.rename(End, ActualEnd);
    table.rename(Operation, Step);
    table.rename(Group, Machine);
    if are_scenarios {
        [Date, Days, ScenarioId].into_iter().for_each(|role| table.rename(role, Run));
    }
}

impl<'a> Bookings<'a> {
    pub fn read(mut tables: Vec<Table<'a>>, draft: &mut Draft, options: &ImportOptions) -> Result<Self, Faults> {
        let mut bookings = Self { are_scenarios: options.actuals_as == Some(ActualsAs::Scenarios), ..Self::default() };
        tables.iter_mut().for_each(|table| settle_roles(table, bookings.are_scenarios));
        let unit = draft.document["time_unit"].as_str().and_then(seconds_in);
        let options =
            ImportOptions { time_zone: options.time_zone.clone().or(zone_of(&draft.document)), ..options.clone() };
        let reading = Reading::new(&tables.iter().collect::<Vec<_>>(), &options, unit)?;
        for table in tables {
            let sheet = table.sheet;
            let roles = [Job, Part, Step, Machine, Run, Quantity, Planned, Actual, Date, ActualStart, ActualEnd];
            let cells = Cells::open(table, Layout::History, &roles, &reading);
            if bookings.are_scenarios && !cells.has(&[Run]) {
                let detail = "scenarios need a column that names the past run; name it with `columns`, as in run=Shift";
                reading.fault(cells.header_place(), "missing_column", detail);
            }
            let last = if cells.has(&[Actual]) { Actual } else { ActualEnd };
            let (ended, open): (Vec<&Row>, Vec<_>) =
                cells.rows.iter().partition(|row| cells.filled(row, last).is_some());
            if let Some(first) = open.first() {
                reading
                    .warn(format_args!("{} and any like it have no actual time, and are left out", cells.place(first)));
            }
            if ended.is_empty() {
                reading.fault(
                    cells.header_place(),
                    "empty_list",
                    "this is a header with no bookings below it; add some",
                );
            }
            ended.into_iter().for_each(|row| _ = bookings.add(&cells, row, sheet.place(row)));
        }
        let outcome = reading.finish()?;
        draft.warnings.extend(outcome.warnings);
        draft.tables.extend(outcome.tables);
        match (outcome.unit, unit) {
            (Some(found), None) => draft
                .warnings
                .push(format!("past durations are in {found}, and the instance's times are taken to be so too")),
            // `time_unit` may name another unit than the instance has.
            (found, Some(unit)) => {
                let own = found.and_then(seconds_in).unwrap_or(unit);
                for booking in bookings.list.iter_mut().filter(|_| own != unit) {
                    booking.planned.iter_mut().chain([&mut booking.actual]).for_each(|time| *time = *time * own / unit);
                }
            }
            (None, None) => {}
        }
        Ok(bookings)
    }

    fn add(&mut self, cells: &Cells, row: &Row, place: Place<'a>) -> Option<()> {
        let key = |keys: &mut Keys, role| Some(keys.add(&cells.name_of(row, role)?) as u32);
        let (actual, stamps) = match cells.column(Actual) {
            Some(column) => (cells.time(row, column)?, None),
            None => cells
                .span(row, cells.column(ActualStart)?, cells.column(ActualEnd)?)
                .map(|span| (span.length, span.stamps))?,
        };
        let date = || {
            [Date, ActualStart, ActualEnd]
                .into_iter()
                .find_map(|role| cells.date_if_clear(row, cells.filled(row, role)?))
        };
        let run = if self.are_scenarios {
            Some(self.runs.add(&cells.name(row, cells.column(Run)?.index)?) as u32)
        } else {
            key(&mut self.runs, Run)
        };
        self.list.push(Booking {
            place,
            job: key(&mut self.jobs, Job),
            part: key(&mut self.parts, Part),
            step: key(&mut self.steps, Step),
            machine: key(&mut self.machines, Machine),
            run,
            quantity: cells.filled(row, Quantity).and_then(|column| cells.number(row, column.index)),
            planned: cells.filled(row, Planned).and_then(|column| cells.time(row, column)),
            actual,
            date: stamps.map(|stamps| stamps[0]).or_else(date),
            end: stamps.map(|stamps| stamps[1]),
        });
        Some(())
    }
}

/// The index that a name from the instance has among the bookings' keys.
pub fn index_in(keys: &Keys, name: Option<&str>) -> Option<u32> {
    keys.find(name?).map(|index| index as u32)
}
