//! Reads how long an operation takes.

use serde_json::Value;

use crate::formats::json::reader::{Kind, Node, Span};
use crate::formats::limits::LIMITS;
use crate::model::Duration;

pub const TIME: Span = Span::closed(0.0, LIMITS.time);
pub const KIND: Kind = Kind::Either(&[Kind::Number(TIME), Kind::List(&Kind::Number(TIME), LIMITS.scenarios)]);

const REMEDY: &str = "give a number, or a list with one number for each scenario";

/// The `duration` of an operation or a job. `scenarios` is their number, if that is known.
pub fn read(owner: Node, scenarios: Option<usize>) -> Option<Duration> {
    let node = owner.require("duration", REMEDY)?;
    match node.value {
        Value::Array(_) => read_list(node, scenarios),
        Value::Object(_) => read_object(node),
        _ => node.number(TIME).map(Duration::Known),
    }
}

fn read_list(node: Node, scenarios: Option<usize>) -> Option<Duration> {
    let length = node.list("scenario", LIMITS.scenarios)?;
    let values: Vec<f64> = node.items().filter_map(|value| value.number(TIME)).collect();
    if let Some(scenarios) = scenarios.filter(|&scenarios| scenarios != length) {
        let cause = format_args!("`duration` has a length of {length}, but the number of scenarios is {scenarios}");
        return node.refuse("ragged_list", format_args!("{cause}; {REMEDY}"));
    }
    (values.len() == length).then_some(Duration::Listed(values))
}

fn read_object(node: Node) -> Option<Duration> {
    if node.get("distribution").is_some() {
        node.unsupported("a distribution as `duration`", REMEDY);
    } else if node.get("min").or(node.get("max")).is_some() {
        node.unsupported("an interval as `duration`", REMEDY);
    } else {
        node.fault("wrong_type", format_args!("`duration` is an object; {REMEDY}"));
    }
    None
}
