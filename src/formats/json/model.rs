//! The objective and the risk measure, read and written.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::instance::read_from_start;
use super::objective::{self, ObjectiveName, Weights};
use super::reader::{Field, Form, Kind, Node, Span, as_number, one_of, quoted};
use super::sampling;
use crate::formats::limits::LIMITS;
use crate::model::{
    Clock, Execution, ExecutionChoice, Instance, Model, Objective, Risk, Sampling, Shop, Spacing, Threshold,
};

const SHARE: Span = Span::closed(0.0, 1.0);
const LEVEL: Span = Span { takes_max: false, ..SHARE };
const CONFIDENCE: Span = Span::positive(1.0);
const STEP: Span = Span::closed(1e-4, 1.0);
const THRESHOLD: Span = Span::closed(0.0, 1e30);
const RATIO: Span = Span::positive(1e3);
const DEFAULT_STEP: f64 = 0.01;

pub const EXECUTIONS: [&str; 3] = ["fixed_order", "dispatch", "best"];
const EXECUTION_CHOICES: [ExecutionChoice; 3] =
    [ExecutionChoice::FixedOrder, ExecutionChoice::Dispatch, ExecutionChoice::Best];

pub const FORM: Form = Form {
    name: "ModelRequest",
    about: "What makes one schedule better than another.",
    fields: &[
        Field::optional(
            "objective",
            objective::KIND,
            "A schedule's cost in one scenario: a name, or an object of weights. Default: `makespan`.",
        ),
        Field::optional(
            "weights",
            Kind::Object(&objective::WEIGHTS),
            "For the objective `weighted_sum`, as a result's model has it.",
        ),
        Field::optional("risk", Kind::Object(&RISK), "Turns the costs of all scenarios into the value to minimise."),
        Field::optional(
            "confidence",
            Kind::Number(CONFIDENCE),
            "The probability with which promised dates hold. Default: 0.9.",
        ),
        Field::optional(
            "execution",
            Kind::Choice(|| EXECUTIONS.to_vec()),
            "What the floor does when durations differ from the plan. `fixed_order`, the default, keeps each machine's \
             order. `dispatch` lets each free machine take what the result's `policy` ranks first. `best` searches both.",
        ),
        Field::optional("sampling", Kind::Object(&sampling::FORM), "For distributions, intervals and breakdowns."),
    ],
    echoed: &[],
};

const RISK: Form = Form {
    name: "RiskRequest",
    about: "A risk measure with its own fields. Those of other measures are refused.",
    fields: &[
        Field::optional("measure", Kind::Choice(measure_names), "Default: `expected`."),
        Field::optional(
            "threshold",
            Kind::Moment(THRESHOLD),
            "T, as a cost. `threshold_penalty`, `bad_scenario_set` and `miss_probability` need this or \
             `threshold_ratio`.",
        ),
        Field::optional("threshold_ratio", Kind::Number(RATIO), "T, as a multiple of the best expected cost."),
        Field::optional(
            "alpha",
            Kind::Number(SHARE),
            "The weight of risk against the expected cost. `mean_variance` and `bad_scenario_set` need it.",
        ),
        Field::optional(
            "gamma",
            Kind::Number(SHARE),
            "The weight of the expected cost against its deviation. `mean_std` needs it.",
        ),
        Field::optional("level", Kind::Number(LEVEL), "`cvar` needs it: 0.9 averages the worst tenth of outcomes."),
        Field::optional(
            "step",
            Kind::Number(STEP),
            "For `threshold_frontier`: the gap between thresholds, as a share of the best expected cost. Default: 0.01, \
             or what gives from 5 to 200 thresholds up to the best worst case.",
        ),
        Field::optional(
            "thresholds",
            Kind::List(&Kind::Moment(THRESHOLD), LIMITS.frontier_points),
            "For `threshold_frontier`, in place of `step`: the thresholds themselves.",
        ),
    ],
    echoed: &[],
};

/// A makespan is a point in time, so its threshold may be a timestamp.
#[derive(Clone, Copy)]
struct Dates {
    clock: Option<Clock>,
    are_costs: bool,
}

struct Measure {
    name: &'static str,
    fields: &'static [&'static str],
    read: fn(Node, Dates) -> Option<Risk>,
}

/// The first is the default.
const MEASURES: [Measure; 10] = [
    Measure { name: "expected", fields: &[], read: |_, _| Some(Risk::Expected) },
    Measure { name: "worst_case", fields: &[], read: |_, _| Some(Risk::WorstCase) },
    Measure { name: "max_regret", fields: &[], read: |_, _| Some(Risk::MaxRegret) },
    Measure {
        name: "mean_variance",
        fields: &["alpha"],
        read: |risk, _| Some(Risk::MeanVariance { alpha: risk.needed("alpha", SHARE)? }),
    },
    Measure {
        name: "mean_std",
        fields: &["gamma"],
        read: |risk, _| Some(Risk::MeanStd { gamma: risk.needed("gamma", SHARE)? }),
    },
    Measure {
        name: "bad_scenario_set",
        fields: &["alpha", "threshold", "threshold_ratio"],
        read: |risk, dates| {
            let (alpha, threshold) = (risk.needed("alpha", SHARE), read_threshold(risk, dates));
            Some(Risk::BadScenarioSet { alpha: alpha?, threshold: threshold? })
        },
    },
    Measure {
        name: "threshold_penalty",
        fields: &["threshold", "threshold_ratio"],
        read: |risk, dates| Some(Risk::ThresholdPenalty { threshold: read_threshold(risk, dates)? }),
    },
    Measure {
        name: "threshold_frontier",
        fields: &["step", "thresholds"],
        read: |risk, _| {
            let step = risk.get("step").map_or(Some(DEFAULT_STEP), |step| step.number(STEP))?;
            Some(Risk::ThresholdFrontier { step })
        },
    },
    Measure {
        name: "cvar",
        fields: &["level"],
        read: |risk, _| Some(Risk::Cvar { level: risk.needed("level", LEVEL)? }),
    },
    Measure {
        name: "miss_probability",
        fields: &["threshold", "threshold_ratio"],
        read: |risk, dates| Some(Risk::MissProbability { threshold: read_threshold(risk, dates)? }),
    },
];

pub fn measure_names() -> Vec<&'static str> {
    MEASURES.iter().map(|measure| measure.name).collect()
}

/// `node` is null if the request has no `model`. `lacks_due_dates` can be known of a faulty instance too.
pub fn read(node: Node, instance: Option<&Instance>, lacks_due_dates: bool) -> Option<Model> {
    if !node.value.is_null() {
        node.object(&FORM)?;
    }
    let objective = objective::read(node, lacks_due_dates);
    let dates = Dates {
        clock: instance.and_then(|instance| instance.clock),
        are_costs: objective.is_some_and(|(objective, _)| objective == Objective::MAKESPAN),
    };
    let risk = node.get("risk").map_or(Some(Risk::default()), |risk| read_risk(risk, dates));
    let sampling = sampling::read(node.field("sampling"), instance, risk.unwrap_or_default());
    let confidence = node.get("confidence").and_then(|confidence| confidence.number(CONFIDENCE));
    let execution = node
        .get("execution")
        .and_then(|name| name.choice("execution", &EXECUTIONS))
        .map(|index| EXECUTION_CHOICES[index]);
    let (objective, is_weighted_sum) = objective?;
    let spacing = read_spacing(node.field("risk"), risk?, dates)?;
    let model = Model { objective, is_weighted_sum, risk: risk?, sampling, confidence, execution, spacing };
    if let Some(instance) = instance {
        check_execution(node.field("execution"), instance, &model);
    }
    if let Some(cause) = instance.filter(|instance| model.guards_intervals(instance)).and_then(left_to_chance) {
        let detail = format_args!(
            "`worst_case` over intervals is a guarantee, and none can be given while {cause}; \
             use intervals throughout, or a measure such as `cvar`"
        );
        return node.field("risk").field("measure").refuse("no_guarantee", detail);
    }
    Some(model)
}

/// Refuses dispatch where it cannot be honoured.
pub fn check_execution(place: Node, instance: &Instance, model: &Model) {
    if !model.executions(instance).contains(&Execution::Dispatch) {
        return;
    }
    if instance.shop == Shop::Flow {
        let detail = "a flow shop keeps one order of the jobs, so it cannot honour an `execution` with dispatch; use \
                      \"fixed_order\", or set `shop` to \"job_shop\"";
        place.fault("wrong_shop", detail);
    } else if model.guards_intervals(instance) {
        let detail = "`worst_case` over intervals is a guarantee, and none can be given for the `execution` \"dispatch\", \
                      where a shorter duration may end later; use \"fixed_order\", or a measure such as `cvar`";
        place.fault("no_guarantee", detail);
    }
}

fn read_spacing(node: Node, risk: Risk, dates: Dates) -> Option<Spacing> {
    if !matches!(risk, Risk::ThresholdFrontier { .. }) || node.has_both("step", "thresholds") {
        return Some(Spacing::Stepped);
    }
    let Some(list) = node.get("thresholds") else {
        return Some(if node.get("step").is_some() { Spacing::Stepped } else { Spacing::Automatic });
    };
    list.list("threshold", node.limits.frontier_points)?;
    let mut thresholds =
        list.faultless(|| Some(list.items().filter_map(|item| read_cost(item, dates)).collect::<Vec<_>>()))?;
    thresholds.sort_by(f64::total_cmp);
    thresholds.dedup();
    Some(Spacing::Listed(thresholds))
}

/// The first thing in an instance that has no range.
fn left_to_chance(instance: &Instance) -> Option<String> {
    if instance.shared_variation.is_some() {
        return Some("the instance has `shared_variation`".into());
    }
    let has_no_range = |row: usize| instance.durations[row].range_in(0).is_none();
    let in_work = instance.operations.iter().enumerate().find_map(|(index, operation)| {
        let option = operation.options.iter().find(|option| has_no_range(option.duration))?;
        Some(match instance.breakdowns_of(option.machine) {
            Some(_) => format!("machine {} has `breakdowns`", quoted(&instance.machines[option.machine].id)),
            None => format!("{} has a distribution", instance.describe(index)),
        })
    });
    let down = instance.machines.iter().find(|machine| machine.repair.is_some_and(has_no_range));
    in_work.or(down.map(|machine| format!("the `repair` of machine {} has a distribution", quoted(&machine.id))))
}

fn read_risk(node: Node, dates: Dates) -> Option<Risk> {
    node.object(&RISK)?;
    let measure = &MEASURES[node.get("measure").map_or(Some(0), |name| name.choice("measure", &measure_names()))?];
    for key in RISK.fields.iter().map(|field| field.name).filter(|key| !measure.fields.contains(key)) {
        let owners = MEASURES.iter().filter(|owner| owner.fields.contains(&key));
        let owners: Vec<_> = owners.map(|owner| owner.name).collect();
        if let Some(field) = node.get(key).filter(|_| !owners.is_empty()) {
            let (name, owners) = (measure.name, one_of(&owners));
            let detail = format_args!("the measure \"{name}\" has no `{key}`; remove it, or use the measure {owners}");
            field.fault("unused_field", detail);
        }
    }
    (measure.read)(node, dates)
}

fn read_threshold(risk: Node, dates: Dates) -> Option<Threshold> {
    if risk.has_both("threshold", "threshold_ratio") {
        return None;
    }
    if let Some(ratio) = risk.get("threshold_ratio") {
        return ratio.number(RATIO).map(Threshold::Ratio);
    }
    let remedy = "give a cost, or `threshold_ratio` for a multiple of the best expected cost, such as 1.05";
    read_cost(risk.require("threshold", remedy)?, dates).map(Threshold::At)
}

fn read_cost(field: Node, dates: Dates) -> Option<f64> {
    let is_date =
        dates.are_costs && dates.clock.is_some() && field.value.is_string() && as_number(field.value).is_none();
    if is_date { read_from_start(field, dates.clock) } else { field.number(THRESHOLD) }
}

/// The model that a result was judged by, with its defaults filled in. It is valid in a request.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = Model)]
pub struct ModelDocument {
    pub objective: ObjectiveName,
    /// With the objective `weighted_sum`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub weights: Option<Weights>,
    pub risk: RiskDocument,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sampling: Option<Sampling>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub confidence: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub execution: Option<ExecutionChoice>,
}

/// A risk measure with the fields that it has.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = Risk)]
pub struct RiskDocument {
    measure: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    alpha: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    gamma: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    level: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    step: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    thresholds: Option<Vec<f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    threshold: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    threshold_ratio: Option<f64>,
}

impl ModelDocument {
    pub fn objective(&self) -> Objective {
        self.objective.preset().or(self.weights.map(Objective::from)).unwrap_or_default()
    }

    pub fn level(&self) -> Option<f64> {
        self.risk.level
    }

    pub fn measure(&self) -> &str {
        &self.risk.measure
    }
}

impl From<&Model> for ModelDocument {
    fn from(model: &Model) -> Self {
        let named = |measure: &str| RiskDocument { measure: measure.into(), ..RiskDocument::default() };
        let mut risk = match model.risk {
            Risk::Expected => named("expected"),
            Risk::WorstCase => named("worst_case"),
            Risk::MaxRegret => named("max_regret"),
            Risk::MeanVariance { alpha } => RiskDocument { alpha: Some(alpha), ..named("mean_variance") },
            Risk::MeanStd { gamma } => RiskDocument { gamma: Some(gamma), ..named("mean_std") },
            Risk::BadScenarioSet { alpha, .. } => RiskDocument { alpha: Some(alpha), ..named("bad_scenario_set") },
            Risk::ThresholdPenalty { .. } => named("threshold_penalty"),
            Risk::ThresholdFrontier { .. } if let Spacing::Listed(thresholds) = &model.spacing => {
                RiskDocument { thresholds: Some(thresholds.clone()), ..named("threshold_frontier") }
            }
            Risk::ThresholdFrontier { step } => RiskDocument { step: Some(step), ..named("threshold_frontier") },
            Risk::Cvar { level } => RiskDocument { level: Some(level), ..named("cvar") },
            Risk::MissProbability { .. } => named("miss_probability"),
        };
        match model.risk.threshold() {
            Some(Threshold::At(threshold)) => risk.threshold = Some(threshold),
            Some(Threshold::Ratio(ratio)) => risk.threshold_ratio = Some(ratio),
            None => {}
        }
        let weights = model.is_weighted_sum.then(|| model.objective.into());
        let objective =
            if model.is_weighted_sum { ObjectiveName::WeightedSum } else { ObjectiveName::of(model.objective) };
        Self {
            objective,
            weights,
            risk,
            sampling: model.sampling,
            confidence: model.confidence,
            execution: model.execution,
        }
    }
}
