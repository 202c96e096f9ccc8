//! Reads a job's dates, weights and family from any of its rows.

use std::ops::Range;

use jiff::Timestamp;
use serde_json::{Map, Value};

use super::cells::{Cells, Moment};
use super::draft::{Draft, refusal};
use super::headers::Role;
use super::options::ImportOptions;
use super::sheet::Row;
use super::table::Table;
use crate::formats::fault::Faults;
use crate::formats::json::quoted;

pub const TERMS: [(Role, &str); 6] = [
    (Role::Release, "release"),
    (Role::Due, "due"),
    (Role::Weight, "weight"),
    (Role::EarlinessWeight, "earliness_weight"),
    (Role::Family, "family"),
    (Role::Deterioration, "deterioration"),
];

/// How spreadsheets count the days of the years 2000 to 2099.
const DAY_NUMBERS: Range<f64> = 36_526.0..73_051.0;

#[derive(Default)]
pub struct TermReader {
    first_release: Option<Timestamp>,
    has_dates: bool,
    /// `None` until a release or due date is a plain number.
    are_day_numbers: Option<bool>,
}

impl TermReader {
    pub fn read(&mut self, table: &Table, cells: &Cells, row: &Row, job: &mut Map<String, Value>) {
        for (column, key) in TERMS.iter().filter_map(|&(role, key)| Some((table.filled(row, role)?, key))) {
            let value = match column.role {
                Role::Release | Role::Due => {
                    cells.moment(row, column.index, column.unit).map(|moment| self.write(column.role, moment))
                }
                Role::Family => cells.name(row, column.index).map(Value::from),
                _ => cells.number(row, column.index).map(Value::from),
            };
            if let Some(value) = value
                && let Some(earlier) = job.insert(key.into(), value.clone()).filter(|earlier| *earlier != value)
            {
                let detail =
                    format_args!("the job's `{key}` is {value} here, but {earlier} in an earlier row; make them agree");
                cells.refuse::<()>(row, column.index, "conflicting_cells", detail);
            }
        }
    }

    fn write(&mut self, role: Role, moment: Moment) -> Value {
        match moment {
            Moment::Time(time) => {
                *self.are_day_numbers.get_or_insert(true) &= DAY_NUMBERS.contains(&time);
                time.into()
            }
            Moment::Date(date) => {
                self.has_dates = true;
                self.first_release =
                    self.first_release.into_iter().chain((role == Role::Release).then_some(date)).min();
                date.to_string().into()
            }
        }
    }

    /// Gives the instance its unit and its start, unless the cells had faults.
    pub fn finish(self, cells: Cells, options: &ImportOptions, draft: &mut Draft) -> Result<(), Faults> {
        if self.are_day_numbers == Some(true) {
            let warning = "the release and due dates are read as times, but look like a spreadsheet's day numbers; \
                           if they are dates, format their cells as dates";
            draft.warnings.push(warning.into());
        }
        let instance = &mut draft.document;
        let given = options.start.as_deref().map(|text| {
            let date = cells.date(text).and_then(|date| {
                date.ok_or_else(|| format!("{} is no date; write it as 2027-03-01 06:00", quoted(text)))
            });
            date.map_err(|detail| refusal("bad_option", format_args!("`start`: {detail}")))
        });
        let start = given
            .transpose()?
            .or(self.first_release)
            .map(|start| start.display_with_offset(cells.zone.to_offset(start)).to_string());
        if let Some(unit) = cells.finish()? {
            instance["time_unit"] = unit.into();
        }
        match start {
            Some(start) => instance["start"] = start.into(),
            None if self.has_dates => {
                return Err(refusal(
                    "no_clock",
                    "the due dates need a date to count from; set `start`, or add release dates",
                ));
            }
            None => {}
        }
        Ok(())
    }
}
