//! Reads when a machine is open: its shifts, less the windows in which it is unavailable.

use std::collections::HashMap;
use std::sync::Arc;

use super::dates::{MOMENT, read_moment};
use super::shifts::Shifts;
use crate::formats::json::reader::{Field, Form, Kind, Node};
use crate::formats::limits::{LIMITS, over};
use crate::model::{Calendar, Clock};

/// Over all machines whose calendars differ.
const MOST_BREAKS: usize = 5_000_000;

pub const WINDOWS: Kind = Kind::AnyList(&Kind::Object(&WINDOW), LIMITS.operations);

const WINDOW: Form = Form {
    name: "Window",
    about: "A time in which the machine does not work. Work and setups pause, and resume after it.",
    fields: &[
        Field::required("start", MOMENT, "When it closes."),
        Field::required("end", MOMENT, "When it opens again."),
    ],
    echoed: &[],
};

/// Machines with the same hours share one calendar.
pub struct CalendarReader {
    clock: Option<Clock>,
    seen: HashMap<String, Arc<Calendar>>,
    breaks: usize,
}

impl CalendarReader {
    pub fn new(clock: Option<Clock>) -> Self {
        Self { clock, seen: HashMap::new(), breaks: 0 }
    }

    /// `None` for a machine that is always open.
    pub fn read(&mut self, machine: Node) -> Option<Arc<Calendar>> {
        let key = format!("{}{}", machine.value["shifts"], machine.value["unavailable"]);
        if !self.seen.contains_key(&key) {
            let calendar = machine.faultless(|| self.lay_out(machine))?;
            self.breaks += calendar.breaks().count();
            if let Some(excess) = over(self.breaks, MOST_BREAKS, "breaks in differing calendars") {
                return machine.refuse("too_large", excess);
            }
            self.seen.insert(key.clone(), calendar.into());
        }
        self.seen.get(&key).filter(|calendar| !calendar.is_always_open()).cloned()
    }

    fn lay_out(&self, machine: Node) -> Option<Calendar> {
        (self.breaks <= MOST_BREAKS).then_some(())?;
        let list = machine.field("unavailable");
        let closed: Vec<_> =
            list.optional_items("window", LIMITS.operations).filter_map(|window| self.read_window(window)).collect();
        let Some(node) = machine.get("shifts") else {
            let calendar = Calendar::without(&closed);
            if calendar.next_open(0.0) >= LIMITS.time {
                return list.refuse("never_open", "it is never open; shorten its windows, or remove the machine");
            }
            return Some(calendar);
        };
        let shifts = Shifts::read(node, self.clock)?;
        if closed.iter().any(|window| window[1] > shifts.last_exception()) {
            let detail = "a window ends more than five years after `start`, where shifts only repeat, so that it would \
                          never open again; end it sooner, or remove the machine";
            return list.refuse("never_open", detail);
        }
        shifts
            .calendar(&closed)
            .or_else(|| node.refuse("out_of_range", "its shifts lead past the year 9999; check `start`"))
    }

    fn read_window(&self, node: Node) -> Option<[f64; 2]> {
        node.object(&WINDOW)?;
        let [start, end] =
            ["start", "end"].map(|key| read_moment(node.require(key, "give a time or a timestamp")?, self.clock));
        let (start, end) = start.zip(end)?;
        if end < start {
            return node
                .field("end")
                .refuse("end_before_start", "the window ends before it starts; swap or correct them");
        }
        Some([start.max(0.0), end.max(0.0)])
    }
}
