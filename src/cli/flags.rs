//! The flags that `solve` and `evaluate` share. They edit the request, so that one reader validates both.

use clap::builder::PossibleValuesParser;
use serde_json::{Map, Value};

use crate::formats::{EXECUTIONS, OBJECTIVES, Weights, algorithm_names, measure_names};

#[derive(Default, clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct RequestFlags {
    /// What a schedule costs in one scenario: makespan, weighted_completion, weighted_tardiness, earliness_tardiness,
    /// or weights such as late_jobs=1,setup_time=0.5 [default: makespan]
    #[arg(long, value_name = "NAME|WEIGHTS", value_parser = parse_objective, help_heading = "Model")]
    objective: Option<Value>,
    /// How the scenarios' costs become one value [default: expected]
    #[arg(
        long, value_name = "MEASURE", value_parser = PossibleValuesParser::new(measure_names()), help_heading = "Model",
    )]
    risk: Option<String>,
    /// The threshold as a cost, for threshold_penalty, bad_scenario_set and miss_probability
    #[arg(long, value_name = "T", conflicts_with = "threshold_ratio", help_heading = "Model")]
    threshold: Option<String>,
    /// The threshold as a multiple of the best expected cost
    #[arg(long, value_name = "X", help_heading = "Model")]
    threshold_ratio: Option<String>,
    /// The weight of risk from 0 to 1, for mean_variance and bad_scenario_set
    #[arg(long, value_name = "X", help_heading = "Model")]
    alpha: Option<String>,
    /// The weight of the mean from 0 to 1, for mean_std
    #[arg(long, value_name = "X", help_heading = "Model")]
    gamma: Option<String>,
    /// For cvar: 0.9 averages the worst tenth of outcomes
    #[arg(long, value_name = "X", help_heading = "Model")]
    level: Option<String>,
    /// For threshold_frontier: the gap between thresholds, as a share of the best expected cost [default: 0.01]
    #[arg(long, value_name = "X", help_heading = "Model")]
    step: Option<String>,
    /// For threshold_frontier: the thresholds themselves, such as 400,420,450
    #[arg(long, value_name = "T,T", value_delimiter = ',', conflicts_with = "step", help_heading = "Model")]
    thresholds: Vec<String>,
    /// What the floor does when durations differ from the plan [default: fixed_order]
    #[arg(long, value_name = "NAME", value_parser = PossibleValuesParser::new(EXECUTIONS), help_heading = "Model")]
    execution: Option<String>,
    /// The probability with which promised dates hold [default: 0.9]
    #[arg(long, value_name = "X", help_heading = "Model")]
    confidence: Option<String>,
    /// How many scenarios to draw for the search, from distributions, intervals and breakdowns
    #[arg(long, value_name = "N", help_heading = "Model")]
    samples: Option<String>,
    /// How many fresh scenarios to draw for the report
    #[arg(long, value_name = "N", help_heading = "Model")]
    validation: Option<String>,
    /// Seconds for all stages together [default: 10 to solve, 2 to evaluate]
    #[arg(long, value_name = "SECONDS", help_heading = "Search")]
    time_limit: Option<String>,
    /// A budget of work instead of time, which gives the same schedule on every run
    #[arg(long, value_name = "N", help_heading = "Search")]
    iterations: Option<String>,
    /// Seeds the search [default: 0]
    #[arg(long, value_name = "N", help_heading = "Search")]
    seed: Option<String>,
    /// How many threads search [default: all cores]
    #[arg(long, value_name = "N", help_heading = "Search")]
    threads: Option<String>,
    /// How to search [default: auto]
    #[arg(
        long, value_name = "NAME", value_parser = PossibleValuesParser::new(algorithm_names()), help_heading = "Search",
    )]
    algorithm: Option<String>,
    /// One of the algorithm's own settings, such as population=50; may be repeated
    #[arg(long = "parameter", value_name = "NAME=VALUE", value_parser = parse_parameter, help_heading = "Search")]
    parameters: Vec<(String, Value)>,
}

const OBJECTIVE: &str = "/model/objective";
const THRESHOLDS: &str = "/model/risk/thresholds";
const PARAMETERS: &str = "/solver/parameters";

fn parse_objective(text: &str) -> Result<Value, String> {
    if OBJECTIVES.contains(&text) {
        Ok(text.into())
    } else if text.contains('=') {
        Weights::parse(text)
    } else {
        Err(format!("use one of {}, or weights such as late_jobs=1,setup_time=0.5", OBJECTIVES.join(", ")))
    }
}

fn parse_parameter(text: &str) -> Result<(String, Value), &'static str> {
    let (name, value) = text.split_once('=').ok_or("give a name and a value, as in population=50")?;
    Ok((name.into(), value.parse().map_or_else(|_| value.into(), Value::Bool)))
}

/// The pointer to a parameter, whatever its name holds.
fn parameter_pointer(name: &str) -> String {
    format!("{PARAMETERS}/{}", name.replace('~', "~0").replace('/', "~1"))
}

impl RequestFlags {
    /// For each flag that sets a field to its text: its name, the pointer to the field that it sets, and its value.
    fn table(&self) -> [(&'static str, &'static str, &Option<String>); 16] {
        [
            ("--risk", "/model/risk/measure", &self.risk),
            ("--threshold", "/model/risk/threshold", &self.threshold),
            ("--threshold-ratio", "/model/risk/threshold_ratio", &self.threshold_ratio),
            ("--alpha", "/model/risk/alpha", &self.alpha),
            ("--gamma", "/model/risk/gamma", &self.gamma),
            ("--level", "/model/risk/level", &self.level),
            ("--step", "/model/risk/step", &self.step),
            ("--execution", "/model/execution", &self.execution),
            ("--confidence", "/model/confidence", &self.confidence),
            ("--samples", "/model/sampling/scenarios", &self.samples),
            ("--validation", "/model/sampling/validation", &self.validation),
            ("--time-limit", "/solver/time_limit_seconds", &self.time_limit),
            ("--iterations", "/solver/iterations", &self.iterations),
            ("--seed", "/solver/seed", &self.seed),
            ("--threads", "/solver/threads", &self.threads),
            ("--algorithm", "/solver/algorithm", &self.algorithm),
        ]
    }

    pub fn asks_for_fixed_order(&self) -> bool {
        self.execution.as_deref() == Some(EXECUTIONS[0])
    }

    pub fn apply(&self, request: &mut Value) {
        for pointer in self.displaced(request) {
            request.pointer_mut(pointer).map(Value::take);
        }
        for (_, pointer, value) in self.table() {
            if let Some(value) = value
                && let Some(field) = make_way(request, pointer)
            {
                *field = value.as_str().into();
            }
        }
        if let Some(objective) = &self.objective
            && let Some(field) = make_way(request, OBJECTIVE)
        {
            *field = objective.clone();
        }
        if !self.thresholds.is_empty()
            && let Some(field) = make_way(request, THRESHOLDS)
        {
            *field = self.thresholds.clone().into();
        }
        for (name, value) in &self.parameters {
            if let Some(field) = make_way(request, &parameter_pointer(name)) {
                *field = value.clone();
            }
        }
    }

    /// The flag that a fault at `pointer` is about: one that was given, or one that `--risk` calls for.
    pub fn at(&self, pointer: &str) -> Option<&'static str> {
        if self.parameters.iter().any(|(name, _)| parameter_pointer(name) == pointer) {
            return Some("--parameter");
        }
        if self.objective.is_some() && pointer.starts_with(OBJECTIVE) {
            return Some("--objective");
        }
        if !self.thresholds.is_empty() && pointer.starts_with(THRESHOLDS) {
            return Some("--thresholds");
        }
        let called_for = self.risk.is_some() && pointer.starts_with("/model/risk/");
        let found =
            self.table().into_iter().find(|&(_, field, value)| field == pointer && (value.is_some() || called_for));
        found.map(|(flag, ..)| flag)
    }

    /// The file's fields that make no sense beside the flags.
    fn displaced(&self, request: &Value) -> Vec<&'static str> {
        let changes = |flag: &Option<String>, given: &Value| flag.as_ref().is_some_and(|name| given != name);
        let rules = [
            (self.objective.is_some(), "/model/weights"),
            (changes(&self.risk, &request["model"]["risk"]["measure"]), "/model/risk"),
            (self.threshold.is_some(), "/model/risk/threshold_ratio"),
            (self.threshold_ratio.is_some(), "/model/risk/threshold"),
            (self.step.is_some(), THRESHOLDS),
            (!self.thresholds.is_empty(), "/model/risk/step"),
            (self.iterations.is_some(), "/solver/time_limit_seconds"),
            (self.time_limit.is_some(), "/solver/iterations"),
            (changes(&self.algorithm, &request["solver"]["algorithm"]), PARAMETERS),
        ];
        rules.into_iter().filter_map(|(applies, pointer)| applies.then_some(pointer)).collect()
    }
}

/// The field at `pointer`, with the objects above it made as needed. Anything else in the way is left to the reader.
fn make_way<'a>(request: &'a mut Value, pointer: &str) -> Option<&'a mut Value> {
    pointer.split('/').skip(1).try_fold(request, |parent, key| {
        if parent.is_null() {
            *parent = Map::new().into();
        }
        Some(parent.as_object_mut()?.entry(key.replace("~1", "/").replace("~0", "~")).or_insert(Value::Null))
    })
}
