//! The objective, read and written.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use utoipa::ToSchema;

use super::reader::{Field, Form, Kind, Node, Span, read_document};
use crate::formats::{Faults, LIMITS};
use crate::model::Objective;

/// In the order of [`Objective::PRESETS`].
pub const OBJECTIVES: [&str; 4] = ["makespan", "weighted_completion", "weighted_tardiness", "earliness_tardiness"];

const WEIGHTED_SUM: &str = "weighted_sum";

const WEIGHT: Span = Span::closed(0.0, LIMITS.weight);
/// Far smaller weights would take costs out of the range in which the searches can scale them.
const LEAST_WEIGHT: f64 = 1e-9;

pub const KIND: Kind = Kind::Either(&[Kind::Choice(names), Kind::Object(&WEIGHTS)]);

pub const WEIGHTS: Form = Form {
    name: "WeightsRequest",
    about: "The cost of a run is the weighted sum of these amounts. A weight is 0, the default, or at least 1e-9. At \
            least one is above 0.",
    fields: &[
        Field::optional("makespan", Kind::Number(WEIGHT), "The time at which the last job is complete."),
        Field::optional("weighted_completion", Kind::Number(WEIGHT), "The sum of weight × completion time."),
        Field::optional("weighted_tardiness", Kind::Number(WEIGHT), "The sum of weight × time past the due date."),
        Field::optional("late_jobs", Kind::Number(WEIGHT), "The summed weight of the jobs that end after `due`."),
        Field::optional("setup_time", Kind::Number(WEIGHT), "The summed length of all setups."),
        Field::optional("option_cost", Kind::Number(WEIGHT), "The summed `cost` of the chosen machine options."),
        Field::optional(
            "earliness",
            Kind::Number(WEIGHT),
            "The sum of earliness_weight × time before the due date. With it, the plan may hold work back.",
        ),
    ],
    echoed: &[],
};

/// The cost of a schedule in one scenario. A job without `due` is never early or late.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = Objective)]
pub enum ObjectiveName {
    /// The time at which the last job is complete.
    #[default]
    Makespan,
    /// The sum of weight × completion time.
    WeightedCompletion,
    /// The sum of weight × time past the due date.
    WeightedTardiness,
    /// Weighted tardiness, plus the sum of earliness_weight × time before the due date.
    EarlinessTardiness,
    /// The sum that `weights` describes.
    WeightedSum,
}

/// The weights of a `weighted_sum`. Those that are 0 are left out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct Weights {
    #[serde(skip_serializing_if = "is_zero")]
    makespan: f64,
    #[serde(skip_serializing_if = "is_zero")]
    weighted_completion: f64,
    #[serde(skip_serializing_if = "is_zero")]
    weighted_tardiness: f64,
    #[serde(skip_serializing_if = "is_zero")]
    late_jobs: f64,
    #[serde(skip_serializing_if = "is_zero")]
    setup_time: f64,
    #[serde(skip_serializing_if = "is_zero")]
    option_cost: f64,
    #[serde(skip_serializing_if = "is_zero")]
    earliness: f64,
}

fn is_zero(weight: &f64) -> bool {
    *weight == 0.0
}

fn names() -> Vec<&'static str> {
    [&OBJECTIVES[..], &[WEIGHTED_SUM]].concat()
}

impl ObjectiveName {
    /// In the order of [`Objective::PRESETS`].
    const PRESETS: [Self; 4] =
        [Self::Makespan, Self::WeightedCompletion, Self::WeightedTardiness, Self::EarlinessTardiness];

    pub fn of(objective: Objective) -> Self {
        Self::PRESETS.into_iter().find(|name| name.preset() == Some(objective)).unwrap_or(Self::WeightedSum)
    }

    pub fn preset(self) -> Option<Objective> {
        Objective::PRESETS.get(self as usize).copied()
    }
}

impl From<Objective> for Weights {
    fn from(objective: Objective) -> Self {
        let Objective {
            makespan,
            weighted_completion,
            weighted_tardiness,
            late_jobs,
            setup_time,
            option_cost,
            earliness,
            ..
        } = objective;
        Self { makespan, weighted_completion, weighted_tardiness, late_jobs, setup_time, option_cost, earliness }
    }
}

impl From<Weights> for Objective {
    fn from(weights: Weights) -> Self {
        let Weights {
            makespan,
            weighted_completion,
            weighted_tardiness,
            late_jobs,
            setup_time,
            option_cost,
            earliness,
        } = weights;
        Self {
            makespan,
            weighted_completion,
            weighted_tardiness,
            late_jobs,
            setup_time,
            option_cost,
            earliness,
            holds_back: earliness > 0.0,
        }
    }
}

impl Weights {
    /// Each key whose weight is above 0, with that weight.
    pub fn terms(&self) -> Vec<(String, f64)> {
        let Value::Object(weights) = serde_json::json!(self) else { return Vec::new() };
        weights.into_iter().filter_map(|(key, weight)| Some((key, weight.as_f64()?))).collect()
    }

    /// Turns `late_jobs=1,setup_time=0.5` into the object that a request would have. Only its form is checked.
    pub fn parse(text: &str) -> Result<Value, String> {
        let mut weights = Map::new();
        for term in text.split(',') {
            let Some((key, weight)) = term.split_once('=') else {
                return Err("give each weight with its name, as in late_jobs=1,setup_time=0.5".into());
            };
            if weights.insert(key.trim().into(), weight.into()).is_some() {
                return Err(format!("`{}` has two weights; remove one", key.trim()));
            }
        }
        Ok(weights.into())
    }

    pub fn read(weights: &Value) -> Result<Self, Faults> {
        read_document(weights, &LIMITS, read_weights).map(Self::from)
    }
}

/// The objective of a request's `model`, and whether it is given as weights.
pub fn read(model: Node, lacks_due_dates: bool) -> Option<(Objective, bool)> {
    let given = model.field("objective");
    let preset = match given.value {
        Value::Null => Some(Objective::default()),
        Value::Object(_) => None,
        Value::String(_) => Objective::PRESETS.get(given.choice("objective", &names())?).copied(),
        _ => return given.refuse_value("wrong_type", "a name such as \"makespan\", or an object of weights"),
    };
    let node = if given.value == WEIGHTED_SUM {
        model.require("weights", "give an object such as {\"late_jobs\": 1, \"setup_time\": 0.5}")?
    } else if let Some(weights) = model.get("weights") {
        let detail = "`weights` belongs to the objective \"weighted_sum\"; remove it, or set `objective` to that";
        return weights.refuse("unused_field", detail);
    } else {
        given
    };
    let objective = preset.or_else(|| read_weights(node))?;
    if objective.needs_due_dates() && lacks_due_dates {
        let term = match objective {
            Objective { late_jobs: 0.0, weighted_tardiness: 0.0, .. } => "earliness",
            Objective { late_jobs: 0.0, .. } => "weighted_tardiness",
            _ => "late_jobs",
        };
        let (place, name) = node.value.as_str().map_or((node.field(term), term), |name| (node, name));
        let detail = format_args!("`{name}` needs due dates, and no job has one; add `due`, or use another objective");
        return place.refuse("no_due_dates", detail);
    }
    Some((objective, preset.is_none()))
}

fn read_weights(node: Node) -> Option<Objective> {
    let weight = |key| node.get(key).and_then(read_weight).unwrap_or(0.0);
    let objective = node.faultless(|| {
        node.object(&WEIGHTS)?;
        Some(Objective::from(Weights {
            makespan: weight("makespan"),
            weighted_completion: weight("weighted_completion"),
            weighted_tardiness: weight("weighted_tardiness"),
            late_jobs: weight("late_jobs"),
            setup_time: weight("setup_time"),
            option_cost: weight("option_cost"),
            earliness: weight("earliness"),
        }))
    })?;
    if objective == Objective::ZERO {
        return node.refuse("no_weight", "no weight is above 0, so no plan would cost anything; raise at least one");
    }
    Some(objective)
}

fn read_weight(node: Node) -> Option<f64> {
    let weight = node.number(WEIGHT)?;
    if weight > 0.0 && weight < LEAST_WEIGHT {
        return node.refuse_value("out_of_range", format_args!("0, or at least {LEAST_WEIGHT:e}"));
    }
    Some(weight)
}
