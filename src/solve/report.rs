//! Writes the chosen plans up for a planner.

use super::evidence::Evidence;
use super::findings::Findings;
use super::solution::{Baseline, Outcome, References, ScheduleRow, Solution, SolutionSummary};
use super::warnings::warnings;
use crate::algorithms::{Candidate, Problem};
use crate::model::{Criterion, Histogram, Instance, Metrics, Model, Plan, Risk};
use crate::simulate::Scenarios;

pub struct Reporter<'a> {
    pub evidence: &'a Evidence<'a>,
    pub findings: &'a Findings<'a>,
    pub risk: Risk,
    pub baseline: Option<&'a Candidate>,
    /// For `max_regret` with sampling, the best cost found for each fresh scenario alone.
    pub fresh_optima: &'a [f64],
}

impl Reporter<'_> {
    pub fn outcome(&self, chosen: &[(Criterion, &Candidate)]) -> Outcome {
        let mut references = self.findings.references(self.risk);
        if self.baseline.is_none() && !self.risk.needs_references() {
            // An evaluation at a given threshold has not searched for them.
            references = References::default();
        }
        let baseline = self.baseline.map(|baseline| self.evidence.try_out(baseline));
        let mut solutions = Vec::new();
        // Neighbours on a frontier often share a plan.
        for run in chosen.chunk_by(|(_, one), (_, next)| one.plan == next.plan) {
            let tried = self.evidence.try_out(run[0].1);
            let details = self.evidence.details_beside(&tried, baseline.as_ref());
            for (criterion, _) in run {
                let criteria = [criterion, &self.for_fresh(criterion, &tried.fresh_costs)];
                let judged = self.evidence.judge(criteria, &tried);
                let baseline = baseline.as_ref().map(|baseline| self.evidence.judge(criteria, baseline));
                let summary = self.summary(criterion, run[0].1, judged, baseline, &references);
                solutions.push(Solution { summary, details: details.clone() });
            }
        }
        Outcome { warnings: warnings(self.findings, self.risk, &solutions[0].summary), solutions }
    }

    fn for_fresh(&self, criterion: &Criterion, fresh_costs: &[f64]) -> Criterion {
        let optima = self.fresh_optima.iter().zip(fresh_costs).map(|(optimum, &cost)| optimum.min(cost));
        if self.risk == Risk::MaxRegret { Criterion::MaxRegret { optima: optima.collect() } } else { criterion.clone() }
    }

    fn summary(
        &self,
        criterion: &Criterion,
        candidate: &Candidate,
        judged: Baseline,
        baseline: Option<Baseline>,
        references: &References,
    ) -> SolutionSummary {
        let Baseline { value, metrics, validation } = judged;
        // A better reference, or another sample, would pose another problem.
        let is_posed = references.scenario_optima.iter().flatten().all(|optimum| optimum.proven)
            && (!self.risk.needs_best_expected() || references.best_expected.is_some_and(|best| best.proven))
            && validation.is_none();
        let proof = self.findings.proof(criterion, candidate);
        SolutionSummary {
            value,
            threshold: criterion.threshold(),
            lower_bound: Some(proof.lower_bound),
            optimal: proof.is_optimal && is_posed,
            metrics,
            references: references.clone(),
            baseline,
            validation,
            worst_case: None,
        }
    }
}

pub fn schedule(instance: &Instance, model: &Model, plan: &Plan) -> Vec<ScheduleRow> {
    let evidence = Evidence::new(instance, model);
    evidence.details(&evidence.problem.replay(plan.clone())).schedule
}

/// Judges stored plans of one instance at any threshold, with no search.
pub struct Rescorer<'a> {
    problem: Problem<'a>,
}

impl<'a> Rescorer<'a> {
    pub fn new(instance: &'a Instance, model: &Model) -> Self {
        Self { problem: Problem::new(instance, Scenarios::to_search(instance, model.sampling), model.objective) }
    }

    /// With sampling, on the scenarios that results are reported on.
    pub fn on_fresh(instance: &'a Instance, model: &Model) -> Self {
        let scenarios = Scenarios::to_validate(instance, model.sampling).unwrap_or_else(|| Scenarios::listed(instance));
        Self { problem: Problem::new(instance, scenarios, model.objective) }
    }

    /// The histograms share their bins.
    pub fn spreads(&self, plans: [Plan; 2], threshold: Option<f64>) -> [(Metrics, Histogram); 2] {
        let costs = plans.map(|plan| self.problem.replay(plan).costs);
        let [a, b] = costs.each_ref().map(|costs| self.problem.scenarios.weigh(costs));
        [(a, b), (b, a)].map(|(own, other)| (own.metrics(threshold), Histogram::of(own, Some(other))))
    }

    pub fn metrics(&self, plan: &Plan, threshold: f64) -> Metrics {
        self.problem.scenarios.weigh(&self.problem.replay(plan.clone()).costs).metrics(Some(threshold))
    }
}
