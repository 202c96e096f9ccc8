//! Reads when a machine or a resource is open: its shifts and extra windows, less the windows in which it is
//! unavailable.

use std::collections::HashMap;
use std::sync::Arc;

use jiff::tz::TimeZone;

use super::dates::{MOMENT, read_moment};
use super::shifts::{self, Shifts, read_zone};
use crate::formats::json::reader::{Field, Form, Kind, Node};
use crate::formats::limits::{LIMITS, over};
use crate::model::{Calendar, Clock, OpenHours};

const WINDOWS: Kind = Kind::AnyList(&Kind::Object(&WINDOW), LIMITS.operations);

const WINDOW: Form = Form {
    name: "Window",
    about: "A stretch of time.",
    fields: &[Field::required("start", MOMENT, "When it begins."), Field::required("end", MOMENT, "When it ends.")],
    echoed: &[],
};

/// The fields of a machine, a resource and the instance. Those of the instance apply to all of them.
pub const SHIFTS: Field =
    Field::optional("shifts", Kind::Object(&shifts::FORM), "Default: those of the instance, or else always open.");
pub const UNAVAILABLE: Field = Field::optional(
    "unavailable",
    WINDOWS,
    "Windows in which it is closed, such as holidays. They may overlap, and add to those of the instance.",
);
pub const EXTRA: Field = Field::optional(
    "extra",
    WINDOWS,
    "Windows in which it is open outside its shifts. They add to those of the instance, and `unavailable` wins.",
);

/// What one object says of its hours.
#[derive(Clone, Default)]
struct Hours {
    shifts: Option<Shifts>,
    closed: Vec<[f64; 2]>,
    extra: Vec<[f64; 2]>,
}

/// Machines and units with the same hours share one calendar.
pub struct CalendarReader {
    clock: Option<Clock>,
    of_plant: Hours,
    /// The instance's `time_zone`, and those that its shifts have.
    given_zone: Option<TimeZone>,
    zones: Vec<TimeZone>,
    /// By the text of the hours and the capacity: each unit's calendar.
    seen: HashMap<String, Vec<OpenHours>>,
    breaks: usize,
    /// The calendar of a machine that says nothing of its hours.
    pub usual: OpenHours,
}

impl CalendarReader {
    pub fn new(instance: Node, clock: Option<Clock>) -> Self {
        let given_zone = instance.get("time_zone").and_then(read_zone);
        if clock.is_none() {
            let detail = "`time_zone` needs dates; give the instance a `start` and a `time_unit`";
            instance.get("time_zone").inspect(|zone| zone.fault("no_clock", detail));
        }
        let mut reader = Self {
            clock,
            of_plant: Hours::default(),
            given_zone,
            zones: Vec::new(),
            seen: HashMap::new(),
            breaks: 0,
            usual: None,
        };
        reader.of_plant = instance.faultless(|| reader.read_hours(instance, false)).unwrap_or_default();
        reader.usual = reader.lay_out(instance, &Hours::default(), None).and_then(|mut units| units.pop()).flatten();
        reader.seen.insert(key_of(&serde_json::Value::Null, None), vec![reader.usual.clone()]);
        reader
    }

    /// The zone in which people see times. It warns of what no machine or resource has made use of.
    pub fn finish(self, instance: Node) -> Option<TimeZone> {
        if self.zones.is_empty() && !self.of_plant.extra.is_empty() {
            instance.warn("`extra` changes nothing, because without `shifts` the plant is always open");
        }
        let agreed = self.zones.first().filter(|&first| self.zones.iter().all(|zone| zone == first));
        self.given_zone.or(agreed.cloned())
    }

    pub fn read_machine(&mut self, machine: Node) -> OpenHours {
        self.read(machine, None)?.pop()?
    }

    /// A calendar for each unit.
    pub fn read_resource(&mut self, resource: Node, capacity: usize) -> Option<Vec<OpenHours>> {
        self.read(resource, Some(capacity))
    }

    fn read(&mut self, owner: Node, capacity: Option<usize>) -> Option<Vec<OpenHours>> {
        let key = key_of(owner.value, capacity);
        if !self.seen.contains_key(&key) {
            let own = owner.faultless(|| self.read_hours(owner, capacity.is_some()))?;
            if !own.extra.is_empty() && own.shifts.is_none() && self.of_plant.shifts.is_none() {
                owner.warn("`extra` changes nothing, because without `shifts` it is always open");
            }
            let calendars = self.lay_out(owner, &own, capacity)?;
            self.seen.insert(key.clone(), calendars);
        }
        self.seen.get(&key).cloned()
    }

    fn read_hours(&mut self, owner: Node, takes_capacities: bool) -> Option<Hours> {
        let [closed, extra] = ["unavailable", "extra"].map(|key| {
            let list = owner.field(key);
            list.optional_items("window", LIMITS.operations)
                .filter_map(|window| read_window(window, self.clock))
                .collect()
        });
        let Some(node) = owner.get("shifts") else { return Some(Hours { shifts: None, closed, extra }) };
        let shifts = Shifts::read(node, self.clock, self.given_zone.as_ref(), takes_capacities)?;
        self.zones.push(shifts.zone.clone());
        Some(Hours { shifts: Some(shifts), closed, extra })
    }

    fn lay_out(&mut self, owner: Node, own: &Hours, capacity: Option<usize>) -> Option<Vec<OpenHours>> {
        (self.breaks <= LIMITS.breaks).then_some(())?;
        let (closed, extra) =
            ([&own.closed[..], &self.of_plant.closed].concat(), [&own.extra[..], &self.of_plant.extra].concat());
        let (capacity, list) = (capacity.unwrap_or(1), owner.field("unavailable"));
        let mut tiers = Vec::new();
        if let Some(shifts) = own.shifts.as_ref().or(self.of_plant.shifts.as_ref()) {
            if closed.iter().any(|window| window[1] > shifts.last_exception()) {
                let detail = "a window ends more than five years after `start`, where shifts only repeat, so that it \
                              would never open again; end it sooner, or remove the machine";
                return list.refuse("never_open", detail);
            }
            if extra.iter().any(|window| window[1] > shifts.last_exception()) {
                let detail =
                    "a window ends more than five years after `start`, where shifts only repeat; end it sooner";
                return owner.field("extra").refuse("out_of_range", detail);
            }
            for count in shifts.capacities(capacity) {
                let Some(calendar) = shifts.calendar(count, capacity, &extra, &closed) else {
                    return owner
                        .field("shifts")
                        .refuse("out_of_range", "its shifts lead past the year 9999; check `start`");
                };
                tiers.push((count, calendar));
            }
        } else {
            tiers.push((capacity, Calendar::without(&closed)));
            if tiers[0].1.next_open(0.0) >= LIMITS.time {
                return list.refuse("never_open", "it is never open; shorten its windows, or remove the machine");
            }
        }
        let mut units = Vec::new();
        for (count, calendar) in tiers {
            self.breaks += calendar.breaks().count();
            units.resize(count, (!calendar.is_always_open()).then(|| self.shared(calendar)));
        }
        match over(self.breaks, LIMITS.breaks, "breaks in differing calendars") {
            Some(excess) => owner.refuse("too_large", excess),
            None => Some(units),
        }
    }

    /// A resource often has the plant's hours, and then needs no intersection with a machine's.
    fn shared(&self, calendar: Calendar) -> Arc<Calendar> {
        self.usual.clone().filter(|usual| **usual == calendar).unwrap_or_else(|| calendar.into())
    }
}

pub fn read_window(node: Node, clock: Option<Clock>) -> Option<[f64; 2]> {
    node.object(&WINDOW)?;
    let [start, end] = ["start", "end"].map(|key| read_moment(node.require(key, "give a time or a timestamp")?, clock));
    let (start, end) = start.zip(end)?;
    if end < start {
        return node.field("end").refuse("end_before_start", "the window ends before it starts; swap or correct them");
    }
    Some([start.max(0.0), end.max(0.0)])
}

fn key_of(owner: &serde_json::Value, capacity: Option<usize>) -> String {
    format!("{}{}{}{capacity:?}", owner["shifts"], owner["unavailable"], owner["extra"])
}
