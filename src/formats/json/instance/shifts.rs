//! Reads weekly working hours, and lays them out on the instance's clock.

use jiff::civil::{Date, Time};
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp, ToSpan};

use crate::formats::json::reader::{Field, Form, Kind, Node};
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
        Field::required("time_zone", Kind::Text, "An IANA name, such as `Europe/Berlin`."),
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
    ],
    echoed: &[],
};

struct Hours {
    days: Vec<usize>,
    start: Time,
    end: Time,
}

pub struct Shifts {
    zone: TimeZone,
    hours: Vec<Hours>,
    clock: Clock,
}

impl Shifts {
    pub fn read(node: Node, clock: Option<Clock>) -> Option<Self> {
        node.object(&FORM)?;
        let zone = node.require("time_zone", "name one, such as \"Europe/Berlin\"").and_then(|name| {
            TimeZone::get(&name.text()?)
                .ok()
                .or_else(|| name.refuse_value("unknown_time_zone", "an IANA name, such as \"Europe/Berlin\""))
        });
        let list = node.require("hours", "list the shifts, each with `start` and `end`")?;
        if list.value.as_array().is_some_and(Vec::is_empty) {
            return list.refuse(
                "never_open",
                "it has no working hours, so it is never open; add a shift, or remove the machine",
            );
        }
        list.list("shift", MOST_ENTRIES)?;
        let hours: Vec<_> = list.items().map(read_hours).collect();
        let clock = clock
            .or_else(|| node.refuse("no_clock", "`shifts` need dates; give the instance a `start` and a `time_unit`"));
        Some(Self { zone: zone?, hours: hours.into_iter().collect::<Option<_>>()?, clock: clock? })
    }

    /// The latest time at which a window may end. Any later one would repeat.
    pub fn last_exception(&self) -> f64 {
        f64::from(WEEKS_LAID_OUT - 1) * WEEK.as_secs_f64() / self.clock.seconds_per_unit
    }

    /// `None` if it leads past the year 9999.
    pub fn calendar(&self, closed: &[[f64; 2]]) -> Option<Calendar> {
        let is_steady = |end: &Timestamp| {
            end.checked_sub(2 * WEEK).is_ok_and(|before| self.zone.to_offset(before) == self.zone.to_offset(*end))
        };
        let ends = (WEEKS_LAID_OUT..).map_while(|weeks| self.clock.start.checked_add(weeks * WEEK).ok());
        let horizon = ends.take(10).find(is_steady)?;
        let [first, last] = [self.clock.start, horizon].map(|moment| self.zone.to_datetime(moment).date());
        let mut open = Vec::new();
        for day in first.yesterday().ok()?.series(1.day()).take_while(|day| *day <= last) {
            for hours in
                self.hours.iter().filter(|hours| hours.days.contains(&(day.weekday().to_monday_zero_offset() as usize)))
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

fn read_hours(node: Node) -> Option<Hours> {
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
    Some(Hours { days, start: start?, end: end? })
}
