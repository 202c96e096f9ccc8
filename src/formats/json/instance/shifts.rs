//! Reads weekly working hours, and lays them out on the instance's clock.

use std::collections::BTreeSet;

use jiff::civil::{Date, Time};
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp, ToSpan};

use crate::formats::json::reader::{Field, Form, Kind, Node};
use crate::formats::limits::LIMITS;
use crate::model::{Calendar, Clock};

const DAYS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
const MOST_ENTRIES: usize = 50;
const WEEK: SignedDuration = SignedDuration::from_hours(7 * 24);
/// The time zone is followed for this long. From then on the weeks repeat with no change of offset.
const WEEKS_LAID_OUT: i32 = 262;

pub const FORM: Form = Form {
    name: "Shifts",
    about: "Weekly working hours on the wall clock. They need the instance's `start` and `time_unit`.",
    fields: &[
        Field::optional(
            "time_zone",
            Kind::Text,
            "An IANA name, such as `Europe/Berlin`. Default: that of the instance.",
        ),
        Field::required("hours", Kind::List(&Kind::Object(&HOURS), MOST_ENTRIES), "They may overlap."),
    ],
    echoed: &[],
};

const HOURS: Form = Form {
    name: "WorkingHours",
    about: "One shift, on some days of the week.",
    fields: &[
        Field::optional(
            "days",
            Kind::List(&Kind::Choice(|| DAYS.to_vec()), 7),
            "The days on which it starts. Default: all.",
        ),
        Field::required("start", Kind::Text, "Such as `06:00`."),
        Field::required("end", Kind::Text, "Such as `14:00`. An end that is not after the start is on the next day."),
        Field::optional(
            "capacity",
            Kind::Whole(1, LIMITS.capacity),
            "For a resource: how many of its units work this shift. Default: its `capacity`.",
        ),
    ],
    echoed: &[],
};

#[derive(Clone)]
struct Hours {
    days: Vec<usize>,
    start: Time,
    end: Time,
    capacity: Option<usize>,
}

#[derive(Clone)]
pub struct Shifts {
    pub zone: TimeZone,
    hours: Vec<Hours>,
    clock: Clock,
}

impl Shifts {
    pub fn read(
        node: Node,
        clock: Option<Clock>,
        usual_zone: Option<&TimeZone>,
        takes_capacities: bool,
    ) -> Option<Self> {
        node.object(&FORM)?;
        let zone = match usual_zone.filter(|_| node.get("time_zone").is_none()) {
            Some(zone) => Some(zone.clone()),
            None => node.require("time_zone", "name one, such as \"Europe/Berlin\"").and_then(read_zone),
        };
        let list = node.require("hours", "list the shifts, each with `start` and `end`")?;
        if list.value.as_array().is_some_and(Vec::is_empty) {
            return list.refuse(
                "never_open",
                "it has no working hours, so it is never open; add a shift, or remove the machine",
            );
        }
        list.list("shift", MOST_ENTRIES)?;
        let hours: Vec<_> = list.items().map(|hours| read_hours(hours, takes_capacities)).collect();
        let clock = clock
            .or_else(|| node.refuse("no_clock", "`shifts` need dates; give the instance a `start` and a `time_unit`"));
        Some(Self { zone: zone?, hours: hours.into_iter().collect::<Option<_>>()?, clock: clock? })
    }

    /// The latest time at which a window may end. Any later one would repeat.
    pub fn last_exception(&self) -> f64 {
        f64::from(WEEKS_LAID_OUT - 1) * WEEK.as_secs_f64() / self.clock.seconds_per_unit
    }

    /// The numbers of units that its shifts have, rising. `usual` is that of a shift which does not say.
    pub fn capacities(&self, usual: usize) -> BTreeSet<usize> {
        self.hours.iter().map(|hours| hours.capacity.unwrap_or(usual)).collect()
    }

    /// The hours of unit number `unit`. `None` if they lead past the year 9999.
    pub fn calendar(
        &self,
        unit: usize,
        usual_capacity: usize,
        extra: &[[f64; 2]],
        closed: &[[f64; 2]],
    ) -> Option<Calendar> {
        let is_steady = |end: &Timestamp| {
            end.checked_sub(2 * WEEK).is_ok_and(|before| self.zone.to_offset(before) == self.zone.to_offset(*end))
        };
        let ends = (WEEKS_LAID_OUT..).map_while(|weeks| self.clock.start.checked_add(weeks * WEEK).ok());
        let horizon = ends.take(10).find(is_steady)?;
        let [first, last] = [self.clock.start, horizon].map(|moment| self.zone.to_datetime(moment).date());
        let (mut open, manned) =
            (extra.to_vec(), self.hours.iter().filter(|hours| hours.capacity.unwrap_or(usual_capacity) >= unit));
        for day in first.yesterday().ok()?.series(1.day()).take_while(|day| *day <= last) {
            for hours in
                manned.clone().filter(|hours| hours.days.contains(&(day.weekday().to_monday_zero_offset() as usize)))
            {
                let last_day = if hours.end > hours.start { day } else { day.tomorrow().ok()? };
                open.push([self.time_of(day, hours.start)?, self.time_of(last_day, hours.end)?]);
            }
        }
        Calendar::repeating(open, closed, self.clock.time_of(horizon), WEEK.as_secs_f64() / self.clock.seconds_per_unit)
    }

    /// A wall time that a change of offset skips moves on by that change, and one that it repeats is the earlier.
    fn time_of(&self, day: Date, time: Time) -> Option<f64> {
        self.zone.to_timestamp(day.to_datetime(time)).ok().map(|moment| self.clock.time_of(moment))
    }
}

pub fn read_zone(name: Node) -> Option<TimeZone> {
    let zone = TimeZone::get(&name.text()?).ok();
    zone.or_else(|| name.refuse_value("unknown_time_zone", "an IANA name, such as \"Europe/Berlin\""))
}

fn read_hours(node: Node, takes_capacity: bool) -> Option<Hours> {
    node.object(&HOURS)?;
    let [start, end] = ["start", "end"].map(|key| {
        let field = node.require(key, "give a time of day, such as \"06:00\"")?;
        let text = field.text()?;
        let time = if key == "end" && text == "24:00" {
            Some(Time::midnight())
        } else {
            Time::strptime("%H:%M", &text).or_else(|_| Time::strptime("%H:%M:%S", &text)).ok()
        };
        time.or_else(|| field.refuse_value("wrong_type", "a time of day, such as \"06:00\""))
    });
    let days = match node.get("days") {
        Some(list) => list.list("day", 7).and_then(|_| list.items().map(|day| day.choice("day", &DAYS)).collect())?,
        None => (0..DAYS.len()).collect(),
    };
    let capacity = match node.get("capacity") {
        Some(capacity) if takes_capacity => Some(capacity.whole(1, LIMITS.capacity)? as usize),
        Some(capacity) => {
            return capacity.refuse("unused_field", "only a resource's own shifts have a `capacity`; remove it");
        }
        None => None,
    };
    Some(Hours { days, start: start?, end: end?, capacity })
}
