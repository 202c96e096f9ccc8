//! What a solve hands back. Every number here comes from the plain 64-bit replay.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::cost_parts::CostParts;
use super::policy_document::PolicyDocument;
use super::promise::JobPromise;
use super::proof::Proof;
use crate::model::{Execution, Histogram, Instance, Metrics, Model, Plan, PlanRow};

#[derive(Clone, Debug)]
pub struct Outcome {
    /// The request's, with the samples and the thresholds that were used.
    pub model: Model,
    /// Never empty: one solution, or a frontier's by rising threshold.
    pub solutions: Vec<Solution>,
    pub warnings: Vec<String>,
}

impl Outcome {
    pub(super) fn with_warning(mut self, warning: &str) -> Self {
        self.warnings.push(warning.into());
        self
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    pub summary: SolutionSummary,
    /// A frontier's solutions with one plan share them.
    pub details: Arc<SolutionDetails>,
}

/// A solution without its lists.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct SolutionSummary {
    #[serde(default)]
    pub execution: Execution,
    /// With the execution `best`: how each has done.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub executions: Option<Vec<ExecutionValue>>,
    /// The risk measure's value for this plan.
    pub value: f64,
    /// T as a number, where the measure has one.
    pub threshold: Option<f64>,
    /// Proven: no plan has a lower value.
    pub lower_bound: Option<f64>,
    /// True only with a proof. A proof for a sample is none.
    pub optimal: bool,
    pub metrics: Metrics,
    pub references: References,
    /// The fixed order that is best on mean durations, judged like this plan.
    pub baseline: Option<Baseline>,
    /// With sampling: the plan on fresh scenarios, which the search has not seen.
    #[serde(default)]
    pub validation: Option<Validation>,
    /// With `worst_case` over intervals: what is guaranteed.
    #[serde(default)]
    pub worst_case: Option<Guarantee>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct ExecutionValue {
    pub execution: Execution,
    pub value: f64,
    pub validation: Option<Validation>,
}

/// The figures to show people: those of the fresh scenarios, where there are any. A guaranteed value stays what it is.
#[derive(Clone, Copy)]
pub struct Reported<'a> {
    pub value: f64,
    pub metrics: &'a Metrics,
}

impl SolutionSummary {
    pub fn reported(&self) -> Reported<'_> {
        self.report(self.value, &self.metrics, self.validation.as_ref())
    }

    pub fn reported_baseline(&self) -> Option<Reported<'_>> {
        self.baseline.as_ref().map(|plan| self.report(plan.value, &plan.metrics, plan.validation.as_ref()))
    }

    fn report<'a>(&self, value: f64, metrics: &'a Metrics, fresh: Option<&'a Validation>) -> Reported<'a> {
        Reported {
            value: fresh.filter(|_| self.worst_case.is_none()).map_or(value, |fresh| fresh.value),
            metrics: fresh.map_or(metrics, |fresh| &fresh.metrics),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Validation {
    /// Penalties are sums over scenarios, and are scaled to the size of the search's sample so that they compare.
    pub value: f64,
    pub metrics: Metrics,
    /// The 95% confidence interval of the expected cost, from its low end to its high end.
    pub expected_ci95: [f64; 2],
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Guarantee {
    /// No durations in the intervals cost more.
    pub upper_bound: f64,
    /// Whether `value` is proven to be the highest cost. If not, that lies between `value` and `upper_bound`.
    pub exact: bool,
    /// Durations that cost `value`. Summaries leave them out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub durations: Option<Vec<WorstDuration>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct WorstDuration {
    pub job: String,
    pub operation: String,
    /// Null for work without a machine.
    pub machine: Option<String>,
    pub duration: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct SolutionDetails {
    /// The plan's cost in each scenario.
    pub scenario_costs: Vec<f64>,
    /// The rows of one machine, and of one unit, stand in processing order. Without a `policy`, that order is the plan.
    pub schedule: Vec<ScheduleRow>,
    /// Under `dispatch` this is the plan, and `schedule` is its run on mean durations.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub policy: Option<PolicyDocument>,
    pub jobs: Vec<JobPromise>,
    pub machines: Vec<MachineAdvice>,
    /// With `replan`: what has moved.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub changes: Option<Changes>,
    /// When the last job is complete. A stored result may lack it, like the histograms.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub finish: Option<Finish>,
    /// With sampling, of the fresh scenarios. A stored result may lack it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cost_parts: Option<CostParts>,
    /// With sampling, of the fresh scenarios.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cost_histogram: Option<Histogram>,
    /// The baseline's costs, in the same bins.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub baseline_histogram: Option<Histogram>,
    /// The IANA name of the zone in which pages and tables show its times, if the instance has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub time_zone: Option<String>,
}

impl SolutionDetails {
    pub fn execution(&self) -> Execution {
        if self.policy.is_some() { Execution::Dispatch } else { Execution::FixedOrder }
    }

    /// Indices into `jobs`: the most at risk first, and then those that end last.
    pub fn jobs_by_risk(&self) -> Vec<usize> {
        let mut order: Vec<_> = (0..self.jobs.len()).collect();
        let on_time = |promise: &JobPromise| promise.on_time_probability.unwrap_or(1.0);
        order.sort_by(|&a, &b| {
            let (a, b) = (&self.jobs[a], &self.jobs[b]);
            on_time(a).total_cmp(&on_time(b)).then(b.p90_completion.total_cmp(&a.p90_completion))
        });
        order
    }

    /// `instance` must be the one that was solved.
    pub fn plan(&self, instance: &Instance) -> Plan {
        if let Some(policy) = &self.policy {
            return Plan::of_policy(policy.resolve(instance).expect("a result's policy is one for its instance"));
        }
        let rows = self.schedule.iter().map(ScheduleRow::as_plan_row);
        Plan::from_rows(instance, rows).expect("a result's schedule is a plan of its instance")
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Finish {
    pub expected: f64,
    /// The median. A stored result may lack it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub p50: Option<f64>,
    /// It holds with the model's `confidence`.
    pub promised: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct MachineAdvice {
    pub id: String,
    /// The expected share of its open time, until the last job ends, that goes to work and setups.
    pub utilisation: f64,
    /// The probability that it does more of the work that decides the cost than any other machine.
    pub bottleneck_probability: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Changes {
    /// What `change_weight` has added to the cost in every scenario.
    pub cost: f64,
    /// Operations on another machine, and the fewest that explain each machine's new order. New work is not listed.
    pub moved: Vec<MovedOperation>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct MovedOperation {
    pub job: String,
    pub operation: String,
    pub machine: String,
    pub start: f64,
    pub previous_machine: String,
    pub previous_start: Option<f64>,
}

/// The optima that the measure is taken against.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct References {
    /// E*, the least expected cost of any plan.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub best_expected: Option<Reference>,
    /// The least worst case of any plan.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub best_worst: Option<Reference>,
    /// Each scenario's own optimum. Summaries leave it out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub scenario_optima: Option<Vec<Reference>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Reference {
    /// The best that was found.
    pub value: f64,
    /// Whether it is proven that nothing is better.
    pub proven: bool,
    /// Proven: nothing is lower. For E* it is at least the bound on the optimum for mean durations, where that holds.
    pub lower_bound: f64,
}

impl Reference {
    pub(super) fn new(value: f64, proof: Proof) -> Self {
        Self { value, proven: proof.is_optimal, lower_bound: proof.lower_bound }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Baseline {
    pub value: f64,
    pub metrics: Metrics,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub validation: Option<Validation>,
    /// Its value less the result's, on the fresh scenarios where there are any. A stored result may lack it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gain: Option<f64>,
    /// The 95% confidence interval of that, from the same scenarios for both plans. Without sampling it has no width.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gain_ci95: Option<[f64; 2]>,
}

impl Baseline {
    pub(super) fn reported_value(&self) -> f64 {
        self.validation.as_ref().map_or(self.value, |fresh| fresh.value)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct ScheduleRow {
    pub job: String,
    pub operation: String,
    /// Null for work that is done outside, or by resources alone.
    pub machine: Option<String>,
    /// The units that it holds during its setup or its work.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub resources: Vec<RowUnit>,
    /// Where it has several options on its machine: which of them, from 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub option: Option<usize>,
    /// The plan holds it back until then, in every scenario.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub not_before: Option<f64>,
    /// On mean durations, like `end`.
    pub start: f64,
    pub end: f64,
    /// With the instance's `start`: the same as timestamps.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub start_at: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub end_at: Option<String>,
    /// With a machine's `setups` or a `setup` of its own: the time to set up for this operation.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub setup: Option<f64>,
    /// When that begins, if it takes any time.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub setup_start: Option<f64>,
    /// What the instance's `state` says of it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub status: Option<RowStatus>,
    /// The end that holds with a probability of 90%.
    pub end_p90: f64,
    /// The probability that this operation decides the cost.
    pub criticality: f64,
    /// Present for a step of duration 0, which takes no machine time and waits for no machine.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub skipped: bool,
    /// These two repeat the job, and the next two the operation.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub part: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub quantity: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub meta: Option<serde_json::Value>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct RowUnit {
    pub resource: String,
    /// Its number, from 1.
    pub unit: usize,
}

impl ScheduleRow {
    pub fn as_plan_row(&self) -> PlanRow<'_> {
        PlanRow {
            job: &self.job,
            operation: &self.operation,
            machine: self.machine.as_deref(),
            resources: self.resources.iter().map(|held| (&*held.resource, Some(held.unit))).collect(),
            option: self.option,
            not_before: self.not_before,
        }
    }

    pub fn is_to_do(&self) -> bool {
        !self.skipped && self.status != Some(RowStatus::Finished)
    }

    /// Its id, and its name if it has one.
    pub fn step_in_words(&self) -> String {
        self.name.as_ref().map_or(self.operation.clone(), |name| format!("{} ({name})", self.operation))
    }

    /// Its units for people to read, such as `fitter #2; crane #1`.
    pub fn units_in_words(&self) -> String {
        self.resources.iter().map(|held| format!("{} #{}", held.resource, held.unit)).collect::<Vec<_>>().join("; ")
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum RowStatus {
    Finished,
    Running,
    Pinned,
}

impl RowStatus {
    pub fn name(self) -> &'static str {
        ["finished", "running", "pinned"][self as usize]
    }
}

/// A better plan, announced while the solve runs.
#[derive(Clone, Debug)]
pub struct Improvement {
    /// `references` while the measure's references are unknown, and `value` is then the expected cost.
    /// Otherwise `baseline` or `search`, and `value` is the measure's.
    pub stage: &'static str,
    pub elapsed_seconds: f64,
    pub threshold: Option<f64>,
    pub value: f64,
    pub plan: Plan,
}
