//! Spreads an instance's JSON over sheets. Each field that a column can hold is moved there, and what is left of an
//! object goes into its row's last cell, as JSON.

use std::collections::HashMap;

use jiff::Timestamp;
use jiff::tz::TimeZone;
use serde_json::{Value, json};

use super::book::{Book, Cell, Row};
use super::fields::{Fields, OTHER, fields_of, name, number, take, take_id, take_list, take_rows, with_rest};
use super::operations::take_ways;
use crate::formats::json::{as_number, id_of};
use crate::model::Instance;

const ORDERS: &[&str] =
    &["Order", "Part", "Quantity", "Release", "Due", "Tardiness weight", "Family", "Goes into", OTHER];
const ROUTINGS: &[&str] = &[
    "Order",
    "Part",
    "Step",
    "Step key",
    "Description",
    "Machine",
    "Setup",
    "Time per lot",
    "Time per piece",
    "Option cost",
    "Lag",
    "Transfer",
    "Outside",
    "Pause",
    "Step family",
    "Step release",
    "Operator",
    "Setter",
    "Tool",
    OTHER,
];
const WINDOWS: &[&str] = &["Machine", "Operator", "Start", "End"];
const TIMED: &[&str] = &["Setup", "Time per lot", "Time per piece", "Lag", "MTBF", "Repair", "Changeover", "Remaining"];
/// Below Excel's limit for a cell, also if each character takes two UTF-16 units.
const CHARACTERS_PER_CELL: usize = 16_000;
/// A larger plain time could be read as a date such as 20270302.
const LARGEST_PLAIN_MOMENT: f64 = 1e7;

#[derive(Default)]
struct Writer {
    zone: Option<TimeZone>,
    shifts: Vec<Row>,
    closed: Vec<Row>,
    extra: Vec<Row>,
    changeovers: Vec<Row>,
}

/// `instance` is what `document` reads as.
pub fn of(document: Value, instance: &Instance) -> Book {
    let mut fields = fields_of(document);
    let mut writer =
        Writer { zone: instance.time_zone.clone().filter(|zone| zone.iana_name().is_some()), ..Writer::default() };
    let [jobs, parts, mut machines, resources] =
        ["jobs", "parts", "machines", "resources"].map(|key| take_list(&mut fields, key));
    if machines.is_empty() {
        machines = instance.machines.iter().map(|machine| fields_of(machine.id.clone().into())).collect();
    }
    writer.take_hours(&mut fields, None);
    let (orders, by_order) = writer.orders(jobs, instance);
    let (parts, by_part) = writer.parts(parts);
    let machines = machines.into_iter().map(|machine| writer.machine(machine)).collect();
    let resources = resources.into_iter().map(|resource| writer.resource(resource)).collect();
    let (now, progress) = writer.progress(&mut fields);
    let mut book = Book::default();
    (book.timed, book.unit) = (TIMED, fields.get("time_unit").and_then(Value::as_str).map(String::from));
    book.add("Settings", &["Setting", "Value"], writer.settings(fields, now, instance));
    book.add("Orders", ORDERS, orders);
    book.add("Routings", ROUTINGS, by_part);
    book.add("Routings by order", ROUTINGS, by_order);
    book.add("Parts", &["Part", "Family", OTHER], parts);
    book.add("Machines", &["Machine", "Work centre", "MTBF", "Repair", OTHER], machines);
    book.add("Operators", &["Operator", "Count", OTHER], resources);
    book.add("Shifts", &["Machine", "Operator", "Days", "Start", "End", "Count"], writer.shifts);
    book.add("Downtime", WINDOWS, writer.closed);
    book.add("Extra shifts", WINDOWS, writer.extra);
    book.add("Changeovers", &["Machine", "From", "To", "Changeover"], writer.changeovers);
    book.add("Progress", &["Order", "Step", "Machine", "Status", "Start", "End", "Remaining"], progress);
    book
}

impl Writer {
    /// A timestamp is shown on the plant's wall clock, where that leaves no doubt.
    fn moment(&self, value: &Value) -> Option<Cell> {
        let Some(stamp) = value.as_str().and_then(|text| text.parse::<Timestamp>().ok()) else {
            return as_number(value).filter(|&time| time < LARGEST_PLAIN_MOMENT).map(Cell::Number);
        };
        let wall_time = self.zone.as_ref().map(|zone| (zone, zone.to_datetime(stamp)));
        let is_plain = |(zone, time): &(&TimeZone, jiff::civil::DateTime)| {
            zone.to_timestamp(*time).ok() == Some(stamp) && stamp.subsec_nanosecond() == 0 && time.year() > 1901
        };
        wall_time.filter(is_plain).map(|(_, time)| Cell::Date(time)).or_else(|| name(value))
    }

    fn settings(&self, mut fields: Fields, now: Option<Cell>, instance: &Instance) -> Vec<Row> {
        let mut values = Row::new();
        take(&mut values, "Name", &mut fields, "name", name);
        let has_zones_offset = instance
            .clock
            .zip(self.zone.as_ref())
            .is_some_and(|(clock, zone)| zone.to_offset(clock.start) == clock.offset);
        take(&mut values, "Start", &mut fields, "start", |start| {
            if has_zones_offset { self.moment(start) } else { name(start) }
        });
        values.extend(now.map(|now| ("Now", now)));
        if let Some(zone) = self.zone.as_ref().and_then(TimeZone::iana_name) {
            fields.shift_remove("time_zone");
            values.push(("Time zone", Cell::Text(zone.into())));
        }
        take(&mut values, "Time unit", &mut fields, "time_unit", name);
        fields.insert("shop".into(), json!(instance.shop));
        take(&mut values, "Kind of shop", &mut fields, "shop", name);
        // A cell would lose the spaces at its ends, and only strings have any.
        let rest = if fields.is_empty() { String::new() } else { Value::Object(fields).to_string() };
        let rest: Vec<_> = rest.replace(' ', "\\u0020").chars().collect();
        values.extend(rest.chunks(CHARACTERS_PER_CELL).map(|piece| (OTHER, Cell::Text(piece.iter().collect()))));
        values
            .into_iter()
            .map(|(setting, value)| vec![("Setting", Cell::Text(setting.into())), ("Value", value)])
            .collect()
    }

    /// The rows of the orders, and those of their own routings.
    fn orders(&self, jobs: Vec<Fields>, instance: &Instance) -> (Vec<Row>, Vec<Row>) {
        let (mut orders, mut routings) = (Vec::new(), Vec::new());
        let (mut jobs, mut parents) = (jobs, HashMap::new());
        let places: HashMap<_, _> = instance.jobs.iter().map(|job| &*job.id).zip(0_usize..).collect();
        for (fields, job) in jobs.iter_mut().zip(&instance.jobs) {
            let components = fields
                .get("after")
                .and_then(Value::as_array)
                .map(|list| list.iter().map(|id| places.get(&*id_of(id)?).copied()).collect());
            let is_tree = |own: &Vec<usize>| {
                own.is_sorted_by(|a, b| a < b) && own.iter().all(|place| !parents.contains_key(place))
            };
            if let Some(components) = components.flatten().filter(is_tree) {
                parents.extend(components.into_iter().map(|place| (place, &job.id)));
                fields.shift_remove("after");
            }
        }
        for (place, (mut fields, job)) in jobs.into_iter().zip(&instance.jobs).enumerate() {
            let mut row = vec![("Order", Cell::Text(job.id.clone()))];
            fields.shift_remove("id");
            let mut operations = take_list(&mut fields, "operations");
            operations.extend(fields.shift_remove("duration").map(|duration| fields_of(json!({"duration": duration}))));
            routings.extend(self.route("Order", &job.id, operations));
            take(&mut row, "Part", &mut fields, "part", name);
            take(&mut row, "Quantity", &mut fields, "quantity", number);
            take(&mut row, "Release", &mut fields, "release", |moment| self.moment(moment));
            take(&mut row, "Due", &mut fields, "due", |moment| self.moment(moment));
            take(&mut row, "Tardiness weight", &mut fields, "weight", number);
            take(&mut row, "Family", &mut fields, "family", name);
            row.extend(parents.get(&place).map(|&parent| ("Goes into", Cell::Text(parent.clone()))));
            orders.push(with_rest(row, fields));
        }
        (orders, routings)
    }

    fn parts(&self, parts: Vec<Fields>) -> (Vec<Row>, Vec<Row>) {
        let (mut rows, mut routings) = (Vec::new(), Vec::new());
        for mut fields in parts {
            let id = take_id(&mut fields);
            routings.extend(self.route("Part", &id, take_list(&mut fields, "operations")));
            let mut row = vec![("Part", Cell::Text(id))];
            take(&mut row, "Family", &mut fields, "family", name);
            rows.extend(Some(with_rest(row, fields)).filter(|row| row.len() > 1));
        }
        (rows, routings)
    }

    fn route(&self, key: &'static str, owner: &str, operations: Vec<Fields>) -> Vec<Row> {
        let id_at = |(index, fields): (usize, &Fields)| {
            fields.get("id").and_then(id_of).unwrap_or_else(|| (index + 1).to_string())
        };
        let ids: Vec<_> = operations.iter().enumerate().map(id_at).collect();
        let numbers: Option<Vec<u32>> =
            ids.iter().map(|id| id.parse().ok().filter(|number: &u32| number.to_string() == *id)).collect();
        let (numbers, mut rows) = (numbers.filter(|numbers| numbers.is_sorted()), Vec::new());
        for (index, (mut fields, id)) in operations.into_iter().zip(ids).enumerate() {
            fields.shift_remove("id");
            let step = numbers.as_ref().map_or(index as f64 + 1.0, |numbers| numbers[index].into());
            let mut ways = take_ways(&mut fields);
            for way in &mut ways {
                way.extend([
                    (key, Cell::Text(owner.into())),
                    ("Step", Cell::Number(step)),
                    ("Machine", Cell::Blank),
                    ("Time per lot", Cell::Blank),
                ]);
            }
            let first = &mut ways[0];
            first.extend(numbers.is_none().then_some(("Step key", Cell::Text(id))));
            take(first, "Description", &mut fields, "name", name);
            take(first, "Lag", &mut fields, "lag", number);
            take(first, "Transfer", &mut fields, "transfer", number);
            take(first, "Outside", &mut fields, "outside", |flag| (*flag == true).then(|| Cell::Text("yes".into())));
            take(first, "Pause", &mut fields, "pause", name);
            take(first, "Step family", &mut fields, "family", name);
            take(first, "Step release", &mut fields, "release", |moment| self.moment(moment));
            *first = with_rest(std::mem::take(first), fields);
            rows.extend(ways);
        }
        rows
    }

    fn machine(&mut self, mut fields: Fields) -> Row {
        let id = take_id(&mut fields);
        let mut row = vec![("Machine", Cell::Text(id.clone()))];
        take(&mut row, "Work centre", &mut fields, "group", name);
        if let Some((mtbf, repair)) =
            fields.get("breakdowns").and_then(|own| number(&own["mtbf"]).zip(number(&own["repair"])))
        {
            fields.shift_remove("breakdowns");
            row.extend([("MTBF", mtbf), ("Repair", repair)]);
        }
        self.take_hours(&mut fields, Some(("Machine", &id)));
        if let Some(mut setups) = fields.get("setups").cloned().map(fields_of) {
            let of_pair = |pair: &mut Fields| {
                let mut row = vec![("Machine", Cell::Text(id.clone()))];
                [("From", "from"), ("To", "to")]
                    .into_iter()
                    .for_each(|(header, key)| take(&mut row, header, pair, key, name));
                take(&mut row, "Changeover", pair, "duration", number);
                Some(row)
            };
            let mut rows = take_rows(&mut setups, "times", of_pair);
            rows.extend(
                setups
                    .shift_remove("default")
                    .and_then(|time| of_pair(&mut fields_of(json!({"from": "*", "to": "*", "duration": time})))),
            );
            if setups.is_empty() && !rows.is_empty() {
                fields.shift_remove("setups");
                self.changeovers.extend(rows);
            }
        }
        with_rest(row, fields)
    }

    fn resource(&mut self, mut fields: Fields) -> Row {
        let id = take_id(&mut fields);
        let mut row = vec![("Operator", Cell::Text(id.clone()))];
        take(&mut row, "Count", &mut fields, "capacity", number);
        self.take_hours(&mut fields, Some(("Operator", &id)));
        with_rest(row, fields)
    }

    /// `owner` has its column's header, and is `None` for the plant.
    fn take_hours(&mut self, fields: &mut Fields, owner: Option<(&'static str, &str)>) {
        let new_row = || Vec::from_iter(owner.map(|(header, id)| (header, Cell::Text(id.into()))));
        let of_window = |window: &mut Fields| {
            let mut row = new_row();
            [("Start", "start"), ("End", "end")]
                .into_iter()
                .for_each(|(header, key)| take(&mut row, header, window, key, |moment| self.moment(moment)));
            Some(row)
        };
        let [closed, extra] = ["unavailable", "extra"].map(|key| take_rows(fields, key, of_window));
        self.closed.extend(closed);
        self.extra.extend(extra);
        let zone = self.zone.as_ref().and_then(TimeZone::iana_name);
        let is_in_zone =
            |shifts: &&Value| zone.is_some() && shifts["time_zone"].as_str().is_none_or(|own| Some(own) == zone);
        let Some(mut shifts) = fields.get("shifts").filter(is_in_zone).cloned().map(fields_of) else { return };
        let of_shift = |shift: &mut Fields| {
            let mut row = new_row();
            let days = shift
                .shift_remove("days")
                .and_then(|days| Some(days.as_array()?.iter().filter_map(id_of).collect::<Vec<_>>().join(", ")));
            row.push((
                "Days",
                Cell::Text(days.unwrap_or("daily".into()).replace("mon, tue, wed, thu, fri", "Mon-Fri")),
            ));
            [("Start", "start"), ("End", "end")]
                .into_iter()
                .for_each(|(header, key)| take(&mut row, header, shift, key, name));
            take(&mut row, "Count", shift, "capacity", number);
            Some(row)
        };
        let rows = take_rows(&mut shifts, "hours", of_shift);
        if !rows.is_empty() {
            fields.shift_remove("shifts");
            self.shifts.extend(rows);
        }
    }

    /// The present time if it is a date, and the rows of what is finished and running.
    fn progress(&self, fields: &mut Fields) -> (Option<Cell>, Vec<Row>) {
        let Some(mut state) = fields.shift_remove("state").map(fields_of) else { return Default::default() };
        let (mut now, mut rows) = (Row::new(), Vec::new());
        take(&mut now, "Now", &mut state, "now", |now| {
            self.moment(now).filter(|cell| !matches!(cell, Cell::Number(_)))
        });
        for status in ["finished", "running"] {
            rows.extend(take_rows(&mut state, status, |booking| {
                let mut row = vec![("Status", Cell::Text(status.into()))];
                booking.get("operation")?;
                [("Order", "job"), ("Step", "operation"), ("Machine", "machine")]
                    .into_iter()
                    .for_each(|(header, key)| take(&mut row, header, booking, key, name));
                take(&mut row, "Start", booking, "start", |moment| self.moment(moment));
                if status == "finished" {
                    take(&mut row, "End", booking, "end", |moment| self.moment(moment));
                }
                take(&mut row, "Remaining", booking, "remaining", number);
                Some(row)
            }));
        }
        fields.extend((!state.is_empty()).then(|| ("state".into(), state.into())));
        (now.pop().map(|now| now.1), rows)
    }
}
