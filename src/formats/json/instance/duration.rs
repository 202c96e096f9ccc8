//! Reads how long an operation takes.

use serde_json::Value;

use super::distribution::{self, TIME};
use crate::formats::json::reader::{Kind, Node};
use crate::formats::limits::LIMITS;
use crate::model::Duration;

pub const KIND: Kind = Kind::Either(&[
    Kind::Number(TIME),
    Kind::List(&Kind::Number(TIME), LIMITS.scenarios),
    Kind::Object(&distribution::FORM),
]);

const REMEDY: &str = "give a number, a list with one number for each scenario, an interval or a distribution";

/// The duration in the field `key`. `scenarios` is their number, if that is known.
pub fn read(owner: Node, key: &str, scenarios: Option<usize>) -> Option<Duration> {
    let node = owner.require(key, REMEDY)?;
    match node.value {
        Value::Array(_) => read_list(node, scenarios),
        Value::Object(_) => distribution::read(node),
        _ => node.number(TIME).map(Duration::Known),
    }
}

fn read_list(node: Node, scenarios: Option<usize>) -> Option<Duration> {
    let length = node.list("scenario", LIMITS.scenarios)?;
    let values: Vec<f64> = node.items().filter_map(|value| value.number(TIME)).collect();
    if let Some(scenarios) = scenarios.filter(|&scenarios| scenarios != length) {
        let cause = format!("{} has a length of {length}, but the number of scenarios is {scenarios}", node.name());
        return node.refuse(
            "ragged_list",
            format_args!("{cause}; give a number, or a list with one number for each scenario"),
        );
    }
    (values.len() == length).then_some(Duration::Listed(values.into()))
}
