//! The scenarios that a request's plans are compared on, and those that they are reported on.

use std::time::Duration;

use super::details::details;
use super::solution::{Baseline, SolutionDetails, Validation};
use crate::algorithms::{Candidate, Problem};
use crate::model::{Costs, Criterion, Histogram, Instance, Metrics, Model};
use crate::simulate::Scenarios;

/// Standard errors on either side of a mean that cover it 95% of the time.
const Z_95: f64 = 1.959_964;

/// The time to write, check and print one row of a schedule. This and the next three come from a profile of a plant of
/// 8,000 jobs with 64 scenarios, since only in large shops does the report take a share of the time limit.
const ROW_NANOSECONDS: usize = 3500;
/// The time to replay one operation in one scenario, and what the look-ups in a calendar add to it.
const REPLAY_NANOSECONDS: usize = 20;
const CALENDAR_NANOSECONDS: usize = 25;
/// The time to add one operation in one scenario to the quantiles and the criticalities.
const STATISTICS_NANOSECONDS: usize = 40;

pub struct Evidence<'a> {
    pub problem: Problem<'a>,
    /// With sampling, scenarios that no search for the plan sees.
    pub fresh: Option<Problem<'a>>,
    /// The true means, where the problem has only those of its sample.
    pub mean_durations: Vec<f64>,
    confidence: Option<f64>,
}

/// A plan that has also been run on the fresh scenarios.
pub struct Tried<'a> {
    candidate: &'a Candidate,
    /// Empty without sampling.
    pub fresh_costs: Vec<f64>,
}

impl<'a> Evidence<'a> {
    pub fn new(instance: &'a Instance, model: &Model) -> Self {
        let pose = |scenarios| Problem::new(instance, scenarios, model.objective);
        let problem = pose(Scenarios::to_search(instance, model.sampling));
        let fresh = Scenarios::to_validate(instance, model.sampling).map(pose);
        let mean_durations =
            if fresh.is_some() { Scenarios::listed(instance).means() } else { problem.mean_durations.clone() };
        Self { problem, fresh, mean_durations, confidence: model.confidence }
    }

    /// An estimate of how long it takes to write up this many solutions.
    pub fn time_to_report(&self, solutions: usize) -> Duration {
        let reported_on = self.fresh.as_ref().unwrap_or(&self.problem);
        let statistics = self.for_each_step(STATISTICS_NANOSECONDS * reported_on.scenarios.count() + ROW_NANOSECONDS);
        (self.time_to_validate() + self.time_to_replay(reported_on) + statistics) * solutions as u32
    }

    /// An estimate of what follows a search besides the report: the replays of its last plan and of the baseline.
    pub fn time_to_conclude(&self) -> Duration {
        self.time_to_replay(&self.problem) + self.time_to_validate()
    }

    fn time_to_validate(&self) -> Duration {
        self.fresh.as_ref().map_or(Duration::ZERO, |fresh| self.time_to_replay(fresh))
    }

    fn time_to_replay(&self, problem: &Problem) -> Duration {
        let look_ups = if problem.instance.has_calendars() { CALENDAR_NANOSECONDS } else { 0 };
        self.for_each_step((REPLAY_NANOSECONDS + look_ups) * problem.scenarios.count())
    }

    /// A machine takes about as long as a step, since each has its own figures in each scenario.
    fn for_each_step(&self, nanoseconds: usize) -> Duration {
        let instance = self.problem.instance;
        Duration::from_nanos((instance.step_count() + instance.machines.len()) as u64 * nanoseconds as u64)
    }

    /// Promises rest on the fresh scenarios where there are any.
    pub fn details(&self, candidate: &Candidate) -> SolutionDetails {
        details(self.fresh.as_ref().unwrap_or(&self.problem), &self.mean_durations, self.confidence, candidate)
    }

    /// With the histograms of its costs and the baseline's, in the same bins.
    pub fn details_beside(&self, tried: &Tried, baseline: Option<&Tried>) -> SolutionDetails {
        let (own, of_baseline) = (self.to_report(tried), baseline.map(|baseline| self.to_report(baseline)));
        SolutionDetails {
            cost_histogram: Some(Histogram::of(own, of_baseline)),
            baseline_histogram: of_baseline.map(|costs| Histogram::of(costs, Some(own))),
            ..self.details(tried.candidate)
        }
    }

    pub fn try_out<'c>(&self, candidate: &'c Candidate) -> Tried<'c> {
        let fresh_costs = self.fresh.as_ref().map(|fresh| fresh.replay(candidate.plan.clone()).costs);
        Tried { candidate, fresh_costs: fresh_costs.unwrap_or_default() }
    }

    /// The costs to report on: the fresh ones, where there are any.
    fn to_report<'c>(&'c self, tried: &'c Tried) -> Costs<'c> {
        match &self.fresh {
            Some(fresh) => fresh.scenarios.weigh(&tried.fresh_costs),
            None => self.problem.scenarios.weigh(&tried.candidate.costs),
        }
    }

    /// `criteria` are the one for the search's scenarios, and the one for the fresh.
    pub fn judge(&self, criteria: [&Criterion; 2], tried: &Tried) -> Baseline {
        let costs = self.problem.scenarios.weigh(&tried.candidate.costs);
        let validation = self.fresh.is_some().then(|| self.validate(criteria[1], self.to_report(tried)));
        Baseline { value: criteria[0].value(costs), metrics: costs.metrics(criteria[0].threshold()), validation }
    }

    fn validate(&self, criterion: &Criterion, costs: Costs) -> Validation {
        let count = costs.values.len() as f64;
        let to_search_size = self.problem.scenarios.count() as f64 / count;
        let is_sum = matches!(criterion, Criterion::ThresholdPenalty { .. });
        let metrics = costs.metrics(criterion.threshold());
        let margin = Z_95 * costs.sample_std_dev() / count.sqrt();
        Validation {
            value: criterion.value(costs) * if is_sum { to_search_size } else { 1.0 },
            expected_ci95: [metrics.expected - margin, metrics.expected + margin],
            metrics: Metrics { penalty: metrics.penalty.map(|penalty| penalty * to_search_size), ..metrics },
        }
    }
}
