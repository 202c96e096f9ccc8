//! Reads the scenarios' probabilities.

use super::ids::Ids;
use crate::formats::json::reader::{Field, Form, Kind, Node, Span, quoted};
use crate::formats::limits::LIMITS;

const PROBABILITY: Span = Span::positive(1.0);

/// Rounding to two decimals moves each probability by up to this much.
const ROUNDING_EACH: f64 = 0.005;
/// A larger gap is more likely a lost scenario than rounding.
const ROUNDING_IN_ALL: f64 = 0.02;

pub const FORM: Form = Form {
    name: "Scenario",
    about: "One way in which the durations may turn out.",
    fields: &[
        Field::optional("id", Kind::Id, "Unique among the scenarios."),
        Field::optional(
            "probability",
            Kind::Number(PROBABILITY),
            "Give one for every scenario or for none. They sum to 1, within rounding.",
        ),
    ],
    echoed: &[],
};

/// Each scenario's odds, or `None` if even their number is unknown. Without `scenarios`, the durations' lists tell.
pub fn read(instance: Node, list_length: usize) -> Option<Vec<f64>> {
    let Some(list) = instance.get("scenarios") else {
        return (list_length <= LIMITS.scenarios).then(|| vec![1.0; list_length]);
    };
    let count = list.list("scenario", LIMITS.scenarios)?;
    let weighted = list.items().any(|scenario| scenario.get("probability").is_some());
    let mut ids = Ids::new("scenario");
    let each = list.items().enumerate().map(|(index, scenario)| {
        let subject = format!("scenario {}", quoted(&ids.read(scenario.field("id"), index, "S")));
        read_odds(scenario.about(&subject), weighted)
    });
    let odds: Vec<f64> = each.flatten().collect();
    if odds.len() < count {
        return Some(vec![1.0; count]);
    }
    let sum: f64 = odds.iter().sum();
    if weighted && (sum - 1.0).abs() > (ROUNDING_EACH * count as f64).min(ROUNDING_IN_ALL) + 1e-9 {
        let sum = (sum * 1e6).round() / 1e6;
        list.fault("probability_sum", format_args!("the scenarios' probabilities sum to {sum}; make them sum to 1"));
    }
    Some(odds)
}

fn read_odds(scenario: Node, weighted: bool) -> Option<f64> {
    scenario.object(&FORM)?;
    if !weighted {
        return Some(1.0);
    }
    scenario.require("probability", "give one for every scenario, or for none")?.number(PROBABILITY)
}
