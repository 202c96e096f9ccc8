//! Reads what is finished and what is running, and writes it as the instance's `state`.

use std::collections::HashMap;

use serde_json::{Map, Value};

use super::equipment::{Roster, append};
use super::operations::put;
use super::orders::{Orders, RouteIndex};
use super::sequence::Line;
use super::status::{list_of, status_of};
use super::timeline::Timeline;
use super::values::{Plant, Record, Route};
use crate::formats::fault::Faults;
use crate::formats::import::cells::{Cells, Moment, Reading, Term, Terms};
use crate::formats::import::options::DayEdge;
use crate::formats::import::tables::{Layout, Table};
use crate::formats::import::words::{Role, Role::*};
use crate::formats::json::quoted;

/// What a row says of its step's progress. A table of routings may have these columns too.
pub const OF_STEP: [Role; 5] = [Status, ActualStart, ActualEnd, Remaining, PiecesDone];
const KEYS: [Role; 5] = [Job, Step, Operation, Machine, Group];

pub fn read<'a>(mut table: Table<'a>, reading: &'a Reading<'a>) -> Vec<Record<'a>> {
    table.rename(Start, ActualStart);
    table.rename(End, ActualEnd);
    // What a booking repeats of its order or its step changes nothing.
    [Part, Quantity, Duration, Planned, Actual, Operator, Due].into_iter().for_each(|role| table.recast(role, Note));
    let roles = [&KEYS[..], &OF_STEP].concat();
    Record::all(&Cells::open(table, Layout::Progress, &roles, reading), &roles)
}

/// What a row of the routings says.
pub fn of_line<'a>(job: &str, Line { record, way, .. }: &Line<'a>) -> Record<'a> {
    let mut terms = Terms::default();
    for role in KEYS.into_iter().chain(OF_STEP) {
        record.terms.get(role).or(way.terms.get(role)).into_iter().for_each(|term| terms.set(role, term.clone()));
    }
    terms.set(Job, Term::Name(job.into()));
    Record { place: record.place, terms }
}

pub struct StateWriter<'w, 'a> {
    pub plant: &'w Plant<'a>,
    pub orders: &'w Orders<'a>,
    pub machines: &'w Roster<'a>,
    pub timeline: &'w Timeline<'w>,
    pub reading: &'w Reading<'w>,
}

impl StateWriter<'_, '_> {
    /// Adds to the instance's `fields`, and notes each row's origin.
    pub fn write(&self, fields: &mut Map<String, Value>, origins: &mut HashMap<String, String>) -> Result<(), Faults> {
        self.plant.progress.iter().for_each(|record| _ = status_of(record, self.reading));
        let begun: Vec<_> = self.plant.progress.iter().filter_map(|record| Some((record, list_of(record)?))).collect();
        let given = self.timeline.option("now", &self.reading.options.now)?;
        if begun.is_empty() && given.is_none() {
            return Ok(());
        }
        let moments = || begun.iter().flat_map(|(record, _)| record.terms.moments());
        let last = moments().filter_map(|moment| self.timeline.stamp(moment, DayEdge::Start, None)).max();
        let last_plain = moments()
            .filter_map(|moment| if let Moment::Time(time) = moment { Some(time) } else { None })
            .fold(0.0, f64::max);
        let now = given
            .or(last.max(self.timeline.origin()).filter(|_| last_plain == 0.0))
            .map_or(Moment::Time(last_plain), Moment::Stamp);
        let stated = fields.get("state").and_then(|state| state.get("now")).cloned().filter(|_| given.is_none());
        if given.is_none() && stated.is_none() && (last > self.timeline.origin() || last_plain > 0.0) {
            self.reading.warn("the present time is taken to be that of the last booking; if it is later, set `now`");
        }
        let now = stated.unwrap_or_else(|| self.timeline.write(now, DayEdge::Start, None));
        let mut state = fields.get("state").and_then(Value::as_object).cloned().unwrap_or_default();
        state.insert("now".into(), now.clone());
        for (record, list) in begun {
            if let Some(row) = self.write_row(record, list, &now) {
                let count = state.get(list).and_then(Value::as_array).map_or(0, Vec::len);
                origins.insert(format!("/state/{list}/{count}"), record.place.to_string());
                append(&mut state, &[list], row.into());
            }
        }
        fields.insert("state".into(), state.into());
        Ok(())
    }

    /// Work that is finished without stamps counts as done at time 0, and work that runs without one as just begun.
    fn write_row(&self, record: &Record, list: &str, now: &Value) -> Option<Map<String, Value>> {
        let (Record { place, terms }, reading) = (record, self.reading);
        let id = terms.name(Job).unwrap_or_default();
        self.orders.closed.find(id).is_none().then_some(())?;
        let order = self.orders.keys.find(id).map(|index| &self.orders.list[index]).or_else(|| {
            let hint = std::fmt::from_fn(|out| out.write_str(&self.orders.keys.hint(id)));
            reading.refuse(
                place,
                "unknown_key",
                format_args!("there is no order {}{hint}; correct or remove the row", quoted(id)),
            )
        })?;
        let route = match order.route {
            RouteIndex::Own(index) => &self.plant.by_job.list[index],
            RouteIndex::OfPart(index) => &self.plant.by_part.list[index],
        };
        let mut row = Map::new();
        put(&mut row, "job", Some(&*order.id));
        put(&mut row, "operation", Some(self.find_step(record, route)?));
        let machines = terms.name(Machine).or(terms.name(Group)).filter(|_| list != "interrupted");
        if let Some([only]) = machines.and_then(|cell| self.machines.resolve(cell, *place, reading)).as_deref() {
            put(&mut row, "machine", Some(&*self.machines.members[*only].id));
        }
        let [start, end] =
            [ActualStart, ActualEnd].map(|role| Some(self.timeline.write(terms.moment(role)?, DayEdge::Start, None)));
        if list == "finished" {
            let end = end.or(start.clone()).unwrap_or(0.into());
            put(&mut row, "start", start.or(Some(end.clone())));
            put(&mut row, "end", Some(end));
        } else {
            put(&mut row, "start", start.or(Some(now.clone())).filter(|_| list == "running"));
            put(&mut row, "remaining", terms.number(Remaining));
            let pieces = terms.number(PiecesDone).or((list == "interrupted").then_some(0.0));
            put(&mut row, "pieces_done", pieces.filter(|_| terms.get(Remaining).is_none()));
        }
        Some(row)
    }

    /// By its label, or else by its machine.
    fn find_step(&self, Record { place, terms }: &Record, route: &Route) -> Option<String> {
        let labels = route.labels();
        let index = match terms.name(Step).or(terms.name(Operation)) {
            Some(label) => [Step, Operation].iter().find_map(|&role| labels.find(terms.name(role)?)).or_else(|| {
                let detail = format_args!(
                    "its order has no step {}{}; correct or remove the row",
                    quoted(label),
                    labels.keys.hint(label)
                );
                self.reading.refuse(place, "unknown_key", detail)
            })?,
            None => {
                let booked = terms.name(Machine).and_then(|name| self.machines.find(name)).unwrap_or_default();
                let fits = |cell: &str| {
                    self.machines.find(cell).is_some_and(|members| members.iter().any(|member| booked.contains(member)))
                };
                let fitting = (0..route.steps.len()).filter(|&index| {
                    route.steps.len() == 1 || route.steps[index].ways.iter().filter_map(|way| way.machine()).any(fits)
                });
                let [only] = fitting.collect::<Vec<_>>()[..] else {
                    return self.reading.refuse(
                        place,
                        "empty_cell",
                        "it is not clear which step this is; add a column of steps",
                    );
                };
                only
            }
        };
        Some(route.steps[index].id_at(index))
    }
}
