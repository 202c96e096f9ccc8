//! Reads the instance's clock, and points in time that may be timestamps.

use jiff::Timestamp;
use jiff::fmt::temporal::Pieces;
use jiff::tz::Offset;
use serde_json::Value;

use super::distribution::TIME;
use crate::formats::json::reader::{Kind, Node, Span, as_number, read_document};
use crate::formats::limits::LIMITS;
use crate::model::Clock;

pub const MOMENT: Kind = Kind::Moment(TIME);
const ANY_TIME: Span = Span::closed(-LIMITS.time, LIMITS.time);
/// It may lie before time 0.
pub const ANY_MOMENT: Kind = Kind::Moment(ANY_TIME);
pub const UNITS: [&str; 4] = ["seconds", "minutes", "hours", "days"];
const SECONDS: [f64; 4] = [1.0, 60.0, 3600.0, 86_400.0];

const TIMESTAMP: &str = "an RFC 3339 timestamp with its offset, such as \"2027-03-01T06:00:00+01:00\"";

/// After a fault it gives a stand-in, so that timestamps are not blamed for it. A `time_unit` alone is only a label.
pub fn read_clock(instance: Node) -> Option<Clock> {
    let unit = instance.get("time_unit").and_then(|unit| unit.choice("time_unit", &UNITS));
    let start = instance.get("start")?;
    instance
        .require("time_unit", "with `start`, say whether times are \"seconds\", \"minutes\", \"hours\" or \"days\"");
    let (start, offset) = parse(start)
        .or_else(|| start.refuse_value("wrong_type", TIMESTAMP))
        .unwrap_or((Timestamp::UNIX_EPOCH, Offset::UTC));
    Some(Clock { start, offset, seconds_per_unit: SECONDS[unit.unwrap_or(0)] })
}

/// That of a valid instance.
pub fn clock_of(instance: &Value) -> Option<Clock> {
    read_document(instance, &LIMITS, read_clock).ok()
}

/// `None` unless the instance names its `time_unit`.
pub fn seconds_per_unit(instance: &Value) -> Option<f64> {
    UNITS.iter().position(|unit| instance["time_unit"] == *unit).map(|unit| SECONDS[unit])
}

pub fn parse_timestamp(node: Node) -> Option<Timestamp> {
    parse(node).map(|(moment, _)| moment)
}

fn parse(node: Node) -> Option<(Timestamp, Offset)> {
    let text = node.value.as_str()?.trim_matches(' ');
    Some((text.parse().ok()?, Pieces::parse(text).ok()?.to_numeric_offset()?))
}

/// A timestamp before the clock's start gives a negative time.
pub fn read_moment(node: Node, clock: Option<Clock>) -> Option<f64> {
    if !node.value.is_string() || as_number(node.value).is_some() {
        return node.number(TIME);
    }
    match (parse(node), clock) {
        (Some((moment, _)), Some(clock)) => Some(clock.time_of(moment)),
        (Some(_), None) => node.refuse(
            "no_clock",
            format_args!("{} is a timestamp; give the instance a `start` and a `time_unit`", node.name()),
        ),
        (None, _) => node.refuse_value("wrong_type", format_args!("{TIME}, or {TIMESTAMP}")),
    }
}

/// The same, but a number may be negative too.
pub fn read_any_moment(node: Node, clock: Option<Clock>) -> Option<f64> {
    if as_number(node.value).is_some() { node.number(ANY_TIME) } else { read_moment(node, clock) }
}

/// The same for a field that must be there, and must not lie before the clock's start.
pub fn require_moment(owner: Node, key: &str, clock: Option<Clock>) -> Option<f64> {
    read_from_start(owner.require(key, "give a time or a timestamp")?, clock)
}

/// A moment that is not before time 0.
pub fn read_from_start(node: Node, clock: Option<Clock>) -> Option<f64> {
    let time = read_moment(node, clock)?;
    if time < 0.0 {
        node.refuse_value("out_of_range", "a time from the instance's `start` on, or an earlier `start`")
    } else {
        Some(time)
    }
}
