//! Writes plans up for a planner: metrics, the schedule, promises and warnings.

use std::time::Duration;

use super::details::details;
use super::findings::{FRONTIER_POINTS, Findings};
use super::solution::{Baseline, Outcome, References, ScheduleRow, Solution, SolutionSummary};
use crate::algorithms::{Candidate, Problem, meets};
use crate::model::{Criterion, Instance, Metrics, Model, Plan, Risk};
use crate::simulate::Scenarios;

/// A generous guess at how long it takes to write up this many solutions.
pub fn time_for(problem: &Problem, solutions: usize) -> Duration {
    let nanoseconds = problem.instance.step_count() * (30 * problem.scenarios.count() + 500);
    Duration::from_nanos((solutions * nanoseconds) as u64)
}

pub struct Reporter<'a> {
    pub findings: &'a Findings<'a>,
    pub risk: Risk,
    pub baseline: Option<&'a Candidate>,
}

impl Reporter<'_> {
    pub fn outcome(&self, chosen: Vec<(Criterion, &Candidate)>) -> Outcome {
        let mut references = self.findings.references(self.risk);
        if self.baseline.is_none() && !self.risk.needs_references() {
            // An evaluation at a given threshold has not searched for them.
            references = References::default();
        }
        let mut solutions: Vec<Solution> = Vec::new();
        for (index, (criterion, candidate)) in chosen.iter().enumerate() {
            let details = match chosen[..index].iter().position(|(_, earlier)| std::ptr::eq(*earlier, *candidate)) {
                Some(same) => solutions[same].details.clone(),
                None => details(self.findings.problem, &candidate.plan),
            };
            solutions.push(Solution { summary: self.summary(criterion, candidate, &references), details });
        }
        Outcome { warnings: self.warnings(&solutions[0].summary), solutions }
    }

    fn summary(&self, criterion: &Criterion, candidate: &Candidate, references: &References) -> SolutionSummary {
        let threshold = criterion.threshold();
        let judge = |candidate: &Candidate| {
            let costs = self.findings.problem.scenarios.weigh(&candidate.costs);
            Baseline { value: criterion.value(costs), metrics: costs.metrics(threshold) }
        };
        let Baseline { value, metrics } = judge(candidate);
        // A better reference would pose another problem, so proofs count only once the references are proven.
        let is_posed = references.scenario_optima.iter().flatten().all(|optimum| optimum.proven)
            && (!self.risk.needs_best_expected() || references.best_expected.is_some_and(|best| best.proven));
        let lower_bound = self.findings.lower_bound(criterion);
        let reached = meets(value, lower_bound);
        SolutionSummary {
            value,
            threshold,
            lower_bound: Some(if reached { value } else { lower_bound }),
            optimal: reached && is_posed,
            metrics,
            references: references.clone(),
            baseline: self.baseline.map(judge),
        }
    }

    fn warnings(&self, first: &SolutionSummary) -> Vec<String> {
        let mut warnings = Vec::new();
        let References { best_expected, best_worst, .. } = first.references;
        if let (Some(threshold), Some(low), Some(high)) = (first.threshold, best_expected, best_worst)
            && !(meets(low.value, threshold) && meets(threshold, high.value))
        {
            let (low, high) = (rounded(low.value), rounded(high.value));
            warnings.push(format!(
                "the threshold {} lies outside {low} to {high}, from the best expected cost to the best worst case; \
                 a threshold in that range tells plans apart best",
                rounded(threshold)
            ));
        }
        if let Risk::ThresholdFrontier { step } = self.risk
            && self.findings.frontier(step).nth(FRONTIER_POINTS).is_some()
        {
            warnings.push(format!("the frontier is cut off after {FRONTIER_POINTS} thresholds; use a larger step"));
        }
        warnings
    }
}

/// Six significant digits, or the whole part if that is longer.
fn rounded(number: f64) -> f64 {
    if number.abs() >= 1e5 { number.round() } else { format!("{number:.5e}").parse().unwrap_or(number) }
}

pub fn schedule(instance: &Instance, model: &Model, plan: &Plan) -> Vec<ScheduleRow> {
    details(&Rescorer::new(instance, model).problem, plan).schedule
}

/// Judges stored plans of one instance at any threshold, with no search.
pub struct Rescorer<'a> {
    problem: Problem<'a>,
}

impl<'a> Rescorer<'a> {
    pub fn new(instance: &'a Instance, model: &Model) -> Self {
        Self { problem: Problem::new(instance, Scenarios::listed(instance), model.objective) }
    }

    pub fn metrics(&self, plan: &Plan, threshold: f64) -> Metrics {
        self.problem.scenarios.weigh(&self.problem.replay(plan.clone()).costs).metrics(Some(threshold))
    }
}
