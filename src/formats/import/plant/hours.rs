//! Reads shifts, holidays, downtime and extra hours, and gives them to the plant, its machines and its operators.

use serde_json::{Map, Value, json};

use super::equipment::{RESOURCES, Roster, append};
use super::timeline::Timeline;
use super::values::{Plant, Record, Shift, names_in};
use crate::formats::import::cells::{Cells, Moment, Reading, read_weekdays};
use crate::formats::import::keys::Keys;
use crate::formats::import::options::DayEdge;
use crate::formats::import::sheets::Row;
use crate::formats::import::tables::{Layout, Table};
use crate::formats::import::words::{self, Role};
use crate::formats::json::quoted;

const OWNERS: [Role; 5] = [Role::Machine, Role::Group, Role::Operator, Role::Setter, Role::Tool];
const DAYS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

fn open<'a>(mut table: Table<'a>, layout: Layout, roles: &[Role], reading: &'a Reading<'a>) -> Cells<'a> {
    table.rename(Role::From, Role::Start);
    table.rename(Role::To, Role::End);
    Cells::open(table, layout, &[&OWNERS[..], &[Role::Start, Role::End], roles].concat(), reading)
}

pub fn read_shifts<'a>(mut table: Table<'a>, reading: &'a Reading<'a>, plant: &mut Plant<'a>) {
    table.rename(Role::Name, Role::Shift);
    // A column for each day of the week has a mark in the shifts that are worked on it.
    let mut weekdays = Vec::new();
    for column in &mut table.columns {
        if let Some(day) = words::index_in("weekday", &column.header).filter(|_| !column.is_mapped) {
            weekdays.push((column.index, day));
            column.role = Role::Reason;
        }
    }
    let cells = open(table, Layout::Shifts, &[Role::Shift, Role::Days, Role::Count, Role::Reason], reading);
    let [start, end] = [Role::Start, Role::End].map(|role| cells.column(role).map_or(0, |column| column.index));
    for row in &cells.rows {
        let record = Record {
            place: cells.place(row),
            terms: cells.terms(row, &[&OWNERS[..], &[Role::Shift, Role::Count, Role::Reason]].concat()),
        };
        if [Role::Shift, Role::Reason]
            .iter()
            .flat_map(|&role| record.terms.names(role))
            .any(|name| words::mentions("rest", name))
        {
            reading.fault(
                record.place,
                "bad_cell",
                "this is a break, and the rows are working hours; split the shift into the hours before and after it",
            );
        }
        if let Some(((from, to), days)) =
            cells.time_of_day(row, start).zip(cells.time_of_day(row, end)).zip(days_of(&cells, row, &weekdays))
        {
            // A table of machines may have their hours beside them.
            plant.machines.extend(
                Some(record.clone()).filter(|_| cells.has(&[Role::Machine]) && cells.has(&[Role::Group])).map(
                    |mut machine| {
                        [Role::Shift, Role::Count].into_iter().for_each(|role| machine.terms.remove(role));
                        machine
                    },
                ),
            );
            plant.shifts.push(Shift { record, days, hours: [from, to] });
        }
    }
    if !cells.rows.is_empty() && !cells.has(&[Role::Days]) && weekdays.is_empty() {
        reading.warn(format_args!(
            "{}: no column names the days, so the shifts are worked on all seven",
            cells.header_place()
        ));
    }
}

/// The outer `None` is a fault, and the inner one all days.
fn days_of(cells: &Cells, row: &Row, weekdays: &[(usize, usize)]) -> Option<Option<Vec<usize>>> {
    if let Some(column) = cells.filled(row, Role::Days) {
        let days = read_weekdays(&row.cell(column.index).shown());
        return days
            .or_else(|| cells.refuse_value(row, column.index, "a list of days, such as Mon-Fri or Mon, Wed"))
            .map(Some);
    }
    let is_marked = |index| !row.cell(index).is_blank() && words::index_in("flag", &row.cell(index).shown()) != Some(0);
    Some((!weekdays.is_empty()).then(|| weekdays.iter().filter(|day| is_marked(day.0)).map(|day| day.1).collect()))
}

pub fn read_windows<'a>(table: Table<'a>, reading: &'a Reading<'a>, plant: &mut Plant<'a>) {
    let cells = open(table, Layout::Windows, &[Role::Date, Role::Reason, Role::Name, Role::Shift], reading);
    let title = cells.sheet.stem();
    let roles: Vec<_> = cells.columns.iter().map(|column| column.role).collect();
    let is_closed = words::mentions("sheet.closed", title);
    if !is_closed
        && !words::mentions("extra", title)
        && (words::mentions("sheet.shifts", title) && !cells.has(&[Role::Reason]) || cells.has(&[Role::Shift]))
    {
        let detail = "shifts on single dates may be the only working hours, or extra ones; give weekly shifts with a \
                      column of days, and call this table Extra shifts or Downtime";
        return reading.fault(cells.header_place(), "ambiguous_file", detail);
    }
    for record in Record::all(&cells, &roles) {
        let says_extra = |role| record.terms.names(role).any(|reason| words::mentions("extra", reason));
        let is_extra =
            !is_closed && (words::mentions("extra", title) || says_extra(Role::Reason) || says_extra(Role::Name));
        if !is_closed && !is_extra && !cells.has(&[Role::Reason]) {
            reading.warn(format_args!(
                "{}: these are read as closed hours; for open ones, call the table Extra shifts",
                cells.header_place()
            ));
        }
        (if is_extra { &mut plant.extra } else { &mut plant.closed }).push(record);
    }
}

/// Puts hours into the fields of their owners.
pub struct HoursWriter<'w, 'a> {
    pub of_plant: &'w mut Map<String, Value>,
    pub machines: &'w mut Roster<'a>,
    pub resources: &'w mut Roster<'a>,
    pub timeline: &'w Timeline<'w>,
    pub reading: &'w Reading<'w>,
}

impl HoursWriter<'_, '_> {
    pub fn write(&mut self, plant: &Plant) {
        const HOURS: [&str; 2] = ["shifts", "hours"];
        for shift in &plant.shifts {
            self.give(&shift.record, &HOURS, hours_of(shift));
        }
        for (key, records) in [("unavailable", &plant.closed), ("extra", &plant.extra)] {
            for record in records {
                self.window_of(record).and_then(|window| self.give(record, &[key], window));
            }
        }
        let names: Keys = plant.shifts.iter().filter_map(|shift| shift.record.terms.name(Role::Shift)).collect();
        for roster in [&mut *self.machines, &mut *self.resources] {
            for index in 0..roster.members.len() {
                let (cell, place) =
                    (roster.members[index].shifts.take().unwrap_or_default(), roster.members[index].place);
                for name in names_in(&cell).into_iter().flat_map(|name| name.split('+')).map(str::trim) {
                    let Some(key) = names.find(name) else {
                        let detail = format_args!(
                            "the shifts have no {}{}; correct the cell, or add that shift",
                            quoted(name),
                            names.hint(name)
                        );
                        return self.reading.fault(place, "unknown_key", detail);
                    };
                    let is_named = |shift: &&Shift| {
                        shift.record.terms.name(Role::Shift).and_then(|own| names.find(own)) == Some(key)
                    };
                    if plant
                        .shifts
                        .iter()
                        .filter(is_named)
                        .try_for_each(|shift| roster.append(index, &HOURS, hours_of(shift), self.reading))
                        .is_none()
                    {
                        return;
                    }
                }
            }
        }
    }

    /// A row that names nobody is for the whole plant.
    fn give(&mut self, Record { place, terms }: &Record, path: &[&str], entry: Value) -> Option<()> {
        let machine = terms.name(Role::Machine).or(terms.name(Role::Group));
        let resource = RESOURCES.iter().find_map(|&role| terms.name(role));
        let is_all = |name: &str| self.machines.find(name).is_none() && (name == "*" || words::is("everything", name));
        let (roster, name) = match (resource, machine.filter(|name| !is_all(name))) {
            (Some(name), _) => (&mut *self.resources, name),
            (None, Some(name)) if self.machines.find(name).is_none() && self.resources.find(name).is_some() => {
                (&mut *self.resources, name)
            }
            (None, Some(name)) => (&mut *self.machines, name),
            (None, None) => {
                append(self.of_plant, path, entry);
                return Some(());
            }
        };
        roster
            .resolve(name, *place, self.reading)?
            .into_iter()
            .try_for_each(|index| roster.append(index, path, entry.clone(), self.reading))
    }

    /// A date alone is that whole day. A time of day is on the row's date, and an end before its start on the next.
    fn window_of(&self, Record { place, terms }: &Record) -> Option<Value> {
        let (date, timeline) = (terms.moment(Role::Date), self.timeline);
        let start = terms.moment(Role::Start).or(date);
        let end = terms.moment(Role::End).or(date).or(start.filter(|start| matches!(start, Moment::Day(_))));
        let Some((start, end)) = start.zip(end) else {
            return self.reading.refuse(
                place,
                "empty_cell",
                "the row needs a date, or a start and an end; fill them in",
            );
        };
        let day = timeline.stamp(date.unwrap_or(start), DayEdge::Start, None).map(|stamp| timeline.day_of(stamp));
        let is_overnight = matches!(end, Moment::Clock(_))
            && timeline.stamp(end, DayEdge::End, day) <= timeline.stamp(start, DayEdge::Start, day);
        let last_day = if is_overnight { day.and_then(|day| day.tomorrow().ok()) } else { day };
        Some(
            json!({"start": timeline.write(start, DayEdge::Start, day), "end": timeline.write(end, DayEdge::End, last_day)}),
        )
    }
}

fn hours_of(Shift { record, days, hours }: &Shift) -> Value {
    let [start, end] = hours.map(|seconds| {
        let seconds = seconds.round() as u32 % (24 * 3600);
        let full = format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
        full.strip_suffix(":00").unwrap_or(&full).to_owned()
    });
    let mut fields = json!({"start": start, "end": end});
    if let Some(days) = days {
        fields["days"] = days.iter().map(|day| DAYS[day - 1]).collect();
    }
    if let Some(count) = record.terms.number(Role::Count) {
        fields["capacity"] = count.into();
    }
    fields
}
